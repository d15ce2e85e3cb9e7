import type { Field, ScreenView } from '../../dc/terminal/screen-view.ts';
import { isHiddenText } from './attributes.ts';

/** Protected text that leads to a field. */
export interface Label {
  /** As shown, without its leader. */
  readonly text: string;
  readonly field: Field;
  /** Where the text is, seen from the field. */
  readonly side: 'left' | 'right' | 'above';
}

const LEADER = ' .:>=-_';
/** What parts two phrases on a row. */
const GAP = / {2,}/;
/** Words with single blanks between them. */
export const PHRASE = /\S+(?: \S+)*/g;

/** Takes off the dots, colons and arrows that lead from a label to its field. An arrow alone is its own label. */
function withoutLeader(text: string): string {
  let end = text.length;
  while (end > 0 && LEADER.includes(text.charAt(end - 1))) end--;
  const isArrowAlone = end === 0 && text.trimEnd().endsWith('>');
  return (isArrowAlone ? text : text.slice(0, end)).trim();
}

/** What two spellings of one label have in common. */
export function labelKey(text: string): string {
  return withoutLeader(text.normalize()).replace(/ +/g, ' ').toLowerCase();
}

/** MFS closes the gap after a field with an empty or a hidden one. */
function withoutFillers({ fields }: ScreenView): Field[] {
  return fields.filter((field) => field.length > 0 && !isHiddenText(field));
}

/**
 * Every label of a screen. Text labels the next field on its row. An input field with no such label takes the text that
 * follows it, as in a list with a selection column, and the text above it.
 */
export function labelsOf(screen: ScreenView): Label[] {
  const fields = withoutFillers(screen);
  const labels = leftLabelsOf(screen);
  const labelled = new Set(labels.map(({ field }) => field));
  const others = fields.flatMap((field, index) =>
    field.protected || labelled.has(field)
      ? []
      : [labelAfter(screen, field, fields[index + 1]), labelAbove(screen, field)],
  );
  return [...labels, ...others].filter(({ text }) => text !== '');
}

/** The labels that stand before their fields. `word`, in lower case, spares the work on text that lacks it. */
export function leftLabelsOf(screen: ScreenView, word = ''): Label[] {
  const fields = withoutFillers(screen);
  return fields.flatMap((field, index) =>
    field.text.toLowerCase().includes(word) ? labelsFrom(screen, field, fields.slice(index + 1)) : [],
  );
}

/** The whole text of `source` and its last phrase, each as a label of the field that follows on the row. */
function labelsFrom(screen: ScreenView, source: Field, following: readonly Field[]): Label[] {
  const [next] = following;
  if (!source.protected || !next) return [];
  const shown = textOnRow(screen, source, next.row);
  if (shown.trim() === '') return [];
  // Some hosts put an empty protected field between a label and its input.
  const pastBlanks = following.find((field) => !field.protected || field.text.trim() !== '');
  const isInputOnRow = pastBlanks && !pastBlanks.protected && pastBlanks.row === next.row;
  const field = isInputOnRow ? pastBlanks : next;
  const whole = withoutLeader(shown);
  const texts = whole === '' ? [] : new Set([whole.split(GAP).at(-1) ?? whole, whole]);
  return [...texts].map((text) => ({ text, field, side: 'left' }));
}

function labelAfter(screen: ScreenView, field: Field, next: Field | undefined): Label {
  const shown = next?.protected ? textOnRow(screen, next, field.row) : '';
  const [phrase = ''] = shown.trim().split(GAP);
  return { text: withoutLeader(phrase), field, side: 'right' };
}

/** The protected phrase over the field's first or second cell. */
function labelAbove(screen: ScreenView, field: Field): Label {
  const row = field.row - 1;
  const phrases = [...(screen.rows[row] ?? '').matchAll(PHRASE)];
  const above = phrases.find(({ index, 0: text }) => index <= field.column + 1 && index + text.length > field.column);
  const isProtected = above && screen.fieldAt(row * screen.size.columns + above.index)?.protected;
  return { text: isProtected ? withoutLeader(above[0]) : '', field, side: 'above' };
}

/** The part of a field's text that lies on a row. */
function textOnRow({ size }: ScreenView, { address, text }: Field, row: number): string {
  const start = row * size.columns - address;
  return text.slice(Math.max(0, start), Math.max(0, start + size.columns));
}
