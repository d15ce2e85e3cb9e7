import { readdirSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { type CodePage, DEFAULT_CODE_PAGE } from '../../../src/base/codec/code-page.ts';
import { withLlzz } from '../../../src/base/codec/message-segment.ts';
import { FormatLibrary } from '../../../src/dc/mfs/format-library.ts';
import { FormattedDevice } from '../../../src/dc/mfs/formatted-device.ts';
import type { DeviceInput, MessageInput } from '../../../src/dc/mfs/input-message.ts';
import type { Device } from '../../../src/dc/terminal/connection.ts';
import type { Action } from '../../../src/dc/terminal/keyboard.ts';
import { Terminal } from '../../../src/dc/terminal/terminal.ts';
import { compile } from '../../base/gen/mfs/source.ts';
import { fixedClock } from '../../support/clock.ts';
import { ManualHost, MODEL_2 } from '../../support/manual-host.ts';

const SYSTEM_FOLDER = new URL('../../../mfs/system/', import.meta.url);
export const SYSTEM_FORMATS = compile(
  ...readdirSync(SYSTEM_FOLDER).map((file) => readFileSync(new URL(file, SYSTEM_FOLDER), 'utf8')),
);
/** 5 February 2031, the 36th day of its year. */
export const CLOCK = fixedClock(new Date(2031, 1, 5, 9, 8, 7));

export function libraryOf(source: string, codePage = DEFAULT_CODE_PAGE): FormatLibrary {
  const definitions = compile(source);
  expect(definitions.faults).toEqual([]);
  return new FormatLibrary([
    { definitions: definitions.byName, codePage },
    { definitions: SYSTEM_FORMATS.byName, codePage: DEFAULT_CODE_PAGE },
  ]);
}

/** Text in the application's code page, and numbers as the bytes they are. */
export type Parts = string | readonly (string | number)[];

/** A terminal joined to a `FormattedDevice`, with the test as the transaction manager. */
export async function rig(source = '', { codePage = DEFAULT_CODE_PAGE as CodePage, device = MODEL_2 as Device } = {}) {
  const state = { library: libraryOf(source, codePage), alarms: 0 };
  const mfs = new FormattedDevice({ device, lterm: 'TERM1', clock: CLOCK, library: () => state.library });
  const host = new ManualHost();
  const terminal = await Terminal.connect(host, { device });
  terminal.onAlarm(() => state.alarms++);

  const bytes = (parts: Parts) =>
    Buffer.concat([parts].flat().map((part) => (typeof part === 'string' ? codePage.encode(part) : Buffer.of(part))));
  const send = (record: Buffer) => {
    host.send(record);
    expect(terminal.lock).toBeUndefined();
    return record;
  };
  const segmentsOf = (all: (Parts | Buffer)[]) => all.map((one) => (Buffer.isBuffer(one) ? one : withLlzz(bytes(one))));

  /** Presses a key that sends. What MFS answers by itself goes back to the terminal. */
  function press(key: string): DeviceInput {
    const [, name, number] = /^(\D+)(\d*)$/.exec(key) ?? [];
    terminal.perform((number ? { name, number: Number(number) } : { name }) as Action);
    const input = mfs.read(host.inbound.shift() as Buffer);
    send('record' in input ? input.record : mfs.unlock());
    return input;
  }

  return {
    state,
    mfs,
    host,
    terminal,
    bytes,
    press,
    show: (mod: string | undefined, ...all: (Parts | Buffer)[]) =>
      send(mfs.show({ mod, segments: segmentsOf(all), codePage })),
    tell: (...lines: string[]) =>
      send(mfs.show({ mod: undefined, segments: segmentsOf(lines), codePage, system: true })),
    /** Types at a line and column that count from 1, or else at the cursor. */
    type(text: string, line?: number, column = 1) {
      if (line) terminal.perform({ name: 'moveCursor', row: line - 1, column: column - 1 });
      expect(terminal.perform({ name: 'type', text })).toBe('done');
    },
    enter(key = 'enter'): MessageInput {
      const input = press(key);
      expect(input.kind).toBe('message');
      return input as MessageInput;
    },
    line: (line: number) => terminal.screen.rows[line - 1].trimEnd(),
    cursor: () => [terminal.screen.cursor.row + 1, terminal.screen.cursor.column + 1],
    field: (line: number, column: number) =>
      terminal.screen.fieldAt((line - 1) * terminal.screen.size.columns + column - 1),
  };
}

/** The data of each segment, as text. */
export const textsOf = ({ segments, codePage }: Pick<MessageInput, 'segments' | 'codePage'>) =>
  segments.map((segment) => codePage.decode(segment, 4));
