import type { CodePage } from '../../../base/codec/code-page.ts';
import { LLZZ_LENGTH } from '../../../base/codec/message-segment.ts';
import type { Story } from '../story.ts';
import { type Cells, folded, Mask, wordsOf } from './mask.ts';
import { type LaidField, type LaidSegment, layoutsOf } from './message-layouts.ts';

/** A transaction code and its blank, which IMS may take from the front of a segment or add to it. */
const MOST_SHIFT = 9;

export interface ShownSegment {
  readonly cells: Cells;
  /** Empty if no MID or MOD maps it. */
  readonly fields: readonly LaidField[];
}

/**
 * All of a story's bytes pass through here on their way to be shown. A dark field is hidden by its place in a message,
 * and by its value everywhere. Of a value that a program put there, words that the screen also shows are no secret:
 * formats commonly keep the current key in a dark field.
 */
export class Censor {
  readonly mask: Mask;
  readonly #layouts: readonly (LaidSegment & { readonly text: string })[];

  constructor(story: Story, secrets: Iterable<string>) {
    const { key, darkFields, visibleText } = story.opening;
    const layouts = layoutsOf(story);
    const sent = key.format ? key.fields : [];
    const laid = layouts.flatMap(({ bytes, codePage, fields }) =>
      fields.map(({ offset, length, isDark }) => ({ isDark, text: codePage.decode(bytes, offset, offset + length) })),
    );
    const values = [
      ...sent.map(({ address, data }) => ({ isDark: darkFields.has(address), text: key.codePage.decode(data) })),
      ...laid,
      { isDark: false, text: visibleText },
    ];
    const words = (dark: boolean): string[] =>
      values.flatMap(({ isDark, text }) => (isDark === dark ? wordsOf(text) : []));
    const visible = new Set(words(false));
    this.mask = new Mask(
      secrets,
      words(true).filter((word) => !visible.has(word)),
    );
    this.#layouts = layouts.map((each) => ({ ...each, text: dataOf(each.bytes, each.codePage) }));
  }

  /** A message segment with its LLZZ, as MFS built it or as any program or queue has it. */
  segment(bytes: Buffer, codePage: CodePage): ShownSegment {
    const text = dataOf(bytes, codePage);
    const layout =
      this.#layouts.find((known) => known.text === text) ?? this.#layouts.find((known) => isShifted(known.text, text));
    const shift = text.length - (layout?.text.length ?? 0);
    const fields = (layout?.fields ?? [])
      .map((field) => ({ ...field, offset: field.offset + shift }))
      .filter(({ offset }) => offset >= LLZZ_LENGTH);
    const dark = fields.filter(({ isDark }) => isDark);
    return { cells: this.mask.cells(bytes, codePage, dark), fields };
  }
}

const dataOf = (segment: Buffer, codePage: CodePage): string => folded(codePage.decode(segment, LLZZ_LENGTH));

function isShifted(a: string, b: string): boolean {
  return Math.abs(a.length - b.length) <= MOST_SHIFT && a !== '' && b !== '' && (a.endsWith(b) || b.endsWith(a));
}
