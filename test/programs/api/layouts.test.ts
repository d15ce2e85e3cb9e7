import { attributed, binary, bytes, char, layout, occurs, packed, segment, zoned } from 'imslab';
import { describe, expect, it } from 'vitest';
import { codePageNamed, DEFAULT_CODE_PAGE as EBCDIC } from '../../../src/base/codec/code-page.ts';

const hexOf = (area, codePage = EBCDIC) => area.encode(codePage).toString('hex');
const read = (type, hex) => type.readAt(Buffer.from(hex, 'hex'), 0, EBCDIC);

describe('a layout', () => {
  const Record = layout({ name: char(3), count: zoned(2), price: packed(5), id: binary(2), raw: bytes(2) });

  it('lays its fields end to end, and reads them back', () => {
    const values = { name: 'AB', count: 7, price: -1250, id: 258, raw: Buffer.of(0xff, 0) };
    expect(hexOf(Record.of(values))).toBe('c1c240f0f701250d0102ff00');
    expect(read(Record, 'c1c240f0f701250d0102ff00')).toEqual(values);
  });

  it('writes blanks and zeros for what is left out, in the code page given', () => {
    expect(hexOf(Record.of({}), codePageNamed('ascii'))).toBe('202020303000000c00000000');
  });

  it('nests, and repeats', () => {
    const Table = layout({ rows: occurs(2, layout({ key: char(1), n: zoned(1) })) });
    expect(hexOf(Table.of({ rows: [{ key: 'A', n: 1 }] }))).toBe('c1f140f0');
    expect(read(Table, 'c1f1c2f2').rows[1]).toEqual({ key: 'B', n: 2 });
  });

  it('reads text from a short area, without blanks, low values or MFS nulls', () => {
    expect(read(layout({ a: char(4), b: char(4) }), 'c1403f00')).toEqual({ a: 'A', b: '' });
  });

  it.each([
    [{ name: 'ABCD' }, 'name holds 3 characters, but was given 4'],
    [{ count: 100 }, '100 does not fit in count'],
    [{ price: 12.5 }, 'price holds whole numbers, but was given 12.5'],
    [{ id: 40_000 }, '40000 does not fit in id'],
  ])('refuses %o', (values, message) => {
    expect(() => hexOf(Record.of(values))).toThrow(message);
  });

  it('gives a data exception for a number that is none', () => {
    expect(() => read(layout({ n: packed(3) }), '4040')).toThrow(expect.objectContaining({ code: 'S0C7' }));
  });
});

describe('an attributed field', () => {
  it.each([
    [attributed(2), 'A', '0080c100'],
    [attributed(2), { text: 'ABC', cursor: true, bright: true, modified: true }, 'c089c1c2'],
    [attributed(1), { replace: true, protected: true, numeric: true, dark: true }, '00f400'],
    [attributed(1, 2), { text: 'A', colour: 'red', highlight: 'reverse' }, '0080c2f2c1f2c1'],
    [attributed(1, 1, { basic: false }), { text: 'A', colour: 'red' }, 'c2f2c1'],
    [attributed(1, 1, { basic: false }), 'A', '0000c1'],
  ])('writes the attribute bytes of MFS (%#)', (field, value, hex) => {
    expect(hexOf(layout({ field }).of({ field: value }))).toBe(hex);
  });

  it('needs an extended pair for a colour', () => {
    expect(() => hexOf(layout({ f: attributed(1) }).of({ f: { colour: 'red' } }))).toThrow('f needs one extended pair');
    const extendedOnly = layout({ f: attributed(1, 1, { basic: false }) });
    expect(() => hexOf(extendedOnly.of({ f: { bright: true } }))).toThrow('its MFLD lacks ATTR=YES');
  });
});

describe('an SSA', () => {
  const Part = segment('PART', { NO: char(4), QTY: zoned(2) }, { XNAME: char(3) });
  const textOf = (ssa) => EBCDIC.decode(ssa.encode(EBCDIC));

  it.each([
    [Part, 'PART     '],
    [Part.codes('F'), 'PART    *F '],
    [Part.where('NO', '=', 'A1'), 'PART    (NO      EQA1  )'],
    [Part.where('XNAME', '>=', 'B').codes('D'), 'PART    *D(XNAME   GEB  )'],
    [
      Part.where('QTY', '<', 5).and('NO', '!=', 'X').or('QTY', '>', 9),
      'PART    (QTY     LT05&NO      NEX   |QTY     GT09)',
    ],
  ])('is built as a program would hold it (%#)', (ssa, text) => {
    expect(textOf(ssa)).toBe(text);
  });

  it('does not cut a name that is too long into one that may exist', () => {
    const Long = segment('PARTNUMBER', { QUANTITIES: char(1) });
    expect(textOf(Long.where('QUANTITIES', '=', 'X'))).toBe('PARTNUMBER(QUANTITIESEQX)');
  });

  it('keeps a value that looks like syntax inside its field', () => {
    expect(textOf(Part.where('NO', '=', ')|('))).toBe('PART    (NO      EQ)|( )');
  });
});
