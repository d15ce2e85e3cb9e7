import type { OperandValue } from '../../cards/operands.ts';

const UPDATES = /[AIRD]/;

export function allowsUpdate(procopt: string): boolean {
  return UPDATES.test(procopt);
}

/** The processing options of a PCB or a SENSEG. */
export function readProcopt(operand: OperandValue, isDos: boolean): string | undefined {
  const procopt = operand.word();
  if (procopt === undefined) return undefined;
  const stranger = /[^AGIRDPONTELSHK]/.exec(procopt)?.[0];
  if (stranger) {
    return operand.error(
      `${stranger} is not a processing option.`,
      'Combine A, G, I, R, D, P, E, O, N, T, L, S, H and K.',
    );
  }
  if (procopt.includes('L') && /[AGIRD]/.test(procopt)) {
    return operand.error(`PROCOPT=${procopt} mixes loading with other calls.`, 'Write L or LS.');
  }
  if (procopt.includes('O') && allowsUpdate(procopt)) {
    return operand.error(`PROCOPT=${procopt} mixes updates with O, which takes no locks.`, 'Write GO, or drop the O.');
  }
  if (procopt.includes('L') && procopt.includes('P')) {
    if (isDos) return operand.error('In DL/I DOS/VS, P does not go with L.', 'Write L or LS.');
    operand.warn('P adds nothing to L: a load may insert a path without it.', 'Write L or LS.');
  }
  return procopt;
}
