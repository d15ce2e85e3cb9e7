import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ConnectionEnded, frameRecord, TelnetParser } from '../../../src/network/tn3270/telnet.ts';
import { hex } from '../../support/manual-host.ts';

/** The events of `bytes` fed in pieces that end at `cuts`, then the fault that stopped the parser, if one did. */
function parse(bytes: Buffer, cuts: number[] = [], limit = 64): unknown[] {
  const parser = new TelnetParser(limit);
  const ends = [...cuts.toSorted((a, b) => a - b), Number.POSITIVE_INFINITY];
  const events: unknown[] = [];
  try {
    for (const [index, end] of ends.entries()) {
      parser.push(bytes.subarray(ends[index - 1] ?? 0, end));
      for (let event = parser.next(); event; event = parser.next()) events.push(event);
    }
  } catch (error) {
    if (!(error instanceof ConnectionEnded)) throw error;
    events.push(error.message);
  }
  return events;
}

const byte = fc.oneof(fc.nat(255), fc.constantFrom(255, 255, 255, 239, 240, 241, 250, 251, 253, 13, 10, 0));
const bytes = fc.array(byte, { maxLength: 60, size: 'max' }).map((list) => Buffer.from(list));
const cuts = fc.array(fc.nat(120), { maxLength: 60, size: 'max' });

it('finds options, subnegotiations and commands, even within a record', () => {
  expect(parse(hex('c1 fffd28 0d0a fffa18 00ffff41 fff0 ffff fff3 0d00 ffef'))).toEqual([
    { kind: 'option', verb: 253, option: 40 },
    { kind: 'subnegotiation', option: 24, bytes: hex('00ff41') },
    { kind: 'command', command: 243 },
    { kind: 'record', bytes: hex('c1 0d0a ff 0d00') },
  ]);
});

it("doubles X'FF' and no other byte", () => {
  expect(frameRecord(hex('00'), hex('ff 0d0a ffff ef ff'))).toEqual(hex('00 ffff 0d0a ffffffff ef ffff ffef'));
});

it.each([
  ['ff01', "the telnet data is malformed at IAC X'01'"],
  ['fff0', "the telnet data is malformed at IAC X'F0'"],
  ['fffa fff0', "the telnet data is malformed at IAC X'F0'"],
  ['fffa18 fffb00', "the telnet data is malformed at IAC X'FB'"],
  ['c1'.repeat(65), 'a record is longer than 64 bytes'],
  [`fffa${'00'.repeat(1025)}`, 'a subnegotiation is longer than 1024 bytes'],
])('refuses malformed input %#', (digits, message) => {
  expect(parse(hex(digits))).toEqual([message]);
});

it('gives back any records that were framed, however the stream is split', () => {
  const property = fc.property(fc.array(bytes, { maxLength: 3 }), cuts, (records, at) => {
    const stream = Buffer.concat(records.map((record) => frameRecord(hex(''), record)));
    expect(parse(stream, at)).toEqual(records.map((record) => ({ kind: 'record', bytes: record })));
  });
  fc.assert(property, { seed: 3, numRuns: 500 });
});

it('reads any bytes the same way, however they are split', () => {
  const property = fc.property(bytes, cuts, (stream, at) => {
    expect(parse(stream, at, 20)).toEqual(parse(stream, [], 20));
  });
  fc.assert(property, { seed: 4, numRuns: 1500 });
});
