import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { OUTLINE } from '../../../src/dc/terminal/attributes.ts';
import { DEFAULT_SIZE } from '../../../src/dc/terminal/connection.ts';
import { DataStreamError, decodeAddress, encodeAddress } from '../../../src/dc/terminal/data-stream.ts';
import { OutboundRecord, parseInbound } from '../../../src/dc/terminal/host-records.ts';
import { hex, MODEL_2 } from '../../support/manual-host.ts';
import { showing } from './showing.ts';

describe('addresses', () => {
  it.each([
    [0, '4040'],
    [80, 'c150'],
    [1919, '5d7f'],
    [4095, '7f7f'],
    [4096, '1000'],
  ])('%i travels as %s', (address, digits) => {
    const [high, low] = hex(digits);
    expect(encodeAddress(address)).toEqual([high, low]);
    expect(decodeAddress(high, low)).toBe(address);
  });
});

describe('OutboundRecord', () => {
  it('writes each order', () => {
    const record = new OutboundRecord(MODEL_2, 'eraseWrite', { unlock: true, resetModified: true })
      .at(80)
      .field({ protected: true, intensity: 'bright' })
      .text('Hi', 3)
      .field({ numeric: true, modified: true })
      .cursor()
      .eraseUnprotectedTo(0);
    expect(record.toBuffer()).toEqual(hex('f5c3 11c150 1de8 c88940 1dd1 13 124040'));
  });

  it('sends extended attributes only to a device that has them', () => {
    const write = (extended: boolean) =>
      new OutboundRecord({ ...MODEL_2, extended }, 'write', { alarm: true })
        .field({ colour: 'yellow', highlight: 'underline', outlining: OUTLINE.box })
        .toBuffer();
    expect(write(true)).toEqual(hex('f1c4 2904 c040 41f4 42f6 c20f'));
    expect(write(false)).toEqual(hex('f1c4 1d40'));
  });

  it('gives every byte of data one cell, and lets none act as an order', async () => {
    const everyByte = Uint8Array.from({ length: 256 }, (_, byte) => byte);
    const { terminal } = await showing((record) => record.field().data(everyByte).field().text('END'));
    expect(terminal.screen.fields.map(({ address }) => address)).toEqual([1, 258]);
    expect(terminal.screen.cursorAddress).toBe(0);
    expect(terminal.screen.rows.join('')).toMatch(/^\P{C}{258}END +$/u);
  });
});

describe('parseInbound', () => {
  it('reads the AID, the cursor and each field', () => {
    expect(parseInbound(hex('f3 c150 1140c1 c1ffc2 110100 11c260 08c5'), DEFAULT_SIZE)).toEqual({
      aid: 'pf3',
      cursor: 80,
      unformatted: hex(''),
      fields: [
        { address: 1, data: hex('c1ffc2') },
        { address: 256, data: hex('') },
        { address: 160, data: hex('c5') },
      ],
    });
  });

  it('reads an unformatted screen, and a short read', () => {
    expect(parseInbound(hex('7d 40c2 c1c2'), DEFAULT_SIZE)).toMatchObject({ unformatted: hex('c1c2'), fields: [] });
    expect(parseInbound(hex('6c'), DEFAULT_SIZE)).toMatchObject({ aid: 'pa1', cursor: undefined });
  });

  it.each([
    ['', 'the record ends where an AID should be'],
    ['42', "X'42' is not an AID"],
    ['7d 40', 'the record ends where the cursor address should be'],
    ['7d 4040 11 5e40', 'a field address is 1920, but the screen ends at 1919'],
  ])('refuses "%s"', (digits, message) => {
    expect(() => parseInbound(hex(digits), DEFAULT_SIZE)).toThrow(new DataStreamError(message));
  });

  it('meets any bytes with addresses on the screen or a DataStreamError', () => {
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(0x7d, 0x11, 0x40, 0x08));
    const property = fc.property(fc.array(byte), (bytes) => {
      try {
        return parseInbound(Buffer.from(bytes), DEFAULT_SIZE).fields.every(({ address }) => address < 1920);
      } catch (error) {
        return error instanceof DataStreamError;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });
});
