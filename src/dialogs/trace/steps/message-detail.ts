import type { CodePage } from '../../../base/codec/code-page.ts';
import { LLZZ_LENGTH } from '../../../base/codec/message-segment.ts';
import { counted } from '../../../base/text/text.ts';
import { squeezed, textOf, valueIn } from '../cells.ts';
import type { Section } from '../step.ts';
import type { Context } from './context.ts';

const MOST_SEGMENTS = 40;
const GIST_LENGTH = 40;
export const DARK = '(dark)';

interface Segments {
  readonly segments: readonly Buffer[];
  readonly codePage: CodePage;
}

/** The fields of a message segment, if MFS maps it, and its bytes. */
export function segmentSections(title: string, bytes: Buffer, codePage: CodePage, { censor }: Context): Section[] {
  const { cells, fields } = censor.segment(bytes, codePage);
  const rows = fields.map(({ name, offset, length, isDark }) => {
    const value = isDark ? DARK : valueIn(cells.slice(offset, offset + length), codePage);
    return [name, String(offset), String(length), value];
  });
  const table: Section = {
    kind: 'table',
    title: `${title}: fields`,
    headings: ['MFLD', 'Offset', 'Bytes', 'Value'],
    rows,
  };
  return [
    ...(rows.length > 0 ? [table] : []),
    { kind: 'bytes', title: `${title}: bytes, of which the first 4 are its length and flags (LLZZ)`, cells, codePage },
  ];
}

export function messageSections({ segments, codePage }: Segments, context: Context): Section[] {
  const shown = segments.slice(0, MOST_SEGMENTS);
  const rest: Section = {
    kind: 'text',
    title: `${counted(segments.length - shown.length, 'more segment')}`,
    lines: [],
  };
  return [
    ...shown.flatMap((bytes, i) => segmentSections(`Segment ${i + 1}`, bytes, codePage, context)),
    ...(shown.length < segments.length ? [rest] : []),
  ];
}

/** How a message starts, in quotes. */
export function gistOf({ segments: [first], codePage }: Segments, { censor }: Context): string {
  const cells = first ? censor.segment(first, codePage).cells.slice(LLZZ_LENGTH) : [];
  const text = squeezed(textOf(cells, codePage, ' ')).replace(/•{4,}/g, '••••');
  return `'${text.length > GIST_LENGTH ? `${text.slice(0, GIST_LENGTH)}…` : text}'`;
}
