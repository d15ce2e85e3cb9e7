import fc from 'fast-check';
import { expect, it } from 'vitest';
import { encodeFrame, frameReader } from '../../../src/programs/typescript/frames.ts';

const bytes = fc.uint8Array().map((array) => Buffer.from(array));
const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined });
const text = fc.string({ unit: 'grapheme' });
const record = (fields) => fc.record(fields, { noNullPrototype: true });
const feedback = { status: text, level: fc.nat(15), segment: text, key: bytes };

const reply = record({
  ...feedback,
  data: optional(bytes),
  input: optional(record({ lterm: text, receivedAt: fc.maxSafeNat(), mod: optional(text) })),
  areas: optional(fc.array(bytes)),
  others: optional(fc.array(optional(record(feedback)))),
});
const message = fc.oneof(
  record({
    type: fc.constant('call'),
    place: fc.nat(),
    call: fc.tuple(fc.nat(2500), text, optional(bytes), fc.array(bytes)),
  }),
  record({ type: fc.constant('reply'), reply }),
  record({ type: fc.constant('print'), place: fc.nat(), line: text }),
);

it('messages arrive as they were sent, however the stream is cut', () => {
  const arrive = (messages, size) => {
    const stream = Buffer.concat(messages.map((each) => Buffer.from(encodeFrame(each))));
    const received = [];
    const read = frameReader((each) => received.push(each));
    for (let offset = 0; offset < stream.length; offset += size) read(stream.subarray(offset, offset + size));
    expect(received).toEqual(messages);
  };
  fc.assert(fc.property(fc.array(message), fc.integer({ min: 1, max: 500 }), arrive), { seed: 1 });
});
