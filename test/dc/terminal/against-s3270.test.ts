import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { codePageNamed } from '../../../src/base/codec/code-page.ts';
import type { Device } from '../../../src/dc/terminal/connection.ts';
import { ALTERNATE_SIZES, cellCount } from '../../../src/dc/terminal/connection.ts';
import type { Action } from '../../../src/dc/terminal/keyboard.ts';
import { Terminal } from '../../../src/dc/terminal/terminal.ts';
import { serveTn3270 } from '../../../src/network/tn3270/server.ts';
import { hex, ManualHost, MODEL_2 } from '../../support/manual-host.ts';
import { describeWith, S3270 } from '../../support/s3270.ts';
import { keystroke, outboundRecord } from './random-streams.ts';

const READ_BUFFER = hex('f2');
const UNLOCK = hex('f1 02');
const REPORT_FIELD_ATTRIBUTES = hex('f3 0005 09 00 01');
const REPORT_CHARACTER_ATTRIBUTES = hex('f3 0007 09 00 02 41 42');

/** Our terminal and s3270, each with a host of its own, to be given the same records and keys. */
async function twins(device: Device) {
  const [ourHost, theirHost] = [new ManualHost(), new ManualHost()];
  const server = await serveTn3270(theirHost, { port: 0 });
  onTestFinished(server.close);
  const ours = await Terminal.connect(ourHost, { device });
  const model = ['-model', `3279-${device.model}`, '-codepage', `cp${device.codePage.name}`];
  const theirs = new S3270(...model, '-clear', 'aidWait', '-xrm', 's3270.numericLock: true');

  const send = (record: Buffer) => {
    ourHost.send(record);
    theirHost.send(record);
  };
  const compareInbound = async () => {
    const [mine, real] = await Promise.all([ourHost.next(), theirHost.next()]);
    if (!mine.equals(real)) expect(spelledOut(mine)).toBe(spelledOut(real));
  };
  /** It also shows that s3270 has dealt with every record before it. */
  const read = (command = READ_BUFFER) => {
    send(command);
    return compareInbound();
  };
  const press = async (action: Action) => {
    const refused = ours.perform(action) === 'refused';
    await theirs.perform(action).catch(() => {});
    expect(ours.lock !== undefined, 'the keyboard is locked').toBe(theirs.status.locked);
    if (refused) await press({ name: 'reset' });
    if (ourHost.inbound.length === 0) return;
    await compareInbound();
    send(UNLOCK);
  };

  const connected = theirs.connect(server.port);
  await theirHost.attached;
  send(hex('f5 02'));
  await connected;
  return { ours, theirs, send, read, press };
}

/**
 * A record in hexadecimal, with each SA order replaced by a mark on the characters that it governs. Nulls get none:
 * s3270 leaves an erased cell its colour, where IBM's reference resets it.
 */
function spelledOut(record: Buffer): string {
  const looks: Record<string, string> = { 41: '00', 42: '00' };
  const tokens = record.toString('hex').match(/28....|2901c0..|2902c0.{6}|2903c0.{10}|../g) ?? [];
  const marked = tokens.flatMap((token) => {
    const isSa = token.startsWith('28');
    if (isSa) looks[token.slice(2, 4)] = token.slice(4);
    const mark = token === '00' || token.length > 2 ? '' : `/${looks[41]}${looks[42]}`.replace('/0000', '');
    return isSa ? [] : `${token}${mark} `;
  });
  return marked.join('').replace(/(\S+ )\1{3,}/g, (run, token) => `${run.length / token.length}*${token}`);
}

/** s3270 draws X'FF' as a dot and passes the soft hyphen through. We show a blank and a hyphen. */
async function shownBy(s3270: S3270): Promise<string[]> {
  return (await s3270.rows()).map((row) => row.replaceAll('●', ' ').replaceAll('\u00ad', '-'));
}

/** The corners in which s3270 does what no operator would want. */
function differsOnPurpose({ name }: Action, { screen, insertMode }: Terminal): boolean {
  const here = screen.cells[screen.cursorAddress];
  const inputs = screen.fields.filter((field) => !field.protected);
  // It loses characters when it inserts into a padded field that wraps round the end of the screen.
  const wraps = inputs.some((field) => field.address + field.length > screen.cells.length);
  if (insertMode && wraps && ['type', 'dup', 'fieldMark'].includes(name)) return true;
  // It moves the cursor though it refuses the key, and from the first cell it deletes in another field.
  if (name === 'backspace') return here.isAttribute || here.look.protected || screen.cursorAddress === 0;
  // It leaves the cursor in a field with no cells, or passes over one that starts in the first cell.
  if (name === 'eraseInput') return inputs.some((field) => field.length === 0 || field.address === 0);
  // It takes the next attribute for the designator of a field with no cells.
  if (name === 'cursorSelect') return screen.fieldAt(screen.cursorAddress)?.length === 0;
  // Its numeric lock refuses Dup, which a 3270's allows.
  return name === 'dup' && here.look.numeric;
}

/** Set ORACLE_RUNS for a longer search. */
const RUNS = Number(process.env.ORACLE_RUNS ?? 40);

describeWith('s3270', 'the terminal beside s3270', () => {
  it.each([2, 3, 4, 5] as const)('model %i holds and sends the same after random records', async (model) => {
    const { ours, theirs, send, read } = await twins({ ...MODEL_2, model });
    const records = fc.array(outboundRecord(cellCount(ALTERNATE_SIZES[model])), { maxLength: 4 });
    send(REPORT_CHARACTER_ATTRIBUTES);
    const property = fc.asyncProperty(records, async (list) => {
      for (const record of [hex('7e 02'), ...list]) send(record);
      for (const command of ['f2', 'f6', '6e']) await read(hex(command));
      expect(ours.screen.rows).toEqual(await shownBy(theirs));
      expect(ours.screen.cursor).toEqual(theirs.status.cursor);
    });
    await fc.assert(property, { seed: 3270 + model, numRuns: RUNS });
  });

  it.each([2, 5] as const)('model %i holds and sends the same after random keys', async (model) => {
    const { ours, send, read, press } = await twins({ ...MODEL_2, model });
    const size = ALTERNATE_SIZES[model];
    const keys = fc.array(keystroke(cellCount(size), size.columns), { maxLength: 25, size: 'max' });
    send(REPORT_FIELD_ATTRIBUTES);
    const property = fc.asyncProperty(outboundRecord(cellCount(size)), keys, async (record, actions) => {
      send(hex('7e 02'));
      send(record);
      await read();
      for (const action of [{ name: 'reset' } as const, ...actions]) {
        if (differsOnPurpose(action, ours)) continue;
        await press(action);
        await read();
      }
    });
    await fc.assert(property, { seed: 3270 + model, numRuns: RUNS });
  });

  it.each(['037', '273', '500', '1047', '1140'] as const)('code page %s shows the same characters', async (name) => {
    const { ours, theirs, send, read } = await twins({ ...MODEL_2, codePage: codePageNamed(name) });
    send(Buffer.from([0xf5, 0x02, ...Array.from({ length: 0xff - 0x40 }, (_, index) => 0x40 + index)]));
    await read();
    expect(ours.screen.rows).toEqual(await shownBy(theirs));
  });
});
