// An MSDB that is keyed by LTERM stores the key at the end of each segment. Programs see the segment without it.
import { TERMINAL_KEY_BYTES } from '../../../base/gen/dbd/definition.ts';
import type { CallFunction, Outcome, PcbState } from '../calls/pcb-state.ts';
import { EQUAL } from '../calls/qualification.ts';
import { isQualified, type Ssa } from '../calls/ssa.ts';
import { failWith } from '../status-error.ts';
import type { Segment } from '../storage/layout.ts';
import { padded } from '../view/area-format.ts';

/** These mean the terminal's own segment unless an SSA says otherwise. */
const DIRECT = ['GU', 'GHU', 'FLD'];

/** Whether a message from the terminal with this key may change a segment. */
export function isOwnedBy(terminal: Buffer | undefined, { type, key }: Segment): boolean {
  const kind = type.database.dbd.terminalKey?.kind ?? 'TERM';
  return kind === 'TERM' || (terminal?.equals(key) ?? false);
}

/** A call as such an MSDB takes it. `terminal` is the key of the LTERM that the current message came from. */
export function withTerminalKey(func: string, { kind, run }: CallFunction, terminal: Buffer | undefined): CallFunction {
  const update = (pcb: PcbState, ssas: readonly Ssa[], area: Buffer | undefined): Outcome => {
    const held = pcb.held?.[0]?.segment;
    if (func !== 'ISRT' && held && !isOwnedBy(terminal, held)) failWith('AM');
    const key = func === 'ISRT' ? (terminal ?? failWith('AM')) : held?.key;
    if (!key || !area?.length) return run(pcb, ssas, area);
    const { root, codePage } = pcb.view;
    return run(pcb, ssas, Buffer.concat([padded(area, root.route.type.keyOffset, codePage), key]));
  };
  const find = (pcb: PcbState, ssas: readonly Ssa[], area: Buffer | undefined): Outcome => {
    const isOwn = terminal && DIRECT.includes(func) && !ssas.some(isQualified);
    const outcome = run(pcb, isOwn ? [ssaFor(pcb, terminal)] : ssas, area);
    return func === 'FLD' ? outcome : { ...outcome, data: outcome.data?.subarray(0, -TERMINAL_KEY_BYTES) };
  };
  return { kind, run: kind === 'update' ? update : find };
}

function ssaFor({ view: { root } }: PcbState, key: Buffer): Ssa {
  const qualification = [[{ field: root.key, accepts: EQUAL, value: key, isIndependent: false }]];
  return { node: root, codes: 0, qualification, concatenatedKey: undefined };
}
