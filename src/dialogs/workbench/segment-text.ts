import type { CodePage } from '../../base/codec/code-page.ts';
import { printable } from '../../base/text/text.ts';
import { hexOf } from '../../db/fields/field-value.ts';
import type { SegmentFormat } from '../../db/fields/segment-format.ts';
import { treeLine } from '../../db/fields/segment-format.ts';
import { STYLE } from '../panels/panel.ts';
import type { TextLine } from '../panels/panel-handlers.ts';

const HEX_ROW_BYTES = 16;
const HEX_WIDTH = 37;

/** In groups of four bytes. */
export const hexWords = (data: Buffer): string => hexOf(data).replace(/.{8}/g, '$& ');

/** A segment's fields on one line, as `imslab db dump` shows them. */
export function fieldsText(data: Buffer, format: SegmentFormat): string {
  return treeLine({ segment: '', level: 1, data }, format).trim();
}

/** Each field with its place, type and value, and then the bytes. */
export function segmentDetail(data: Buffer, format: SegmentFormat): TextLine[] {
  const fields = format.decode(data).map(({ field: { name, offset, bytes, type, sequence }, value }) => {
    const place = [offset + 1, bytes].map((number) => String(number).padStart(5)).join(' ');
    return `${name.padEnd(8)} ${place}  ${type}    ${sequence ? 'SEQ' : '   '}  ${value ?? '(not a valid number)'}`;
  });
  return [
    { text: 'Field    Start Bytes  Type Key  Value', style: STYLE.bright },
    ...fields,
    '',
    {
      text: `Start  ${`Hexadecimal, code page ${format.codePage.name}`.padEnd(HEX_WIDTH)}Characters`,
      style: STYLE.bright,
    },
    ...hexDump(data, format.codePage),
  ];
}

export function hexDump(data: Buffer, codePage: CodePage): string[] {
  return Array.from({ length: Math.ceil(data.length / HEX_ROW_BYTES) }, (_, row) => {
    const bytes = data.subarray(row * HEX_ROW_BYTES, (row + 1) * HEX_ROW_BYTES);
    const words = hexWords(bytes).padEnd(HEX_WIDTH);
    return `${String(row * HEX_ROW_BYTES + 1).padStart(5)}  ${words}*${printable(codePage.decode(bytes))}*`;
  });
}
