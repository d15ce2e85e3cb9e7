import type { OperandValue } from '../../cards/operands.ts';
import type { TerminalKey } from './definition.ts';
import type { DbdDraft } from './draft.ts';
import { named } from './hierarchy.ts';

export const TERMINAL_KEY_BYTES = 8;
const DEFAULT_KEY_NAME = 'LTERM';

/** DATASET REL=. Undefined for REL=NO, whose key is a field like any other. */
export function readTerminalKey(operand: OperandValue): TerminalKey | undefined {
  const kind = operand.item(0).oneOf(['NO', 'TERM', 'FIXED', 'DYNAMIC']);
  return kind && kind !== 'NO' ? { kind, field: operand.item(1).name() ?? DEFAULT_KEY_NAME } : undefined;
}

/** Checks an MSDB's root. An LTERM key becomes a last field, so that it is stored and loaded as any other key is. */
export function settleMsdb({ segments: [root], diagnostics }: DbdDraft, terminalKey: TerminalKey | undefined): void {
  if (!root) return;
  const key = root.fields.find(({ sequence }) => sequence);
  if (root.minBytes !== undefined)
    diagnostics.error(root.at, 'The segments of an MSDB have one length.', 'Write one number.');
  if (!terminalKey) {
    const cure = 'Define a field with NAME=(name,SEQ,U), or key it by LTERM with DATASET REL=.';
    if (key?.sequence !== 'unique')
      diagnostics.error(root.at, `With REL=NO, the root ${root.name} needs a unique key.`, cure);
    return;
  }
  const { kind, field: name } = terminalKey;
  const rival = key ?? named(root.fields, name);
  if (rival) {
    const message = `With REL=${kind} the key is the LTERM's name, ${name}, which is not part of the segment.`;
    diagnostics.error(rival.at, message, key ? 'Remove SEQ.' : 'Rename this field.');
    return;
  }
  const place = { offset: root.bytes, bytes: TERMINAL_KEY_BYTES, at: root.at };
  root.fields.push({ name, ...place, type: 'C', sequence: 'unique', searchable: true });
  root.bytes += TERMINAL_KEY_BYTES;
}
