// What a user must still do before source from a mainframe runs.
import { join } from 'node:path';
import type { Diagnostic } from '../../base/cards/diagnostic.ts';
import type { MfsDefinitions } from '../../base/gen/mfs/definition.ts';
import type { ProgramEntry } from '../../dc/libraries/libraries.ts';
import type { Installation } from '../application/installation.ts';
import { MANIFEST_FILE } from '../application/manifest.ts';
import { batchNote } from './batch-commands.ts';
import { codesSentBy, draftManifest, likelyPsb, type Pairing } from './draft-manifest.ts';
import type { Surveyed } from './survey.ts';

/** CALLs of programs that the applications lack. */
export function missingSubprograms(callers: readonly Surveyed[], programs: readonly Surveyed[]): Diagnostic[] {
  const known = new Set(programs.flatMap(({ name, entries }) => [name, ...entries]));
  return callers
    .flatMap(({ calls }) => [...calls])
    .filter(([name]) => !known.has(name))
    .map(([name, at]) => ({
      severity: 'warning',
      at,
      message: `The application has no COBOL program ${name}, so this CALL abends with S806 if it is reached.`,
      remedy: 'Add its source, or a COBOL program of that name to stand in for it.',
    }));
}

/** Each note may have several lines. An application whose manifest lists its load data needs no word on batch jobs. */
export function nextSteps(installation: Installation, programs: readonly Surveyed[], mfs: MfsDefinitions): string[] {
  const { libraries } = installation;
  const spare = [...libraries.programs.values()]
    .filter(({ psb, file, macro }) => psb && !file && !programs.some(({ step }) => step?.psb === macro.name))
    .map(({ macro }) => macro.name);
  const notes: string[] = [];
  const online: Pairing[] = [];
  for (const program of programs.filter(({ isMain, psb }) => isMain || psb)) {
    const entry = libraries.programs.get(program.psb ?? program.step?.psb ?? likelyPsb(program, spare) ?? '');
    if (!entry) notes.push(unpairedNote(program));
    else if (!isBatch(program, entry)) online.push({ program, psb: entry.macro.name });
    else if (!program.application.manifest.load) notes.push(batchNote(program, entry));
  }
  return [...manifestNotes(installation, online, mfs), ...notes];
}

/** A PSB that no APPLCTN names is of type BATCH too, so the program's needs have to tell. */
function isBatch({ step, ddNames }: Surveyed, { macro, psb }: ProgramEntry): boolean {
  if (macro.at !== psb?.at) return macro.type === 'BATCH' || step !== undefined;
  return Boolean(step) || ddNames.length > 0 || psb.pcbs.some((pcb) => pcb.type !== 'TP' && isForBatch(pcb));
}

const isForBatch = ({ type, procopt }: { type: string; procopt: string }): boolean =>
  type === 'GSAM' || procopt.includes('L');

function unpairedNote({ name, file }: Surveyed): string {
  return (
    `No PSB has the name of ${file}, so it runs only as a subprogram or with imslab run ${name} --psb NAME.\n` +
    `  If it serves a transaction, list it under "programs" in ${MANIFEST_FILE}.`
  );
}

function manifestNotes({ applications, libraries }: Installation, online: Pairing[], mfs: MfsDefinitions): string[] {
  const hasNone = libraries.transactions.size === 0;
  const draft = draftManifest(online, hasNone ? codesSentBy(mfs) : []);
  const lacks = [
    ...(draft.programs ? ['A program is not named after its PSB.'] : []),
    ...(draft.transactions ? ['No stage 1 defines the transactions that the screens send.'] : []),
  ];
  const file = join(online[0]?.program.application.folder ?? applications[0]?.folder ?? '.', MANIFEST_FILE);
  const settings = JSON.stringify(draft, undefined, 2).replace(/^/gm, '  ');
  const notes =
    lacks.length > 0 ? [`${lacks.join(' ')}\n  Check these settings, and put them in ${file}:\n${settings}`] : [];
  if (!hasNone || draft.transactions || online.length === 0) return notes;
  const example = `"transactions": { "CODE": { "program": "${online[0]?.psb}" } }`;
  return [
    ...notes,
    `No transaction is defined, so programs run only in batch. To define one, put in ${file}:\n  ${example}`,
  ];
}
