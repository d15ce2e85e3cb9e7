import { formatLocation } from '../../base/cards/diagnostic.ts';
import { alternatives } from '../../base/errors/did-you-mean.ts';
import { UserError } from '../../base/errors/user-error.ts';
import type { Psb } from '../../base/gen/psb/definition.ts';
import type { Call, PcbChoice, Statement } from './script.ts';

/** The I/O PCB, which comes before those of `psb.pcbs`. */
export const IO_PCB = -1;

const databasePcbs = ({ pcbs }: Psb): number[] => pcbs.flatMap(({ type }, index) => (type === 'TP' ? [] : [index]));

/** The PCB of a script with no S card, as an index in `psb.pcbs`. */
export function firstPcb(psb: Psb): number {
  return databasePcbs(psb)[0] ?? IO_PCB;
}

/** The PCB after an S card. Throws a UserError if the PSB has no such PCB. */
export function choosePcb(psb: Psb, choice: PcbChoice | undefined, current: number): number {
  if (!choice || choice.by === 'list') return current;
  const { by, name, at } = choice;
  const databases = databasePcbs(psb);
  const all = [IO_PCB, ...psb.pcbs.keys()];
  const dbdOf = (index: number): string | undefined => {
    const pcb = psb.pcbs[index];
    return pcb?.type === 'TP' ? undefined : pcb?.dbd;
  };
  const found = {
    'database number': databases[Number(name) - 1],
    'pcb number': all[Number(name) - 1],
    'dbd name': databases.find((index) => dbdOf(index) === name),
    'pcb name': name === 'IOPCB' ? IO_PCB : all.find((index) => psb.pcbs[index]?.name === name),
  };
  const index = by === 'any' ? (found['database number'] ?? found['dbd name'] ?? found['pcb name']) : found[by];
  if (index !== undefined) return index;
  const dbds = [...new Set(databases.flatMap((database) => dbdOf(database) ?? []))];
  const cure =
    dbds.length > 0 ? ` Name ${alternatives(dbds)}, a PCB's label, or a number up to ${databases.length}.` : '';
  throw new UserError(`${at ? `${formatLocation(at)}: ` : ''}PSB ${psb.name} has no PCB ${name}.${cure}`);
}

/** Each call of a script with its PCB, so that a bad choice is found before anything runs. */
export function callsWithPcbs(psb: Psb, script: readonly Statement[]): { call: Call; pcb: number }[] {
  // A second pass through a stack starts with the PCB that the first left.
  const twice = (statement: Statement): readonly Statement[] =>
    statement.kind === 'stack'
      ? [...statement.statements, ...(statement.repeat > 1 ? statement.statements : [])]
      : [statement];
  let pcb = firstPcb(psb);
  return script.flatMap(twice).flatMap((statement) => {
    if (statement.kind === 'status') pcb = choosePcb(psb, statement.pcb, pcb);
    return statement.kind === 'call' ? [{ call: statement, pcb }] : [];
  });
}
