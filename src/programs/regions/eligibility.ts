import type { Resources } from '../../dc/tm/resources/resources.ts';
import type { Transaction } from '../../dc/tm/resources/transaction.ts';

/** What keeps a transaction's messages from any program until the operator acts, and the command that ends it. */
export interface Hindrance {
  readonly reason: string;
  readonly cure?: string;
}

export function hindranceOf(resources: Resources, transaction: Transaction): Hindrance | undefined {
  const { name, definition } = transaction;
  const status = transaction.has('LOCKED', 'STOPPED', 'PSTOPPED', 'USTOPPED');
  if (status) return { reason: `${name} is ${status}`, cure: `${verbFor(status)} TRAN ${name}` };

  const program = resources.programOf(transaction);
  if (!program) return { reason: `program ${definition.program} is not defined` };
  const programStatus = program.has('LOCKED', 'STOPPED');
  if (!programStatus) return program.defect === undefined ? undefined : { reason: program.defect };
  return {
    reason: `program ${program.name} is ${programStatus}`,
    cure: `${verbFor(programStatus)} PROGRAM ${program.name}`,
  };
}

const verbFor = (status: string): string => (status === 'LOCKED' ? '/UNLOCK' : '/START');

/** Whether a message region may take up the transaction now, beside those that have it already. */
export function wantsRegion(resources: Resources, transaction: Transaction): boolean {
  const { definition, regions, queue } = transaction;
  const program = resources.programOf(transaction);
  if (program?.definition.macro.type !== 'TP' || transaction.priority === 0 || queue.length === 0) return false;
  if (program.definition.macro.fastPath) return false;
  if (program.regions > 0 && !program.definition.macro.parallel) return false;
  if (resources.classes.get(String(definition.class))?.has('STOPPED')) return false;
  return (regions === 0 || deservesAnotherRegion(transaction)) && !hindranceOf(resources, transaction);
}

/** PARLIM: another region starts when more messages wait than the limit for each region that is running. */
function deservesAnotherRegion({ definition, regions, queue }: Transaction): boolean {
  const { parallelLimit, maxRegions, serial } = definition;
  if (serial || parallelLimit === undefined || (maxRegions > 0 && regions >= maxRegions)) return false;
  return queue.length > parallelLimit * regions;
}
