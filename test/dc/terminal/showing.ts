import { OutboundRecord } from '../../../src/dc/terminal/host-records.ts';
import type { KeyName } from '../../../src/dc/terminal/keyboard.ts';
import { Terminal } from '../../../src/dc/terminal/terminal.ts';
import { ManualHost, MODEL_2 } from '../../support/manual-host.ts';

type Draw = (record: OutboundRecord) => OutboundRecord;

/** An unlocked terminal with a screen on it, and short ways to work it. */
export async function showing(draw: Draw = (record) => record, device = MODEL_2) {
  const host = new ManualHost();
  const terminal = await Terminal.connect(host, { device });
  host.send(draw(new OutboundRecord(device, 'eraseWrite', { unlock: true })).toBuffer());
  return {
    host,
    terminal,
    type: (text: string) => terminal.perform({ name: 'type', text }),
    press: (...names: KeyName[]) => names.map((name) => terminal.perform({ name })).at(-1),
    row: (index: number) => terminal.screen.rows[index].trimEnd(),
  };
}

const SKIP = { protected: true, numeric: true };

/** Input fields of five cells at addresses 6, 86 (numeric) and 166 (dark), with the cursor in the first. */
export const form: Draw = (record) => {
  record.field(SKIP).text('NAME').field().cursor().at(11).field(SKIP);
  record.at(81).text('YEAR').field({ numeric: true }).at(91).field(SKIP);
  return record.at(161).text('WORD').field({ intensity: 'dark' }).at(171).field(SKIP);
};
