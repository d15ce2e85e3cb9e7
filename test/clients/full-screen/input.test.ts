import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputDecoder } from '../../../src/clients/full-screen/input.ts';

function decode(...reads: (string | Buffer)[]) {
  const decoder = new InputDecoder();
  return [...reads.flatMap((read) => decoder.push(Buffer.from(read))), ...decoder.flush()];
}

const key = (name: string) => ({ kind: 'key', name });
const character = (character: string) => ({ kind: 'character', character });
const byteByByte = (text: string) => [...Buffer.from(text)].map((byte) => Buffer.of(byte));

// biome-ignore format: a table
const DIALECTS = {
  xterm: { '\x1bOP': 'F1', '\x1b[15~': 'F5', '\x1b[24~': 'F12', '\x1b[1;2P': 'Shift-F1', '\x1b[24;2~': 'Shift-F12',
    '\x1b[A': 'Up', '\x1bOD': 'Left', '\x1b[Z': 'Shift-Tab', '\x1b[1;2F': 'Shift-End', '\x1b[6;5~': 'Ctrl-PageDown',
    '\x1b[27;2;13~': 'Shift-Enter', '\x1bOM': 'Enter', '\x1bO2Q': 'Shift-F2' },
  tmux: { '\x1b[1~': 'Home', '\x1b[4~': 'End', '\x1b[2~': 'Insert', '\x1b[3~': 'Delete', '\x1b[5~': 'PageUp' },
  'the Linux console': { '\x1b[[A': 'F1', '\x1b[[E': 'F5', '\x1b[17~': 'F6', '\x1b[25~': 'F13' },
  kitty: { '\x1b[P': 'F1', '\x1b[13~': 'F3', '\x1b[13;2~': 'Shift-F3', '\x1b[99;5u': 'Ctrl-C', '\x1b[27u': 'Esc' },
  'macOS Terminal': { '\x1bOH': 'Home', '\x1b[34~': 'F20', '\x7f': 'Backspace' },
  rxvt: { '\x1b[11~': 'F1', '\x1b[7~': 'Home', '\x1b[8$': 'Shift-End', '\x1b[5^': 'Ctrl-PageUp' },
  'any terminal': { '\r': 'Enter', '\n': 'Ctrl-J', '\t': 'Tab', '\b': 'Backspace', '\x01': 'Ctrl-A', '\x03': 'Ctrl-C' },
};

describe.each(Object.entries(DIALECTS))('the keys of %s', (_, keys) => {
  const bytes = Object.keys(keys).join('');
  const expected = Object.values(keys).map(key);

  test('arrive in one read', () => expect(decode(bytes)).toEqual(expected));
  test('arrive a byte at a time', () => expect(decode(...byteByByte(bytes))).toEqual(expected));
});

test("a terminal's own sequence wins over the common reading", () => {
  expect(decode('\x1b\t')).toEqual([key('Esc'), key('Tab')]);
  expect(new InputDecoder(new Map([['\x1b\t', 'Shift-Tab']])).push(Buffer.from('\x1b\t'))).toEqual([key('Shift-Tab')]);
});

test('Esc is a key only once nothing follows it', () => {
  const decoder = new InputDecoder();
  expect(decoder.push(Buffer.from('\x1b'))).toEqual([]);
  expect(decoder.timeoutMs).toBeGreaterThan(0);
  expect(decoder.flush()).toEqual([key('Esc')]);
  expect(decoder.timeoutMs).toBeUndefined();
});

test('Esc before another key loses neither', () => {
  expect(decode('\x1b\x1b[A\x1b\r')).toEqual([key('Esc'), key('Up'), key('Esc'), key('Enter')]);
  expect(decode('\x1bc')).toEqual([{ kind: 'alt', character: 'c' }]);
});

test('characters are UTF-8, cut anywhere, or else ISO 8859-1', () => {
  expect(decode(...byteByByte('é€😀'))).toEqual(['é', '€', '😀'].map(character));
  expect(decode(Buffer.of(0xe9, 0x61))).toEqual(['é', 'a'].map(character));
});

test('reports and broken sequences type nothing', () => {
  expect(decode('\x1b[?1;2c\x1b[I\x1b[99~a\x1b[1;')).toEqual([character('a')]);
});

test('a mouse press counts, in either form, and its release does not', () => {
  const press = { kind: 'mouse', button: 'left', row: 4, column: 149 };
  expect(decode('\x1b[<0;150;5M\x1b[<0;150;5m')).toEqual([press]);
  expect(decode('\x1b[M', Buffer.of(32, 32 + 150, 32 + 5), '\x1b[M#!!')).toEqual([press]);
  expect(decode('\x1b[<65;1;1M')).toEqual([{ kind: 'mouse', button: 'wheelDown', row: 0, column: 0 }]);
});

test('all that lies between the paste marks is one text', () => {
  const text = 'Zoë\r\x03\x1bOR\x1b[20';
  const expected = [{ kind: 'paste', text }, key('Enter')];
  expect(decode(`\x1b[200~${text}\x1b[201~\r`)).toEqual(expected);
  expect(decode(...byteByByte(`\x1b[200~${text}\x1b[201~\r`))).toEqual(expected);
});

test('a paste ends even if its closing mark is lost, and is cut at 64 KiB', () => {
  expect(decode('\x1b[200~', 'x'.repeat(70_000))).toEqual([{ kind: 'paste', text: 'x'.repeat(65_536) }]);
});

test('any bytes mean the same wherever the reads cut them', () => {
  const piece = fc.oneof(
    fc
      .constantFrom('\x1b', '[', 'O', 'M', '<', ';', '1', '~', '\x1b[200~', '\x1b[201~')
      .map((text) => Buffer.from(text)),
    fc.uint8Array({ maxLength: 3 }).map((bytes) => Buffer.from(bytes)),
  );
  const property = fc.property(fc.array(piece, { maxLength: 40, size: 'max' }), (reads) => {
    expect(decode(...reads)).toEqual(decode(Buffer.concat(reads)));
  });
  fc.assert(property, { seed: 3270, numRuns: 500 });
});
