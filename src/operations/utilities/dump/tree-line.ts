import type { CodePage } from '../../../base/codec/code-page.ts';
import { describeKey } from '../../../db/dli/bulk/describe.ts';
import type { WalkedSegment } from '../../../db/dli/bulk/walk.ts';
import { hexOf, isNumeric, withoutPadding } from '../../../db/fields/field-value.ts';
import type { DecodedField, SegmentFormat } from '../../../db/fields/segment-format.ts';

const INDENT = '  ';
const NAME_WIDTH = 8;
const DELETIONS = {
  physical: '(deleted on its physical path)',
  logical: '(deleted on its logical path)',
  both: '(deleted on both paths)',
} as const;

/** A segment, indented by its level: its fields, and then whatever bytes no field describes. */
export function treeLine(walked: WalkedSegment, format: SegmentFormat): string {
  const { segment, level, data, deleted, subsetPointers = [] } = walked;
  const fields = format.decode(data).map((field) => `${field.field.name}=${shown(field, format.codePage)}`);
  const parts = [segment.padEnd(NAME_WIDTH), ...fields, ...undescribed(data, format)];
  if (deleted) parts.push(DELETIONS[deleted]);
  parts.push(...subsetPointers.map((number) => `(subset pointer ${number})`));
  return `${INDENT.repeat(level - 1)}${parts.join('  ').trimEnd()}\n`;
}

function shown({ field, bytes, value }: DecodedField, codePage: CodePage): string {
  if (field.type === 'C') return describeKey(withoutPadding(bytes, codePage.blank), codePage);
  return isNumeric(field) && value !== undefined ? value : `X'${hexOf(bytes)}'`;
}

/** Each stretch that is not blank, after its 1-based position. */
function undescribed(data: Buffer, { fields, start, codePage }: SegmentFormat): string[] {
  const stretches: string[] = [];
  let from = start;
  for (const { offset, bytes } of [
    ...fields.toSorted((a, b) => a.offset - b.offset),
    { offset: data.length, bytes: 0 },
  ]) {
    const stretch = withoutPadding(data.subarray(from, offset), codePage.blank);
    if (stretch.length > 0) stretches.push(`@${from + 1}=${describeKey(stretch, codePage)}`);
    from = Math.max(from, offset + bytes);
  }
  return stretches;
}
