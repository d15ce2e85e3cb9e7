import { describe, expect, it } from 'vitest';
import { CODE_PAGE_NAMES, codePageNamed, transcode } from '../../../src/base/codec/code-page.ts';
import { printable } from '../../../src/base/text/index.ts';

const hex = (name, text, length?) => codePageNamed(name).encode(text, length).toString('hex');

describe('code pages', () => {
  it.each(CODE_PAGE_NAMES)('%s keeps every byte through decode and encode', (name) => {
    const all = Buffer.from([...Array(256).keys()]);
    expect(codePageNamed(name).encode(codePageNamed(name).decode(all))).toEqual(all);
  });

  it.each([
    ['037', 'Aa0 [¬', 'c181f040ba5f'],
    ['1047', '[]^', 'adbd5f'],
    ['500', '[]!', '4a5a4f'],
    ['273', 'ÄÖÜß', '4ae05aa1'],
    ['1140', '€', '9f'],
    ['ascii', 'Aé', '41e9'],
  ])('%s encodes %s', (name, text, expected) => {
    expect(hex(name, text)).toBe(expected);
  });

  it('pads with blanks, cuts, and writes a question mark for a character it lacks', () => {
    expect([hex('037', 'A', 3), hex('037', 'ABC', 2), hex('037', '€')]).toEqual(['c14040', 'c1c2', '6f']);
  });

  it('moves text between code pages', () => {
    expect(transcode(Buffer.from('IMS'), codePageNamed('ascii'), codePageNamed('037')).toString('hex')).toBe('c9d4e2');
  });
});

it('printable disarms escape sequences and direction overrides', () => {
  expect(printable('a\x1b[2J\x9b\u202eé')).toBe('a.[2J..é');
});

it.each(CODE_PAGE_NAMES)('code page %s has a byte for its own 256 characters and for no other', (name) => {
  const codePage = codePageNamed(name);
  const own = codePage.decode(Buffer.from([...Array(256).keys()]));
  const tried = Array.from({ length: 0x2100 }, (_, unit) => String.fromCharCode(unit));
  expect(tried.map((character) => codePage.byteOf(character) ?? -1)).toEqual(tried.map((each) => own.indexOf(each)));
});
