import { expect, it } from 'vitest';
import { codePageNamed, DEFAULT_CODE_PAGE as EBCDIC } from '../../../src/base/codec/code-page.ts';
import {
  decodeBinary,
  decodePacked,
  decodeZoned,
  encodeBinary,
  encodePacked,
  encodeZoned,
} from '../../../src/base/codec/numbers.ts';

const ASCII = codePageNamed('ascii');
const bytes = (hex) => Buffer.from(hex, 'hex');

it.each([
  [123n, true, '00123c'],
  [-45n, true, '00045d'],
  [99999n, false, '99999f'],
])('packs %s', (value, signed, hex) => {
  expect(encodePacked(value, 3, signed)).toEqual(bytes(hex));
  expect(decodePacked(bytes(hex))).toBe(value);
});

it.each([
  [12n, false, 'f0f1f2', EBCDIC],
  [12n, true, 'f0f1c2', EBCDIC],
  [-12n, true, 'f0f1d2', EBCDIC],
  [12n, true, '303132', ASCII],
  [-12n, true, '303172', ASCII],
])('zones %s (signed: %s) as %s', (value, signed, hex, codePage) => {
  expect(encodeZoned(value, 3, codePage, signed)).toEqual(bytes(hex));
  expect(decodeZoned(bytes(hex), codePage)).toBe(value);
});

it('writes binary big-endian, in two’s complement', () => {
  expect([encodeBinary(258n, 2), encodeBinary(-1n, 4)]).toEqual([bytes('0102'), bytes('ffffffff')]);
  expect([decodeBinary(bytes('fffe')), decodeBinary(bytes('fffe'), false)]).toEqual([-2n, 65534n]);
});

it('refuses values that do not fit and bytes that are no number', () => {
  expect(encodePacked(1000n, 2)).toBeUndefined();
  expect(encodeZoned(100n, 2, EBCDIC)).toBeUndefined();
  expect(encodeBinary(32768n, 2)).toBeUndefined();
  expect(decodePacked(bytes('4040'))).toBeUndefined();
  expect(decodeZoned(bytes('40f1'), EBCDIC)).toBeUndefined();
});
