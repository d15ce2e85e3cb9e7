import { withoutLlzz } from '../../base/codec/message-segment.ts';
import { graphicOf } from '../terminal/address.ts';
import { COMMAND, WCC } from '../terminal/data-stream.ts';
import type { OutputMessage } from './message.ts';

/** The program writes the data stream itself. Input comes back as text, without AID, cursor and addresses. */
export const BYPASS_WITH_EDIT = 'DFS.EDT';
/** The program also reads the data stream itself. */
export const BYPASS_WITHOUT_EDIT = 'DFS.EDTN';

const COMMANDS: ReadonlySet<number | undefined> = new Set(Object.values(COMMAND));
const WRITES: ReadonlySet<number | undefined> = new Set([
  COMMAND.write,
  COMMAND.eraseWrite,
  COMMAND.eraseWriteAlternate,
]);

/** The segments end to end, never translated. Undefined unless they start with a 3270 command. */
export function bypassRecord(message: OutputMessage): Buffer | undefined {
  const record = Buffer.concat(message.segments.map(withoutLlzz));
  const [command, control] = record;
  if (!WRITES.has(command)) return COMMANDS.has(command) ? record : undefined;
  if (control === undefined) return undefined;
  // As with any reply, the keyboard ends up unlocked.
  if (!(control & WCC.unlock)) record[1] = graphicOf(control | WCC.unlock);
  return record;
}
