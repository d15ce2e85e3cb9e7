import { isLoading } from '../../db/dli/view/permissions.ts';
import type { ProgramEntry } from '../../dc/libraries/libraries.ts';
import type { Surveyed } from './survey.ts';

/** How to run a batch program under the PSB of `entry`. */
export function batchNote(program: Surveyed, { macro, psb, catalog }: ProgramEntry): string {
  const { name, application, step, ddNames } = program;
  const pcbs = psb?.pcbs ?? [];
  const gsamNames = pcbs.flatMap((pcb) => {
    const dataSet = pcb.type === 'GSAM' ? catalog.dbds.get(pcb.dbd)?.gsam : undefined;
    return pcb.type === 'GSAM' && dataSet ? (isLoading(pcb.procopt) ? dataSet.outputDd : dataSet.inputDd) : [];
  });
  const loads = pcbs.some((pcb) => pcb.type === 'DB' && isLoading(pcb.procopt));
  const command = [
    `imslab run ${quoted(name)} --app ${quoted(application.folder)}`,
    ...(macro.name === name ? [] : [`--psb ${quoted(macro.name)}`]),
    ...[...new Set([...ddNames, ...gsamNames])].map((dd) => `--dd ${quoted(dd)}=FILE`),
  ];
  const job = step ? `, as ${step.at.file} does` : '';
  const lead = loads ? `A database is empty until it is loaded. To run the loader ${name}` : `To run ${name} in batch`;
  return `${lead}${job}:\n  ${command.join(' ')}`;
}

/** For a shell, in which IMS's $ and # mean something. */
const quoted = (word: string): string => (/^[\w@./:\\-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
