import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { inStreamData } from '../../../src/base/cards/jcl.ts';
import { decodeText, linesOf, originalByte, readTextFile } from '../../../src/base/cards/text-file.ts';
import { DEFAULT_CODE_PAGE } from '../../../src/base/codec/code-page.ts';

const TEXT = " DFLD 'Größe €'\n END\n";
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('decodeText', () => {
  it.each([
    ['UTF-8', Buffer.from(TEXT), 'utf-8'],
    ['a byte-order mark', Buffer.from(`\uFEFF${TEXT}`), 'utf-8'],
    ['CRLF and an end-of-file mark', Buffer.from(`${TEXT.replaceAll('\n', '\r\n')}\x1a`), 'utf-8'],
    ['CR', Buffer.from(TEXT.replaceAll('\n', '\r')), 'utf-8'],
    ['UTF-16LE', utf16(`\uFEFF${TEXT}`), 'utf-16le'],
    ['UTF-16BE', utf16(`\uFEFF${TEXT}`).swap16(), 'utf-16be'],
    ['unmarked UTF-16LE', utf16(TEXT), 'utf-16le'],
    ['unmarked UTF-16BE', utf16(TEXT).swap16(), 'utf-16be'],
    [
      'UTF-8 with a stray byte',
      Buffer.concat([Buffer.from(" DFLD 'Größe "), Buffer.from("\x80'\n END\n", 'latin1')]),
      'utf-8',
    ],
    ['Windows-1252', Buffer.from(TEXT.replace('€', '\x80'), 'latin1'), 'windows-1252'],
  ])('reads %s', (_, bytes, encoding) => {
    expect(decodeText(bytes)).toEqual({ text: TEXT, encoding });
  });

  it('reads EBCDIC with line ends', () => {
    expect(decodeText(Buffer.from('40C5D5C41540C5D5C415', 'hex'))).toEqual({
      text: ' END\n END\n',
      encoding: 'ebcdic',
    });
  });

  it('keeps an EBCDIC record whole when its data holds the byte of a line end', () => {
    const records = ['L        DATA  A\nB', ' END'].map((line) => line.padEnd(80));
    expect(linesOf(decodeText(DEFAULT_CODE_PAGE.encode(records.join(''))))).toEqual(records);
  });

  it('gives back raw bytes, a lone CR among them', () => {
    const data = [0x41, 0x00, 0x12, 0x0d, 0x8c, 0x9d, 0xff, 0x42];
    const decoded = decodeText(Buffer.from([...Buffer.from('A LINE OF TEXT\n'), ...data, 0x0a]));
    expect([...linesOf(decoded)[1]].map((character) => originalByte(character, decoded.encoding))).toEqual(data);
  });
});

describe('readTextFile', () => {
  const folder = mkdtempSync(join(tmpdir(), 'imslab-text-'));
  afterAll(() => rmSync(folder, { recursive: true }));

  it('names the file and the cause', () => {
    writeFileSync(join(folder, 'big'), Buffer.alloc(2 ** 20 + 1));
    expect(() => readTextFile(join(folder, 'none'))).toThrow(/none: there is no such file/);
    expect(() => readTextFile(folder)).toThrow(/it is a folder/);
    expect(() => readTextFile(join(folder, 'big'), 2 ** 20)).toThrow(/big: it is larger than the limit of 1 MB/);
  });
});

describe('inStreamData', () => {
  it('finds the data of each DD statement, with its line numbers', () => {
    const job = ['//J JOB', '//C.SYSIN DD *', 'A', '//* NOTE', 'B', '/*', '//IN DD DATA,DLM=$$', 'C', '$$', '//'];
    const blocks = inStreamData(job).map(({ ddName, lines }) => [ddName, ...lines.map((l) => l.number + l.text)]);
    expect(blocks).toEqual([
      ['SYSIN', '3A', '5B'],
      ['IN', '8C'],
    ]);
  });
});
