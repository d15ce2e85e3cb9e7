import type { CodePage } from '../../../base/codec/code-page.ts';
import { printable } from '../../../base/text/text.ts';
import type { Segment } from '../storage/layout.ts';
import { concatenatedKey } from '../storage/read.ts';

/** As text in quotes, or in hexadecimal if it is not text. */
export function describeKey(key: Buffer, codePage: CodePage): string {
  const text = codePage.decode(key);
  return printable(text) === text ? `'${text}'` : `X'${key.toString('hex').toUpperCase()}'`;
}

/** The segment's name and concatenated key. */
export function describeSegment(segment: Segment): string {
  const { name, database, concatenatedKeyLength } = segment.type;
  return concatenatedKeyLength > 0
    ? `${name} ${describeKey(concatenatedKey(segment), database.schema.codePage)}`
    : name;
}
