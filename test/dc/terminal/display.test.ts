import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { structuredFields } from '../../../src/dc/terminal/display.ts';
import { hex, MODEL_2 } from '../../support/manual-host.ts';
import { form, showing } from './showing.ts';

describe('commands', () => {
  it.each([
    [2, 24, 80],
    [3, 32, 80],
    [4, 43, 80],
    [5, 27, 132],
  ] as const)('model %i has an alternate size of %i by %i', async (model, rows, columns) => {
    const { host, terminal } = await showing(undefined, { ...MODEL_2, model });
    host.send(hex('7ec2'));
    expect(terminal.screen.size).toEqual({ rows, columns });
    host.send(hex('05c2'));
    expect(terminal.screen.size).toEqual({ rows: 24, columns: 80 });
  });

  it('Erase All Unprotected empties the input fields, homes the cursor and unlocks', async () => {
    const { host, terminal, type, press } = await showing(form);
    type('ABCDE12');
    press('enter');
    host.send(hex('6f'));
    expect(terminal.screen.text.trim()).toBe('NAME\n YEAR\n WORD');
    press('enter');
    expect(host.inbound[1]).toEqual(hex('7d40c6'));
  });

  it('Read Modified repeats a short read, and Read Modified All adds the fields', async () => {
    const { host, terminal, type } = await showing(form);
    type('A');
    terminal.perform({ name: 'pa', number: 1 });
    for (const command of ['f6', '6e']) host.send(hex(command));
    await host.next();
    expect([await host.next(), await host.next()]).toEqual([hex('6c'), hex('6c 40c7 1140c6 c1')]);
  });

  it.each([
    ['99', "X'99' is not a command"],
    ['f1c2 c1 11 5e40', 'an SBA address is 1920, but the screen ends at 1919'],
    ['f1c2 2902 c040', 'the record ends where an attribute type should be'],
    ['f3 0009 01ff', 'the record ends within a structured field'],
  ])('locks the keyboard on %s, and says why', async (digits, cause) => {
    const { host, terminal } = await showing();
    host.send(hex(digits));
    expect(terminal.lock).toEqual({ reason: 'programCheck', explanation: `The host sent a faulty record: ${cause}` });
  });

  it('shows a whole, printable screen after any bytes', async () => {
    const { host, terminal } = await showing();
    const command = fc.constantFrom(0xf1, 0xf5, 0x7e, 0xf3, 0x6f, 0xf2);
    const byte = fc.oneof(fc.nat(255), fc.nat(0x42), fc.constantFrom(0, 0x1d, 0x29, 0x28));
    const property = fc.property(command, fc.array(byte, { maxLength: 40, size: 'max' }), (first, rest) => {
      host.send(Buffer.from([first, ...rest]));
      expect(terminal.screen.rows.join('')).toMatch(/^\P{C}{1920}$/u);
    });
    fc.assert(property, { seed: 2, numRuns: 600 });
  });
});

describe('structured fields', () => {
  async function replyTo(digits: string) {
    const { host } = await showing(undefined, { ...MODEL_2, model: 5 });
    host.send(hex(digits));
    const reply = await host.next();
    expect(reply[0]).toBe(0x88);
    return new Map([...structuredFields(reply.subarray(1))].map(({ body }) => [body[0], body.subarray(1)]));
  }

  it('answers Query with a summary of its replies, and both screen sizes', async () => {
    const replies = await replyTo('f3 0005 01ff02');
    expect(replies.get(0x80)).toEqual(Buffer.from([...replies.keys()]));
    expect(replies.get(0x81)?.subarray(2, 6)).toEqual(hex('0084 001b'));
    expect(replies.get(0xa6)).toEqual(hex('0000 0b0100 0050 0018 0084 001b'));
    expect(replies.get(0x86)).toEqual(hex('00 08 00f4 f1f1 f2f2 f3f3 f4f4 f5f5 f6f6 f7f7'));
  });

  it('answers Query List with those asked for, or with the null reply', async () => {
    expect([...(await replyTo('f3 0008 01ff03 00 87 95')).keys()]).toEqual([0x87]);
    expect([...(await replyTo('f3 0007 01ff03 00 95')).keys()]).toEqual([0xff]);
    expect((await replyTo('f3 0000 01ff03 80')).size).toBe(7);
  });

  it('carries out Erase/Reset and Outbound 3270DS', async () => {
    const { host, terminal, row } = await showing(form, { ...MODEL_2, model: 3 });
    host.send(hex('f3 0004 0380 0007 4000 f1c2 c1'));
    expect([terminal.screen.size.rows, row(0)]).toEqual([32, 'A']);
  });
});

describe('the view', () => {
  it('colours fields by the base rule unless they name a colour', async () => {
    const { terminal } = await showing((record) =>
      record
        .field()
        .field({ intensity: 'bright' })
        .field({ protected: true })
        .field({ protected: true, intensity: 'bright' })
        .field({ intensity: 'bright', colour: 'pink' }),
    );
    expect(terminal.screen.fields.map(({ colour }) => colour)).toEqual(['green', 'red', 'blue', 'white', 'pink']);
  });

  it("lets a character's attributes override its field's, and never underlines an attribute", async () => {
    const { host, terminal } = await showing();
    // A yellow, underlined field; A; Set Attribute to red; B.
    host.send(hex('f5c2 2903 c040 41f4 42f6 c1 2842f2 c2'));
    expect(terminal.screen.cells.slice(0, 3).map(({ look }) => [look.colour, look.highlight])).toEqual([
      ['yellow', undefined],
      ['yellow', 'underline'],
      ['red', 'underline'],
    ]);
  });

  it('follows a field round the end of the screen', async () => {
    const { terminal } = await showing((record) => record.at(1917).field().text('WRAP').field({ protected: true }));
    expect(terminal.screen.fieldAt(0)).toMatchObject({ row: 23, column: 78, length: 4, text: 'WRAP' });
  });
});
