import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Attention } from '../../../src/programs/typescript/attention.ts';
import { Mailbox } from '../../../src/programs/typescript/mailbox.ts';
import * as messages from '../../../src/programs/typescript/thread-messages.ts';

const MESSAGE = Buffer.from('GU');

describe('a mailbox', () => {
  it('passes one message to a reader that has opened it', () => {
    const reader = new Mailbox();
    const sender = new Mailbox(reader.memory);
    reader.open();
    expect([sender.deliver(MESSAGE), reader.watch()]).toEqual([true, MESSAGE]);
    expect([sender.deliver(MESSAGE), reader.watch()]).toEqual([false, undefined]);
  });

  it('refuses a message once the reader has given up', () => {
    const mailbox = new Mailbox();
    mailbox.open();
    expect([mailbox.watch(), mailbox.deliver(MESSAGE)]).toEqual([undefined, false]);
  });

  it('keeps a message that came before it was closed', () => {
    const mailbox = new Mailbox();
    mailbox.open();
    mailbox.deliver(MESSAGE);
    mailbox.close();
    expect(mailbox.watch()).toEqual(MESSAGE);
  });

  it('refuses a message that it has no room for', () => {
    const mailbox = new Mailbox();
    mailbox.open();
    expect([mailbox.deliver(Buffer.alloc(mailbox.memory.byteLength)), mailbox.watch()]).toEqual([false, undefined]);
  });
});

it('seldom watches while each watch misses, and always does again once they hit', () => {
  const attention = new Attention();
  const watchesIn = (calls, hits) => {
    let watches = 0;
    for (let call = 0; call < calls; call++) {
      if (!attention.mayWatch()) continue;
      attention.noteWatch(hits);
      watches++;
    }
    return watches;
  };
  expect(watchesIn(1000, false)).toBeLessThan(20);
  watchesIn(100, true);
  expect(watchesIn(1000, true)).toBe(1000);
});

describe('what crosses between threads', () => {
  const bytes = fc.uint8Array().map((array) => Buffer.from(array));
  const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined });
  const text = fc.string({ unit: 'grapheme' });
  const feedback = { status: text, level: fc.nat(15), segment: text, key: bytes };
  const record = (fields) => fc.record(fields, { noNullPrototype: true });
  const posted = (packed) => messages.fromPosted(messages.toPosted(packed));

  it('is the call that was made', () => {
    const call = fc.tuple(fc.nat(2500), text, optional(bytes), fc.array(bytes));
    const arrives = (made) => expect(messages.unpackCall(posted(messages.packCall(...made)))).toEqual(made);
    fc.assert(
      fc.property(call, (made) => void arrives(made)),
      { seed: 1 },
    );
  });

  it('is the reply that was given', () => {
    const reply = record({
      ...feedback,
      data: optional(bytes),
      input: optional(record({ lterm: text, receivedAt: fc.maxSafeNat(), mod: optional(text) })),
      areas: optional(fc.array(bytes)),
      others: optional(fc.array(optional(record(feedback)))),
    });
    const arrives = (given) => expect(messages.unpackReply(posted(messages.packReply(given)))).toEqual(given);
    fc.assert(
      fc.property(reply, (given) => void arrives(given)),
      { seed: 1 },
    );
  });
});
