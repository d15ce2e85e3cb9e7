import { UserError } from '../../../../src/base/errors/index.ts';
import { COLOUR_BYTES, type Colour, type FieldAttributes } from '../../../../src/dc/terminal/attributes.ts';
import type { AttachRequest, Device, Host, HostEnd, TerminalEnd } from '../../../../src/dc/terminal/connection.ts';
import { ALTERNATE_SIZES, DEFAULT_SIZE, type ScreenSize } from '../../../../src/dc/terminal/connection.ts';
import { OutboundRecord, parseInbound } from '../../../../src/dc/terminal/host-records.ts';

const SKIP = { protected: true, numeric: true } as const;

/** Writes fields by the 1-based place of their first character. */
class Form {
  readonly record: OutboundRecord;
  readonly #size: ScreenSize;

  constructor(record: OutboundRecord, size = DEFAULT_SIZE) {
    this.record = record;
    this.#size = size;
  }

  label(row: number, column: number, text: string, attributes: FieldAttributes = {}): this {
    this.#start(row, column, { ...SKIP, ...attributes })
      .text(text)
      .field(SKIP);
    return this;
  }

  input(row: number, column: number, length: number, attributes: FieldAttributes = {}, hasCursor = false): this {
    this.#start(row, column, { highlight: 'underline', ...attributes });
    if (hasCursor) this.record.cursor();
    this.record.data(Buffer.alloc(length)).field(SKIP);
    return this;
  }

  #start(row: number, column: number, attributes: FieldAttributes): OutboundRecord {
    return this.record.at((row - 1) * this.#size.columns + column - 2).field(attributes);
  }
}

function userScreen(device: Device): Buffer {
  const form = new Form(new OutboundRecord(device, 'eraseWrite', { unlock: true }))
    .label(1, 33, 'ENROL A STUDENT', { intensity: 'bright' })
    .label(5, 3, 'Name', { colour: 'turquoise' })
    .input(5, 12, 10, {}, true)
    .label(6, 3, 'Town', { colour: 'turquoise' })
    .input(6, 12, 20)
    .label(7, 3, 'Age', { colour: 'turquoise' })
    .input(7, 12, 3, { numeric: true })
    .label(8, 3, 'Secret', { colour: 'turquoise' })
    .input(8, 12, 8, { intensity: 'dark' })
    .label(13, 3, 'Reversed', { colour: 'yellow', highlight: 'reverse' })
    .label(13, 14, 'Blinking', { colour: 'red', highlight: 'blink' })
    .label(24, 2, 'PF3=Exit  PF4=Drop  PF5=Hold  PF8=Next page  PF9=Alarm.');
  for (const [i, colour] of Object.keys(COLOUR_BYTES).entries()) {
    form.label(11, 3 + 11 * i, colour, { colour: colour as Colour });
  }
  return form.record.toBuffer();
}

function masterScreen(device: Device): Buffer {
  return new Form(new OutboundRecord(device, 'eraseWrite', { unlock: true }))
    .label(1, 33, 'MASTER TERMINAL', { intensity: 'bright' })
    .input(24, 2, 78, {}, true)
    .record.toBuffer();
}

function largeScreen(device: Device): Buffer {
  const size = ALTERNATE_SIZES[device.model];
  return new Form(new OutboundRecord(device, 'eraseWriteAlternate', { unlock: true }), size)
    .label(size.rows, size.columns - 11, 'FAR CORNER')
    .input(2, 2, 8, {}, true)
    .record.toBuffer();
}

/**
 * Echoes each input on row 17. PF4 drops the line, PF9 sounds the alarm, PF10 throws and PF11 shows the large screen.
 * PF5 holds the reply: the master's Enter then releases it, and what the master types with PF2 explains the wait.
 */
export class DemoHost implements Host {
  readonly #held: (() => void)[] = [];
  #reason = 'Transaction ENROL is stopped';
  #terminals = 0;

  async attach({ device, master, lterm }: AttachRequest, terminal: TerminalEnd): Promise<HostEnd> {
    if (lterm === 'TAKEN') throw new UserError('LTERM TAKEN is in use.');
    let inputs = 0;
    terminal.receive(master ? masterScreen(device) : userScreen(device));
    return {
      lterm: master ? 'MASTER' : `LTERM00${++this.#terminals}`,
      receive: (record) => this.#answer(record, ++inputs, device, terminal, master),
      explainWait: () => this.#reason,
      disconnect: () => undefined,
    };
  }

  #answer(record: Buffer, count: number, device: Device, terminal: TerminalEnd, isMaster = false): void {
    const { aid, fields } = parseInbound(record, ALTERNATE_SIZES[device.model]);
    const typed = fields.map(({ data }) => device.codePage.decode(data)).join('|');
    const reply = new Form(new OutboundRecord(device, 'write', { unlock: true, alarm: aid === 'pf9' }));
    const echo = () =>
      terminal.receive(reply.label(17, 3, `Input ${count}: ${aid} <${typed}>`.padEnd(76)).record.toBuffer());
    if (isMaster && aid === 'pf2') this.#reason = typed;
    if (isMaster && aid === 'enter') for (const release of this.#held.splice(0)) release();
    if (aid === 'pf10') throw new Error('The host broke.');
    if (aid === 'pf4') terminal.disconnected('The host closed the connection');
    else if (aid === 'pf5') this.#held.push(echo);
    else if (aid === 'pf11') terminal.receive(largeScreen(device));
    else setImmediate(echo);
  }
}
