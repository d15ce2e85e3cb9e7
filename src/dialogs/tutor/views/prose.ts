import type { FieldAttributes } from '../../../dc/terminal/index.ts';
import { STYLE } from '../../panels/index.ts';

/** Words of one style. The blank between two runs holds the second one's attribute. */
export interface StyledText {
  readonly text: string;
  readonly style: FieldAttributes;
}

export type StyledRow = readonly StyledText[];

const WIDTH = 77;
const MARKED = /(\*[^*\s][^*]*\*|`[^`]+`)/;
const BULLET = '- ';
const ROWFUL = new RegExp(`.{1,${WIDTH}}`, 'g');

export const plainRow = (text: string, style: FieldAttributes = STYLE.plain): StyledRow => [{ text, style }];

export const unmarked = (text: string): string =>
  text.replace(new RegExp(MARKED, 'g'), (marked) => marked.slice(1, -1));

/** The *terms* that some text introduces. */
export function termsIn(text: string): string[] {
  return text.split(MARKED).flatMap((part, i) => (i % 2 === 1 && part.startsWith('*') ? [part.slice(1, -1)] : []));
}

/** Paragraphs and `- ` items are rewrapped. A line that starts with a blank is kept as it is. */
export function layOut(lines: readonly string[]): StyledRow[] {
  const blocks: string[] = [];
  for (const line of lines) {
    const continues = /^\S/.test(blocks.at(-1) ?? '') && /^\S/.test(line) && !line.startsWith(BULLET);
    blocks.push(continues ? `${blocks.pop()} ${line}` : line);
  }
  return blocks.flatMap((block) => (/^\S/.test(block) ? paragraph(block) : [plainRow(block, STYLE.value)]));
}

export function paragraph(text: string, style: FieldAttributes = STYLE.plain): StyledRow[] {
  const indent = text.startsWith(BULLET) ? ' '.repeat(BULLET.length) : '';
  const rows: StyledText[][] = [];
  let width = WIDTH;
  for (const word of wordsOf(text, style)) {
    const isFull = width + 1 + word.text.length > WIDTH;
    const placed = isFull && rows.length > 0 ? { ...word, text: indent + word.text } : word;
    if (isFull) rows.push([]);
    width = (isFull ? 0 : width + 1) + placed.text.length;
    append(rows.at(-1) ?? [], placed);
  }
  return rows;
}

function append(row: StyledText[], word: StyledText): void {
  const last = row.at(-1);
  if (last?.style === word.style) row.splice(-1, 1, { ...last, text: `${last.text} ${word.text}` });
  else row.push(word);
}

/** An attribute takes a cell, so punctuation next to a marked word shares its style. */
function wordsOf(text: string, plain: FieldAttributes): StyledText[] {
  const words: StyledText[][] = [[]];
  for (const piece of text.split(MARKED).flatMap((part, i) => piecesOf(part, i % 2 === 1, plain))) {
    if (piece.text.trim()) words.at(-1)?.push(piece);
    else words.push([]);
  }
  return words.flatMap((pieces) => {
    const style = pieces.find((piece) => piece.style !== plain)?.style ?? plain;
    const word = pieces.map((piece) => piece.text).join('');
    return (word.match(ROWFUL) ?? []).map((cut) => ({ text: cut, style }));
  });
}

/** Words and the blanks between them. Text in backticks, which the learner is to type, is not split. */
function piecesOf(part: string, isMarked: boolean, plain: FieldAttributes): StyledText[] {
  if (isMarked && part.startsWith('`')) return [{ text: part.slice(1, -1), style: STYLE.value }];
  const texts = (isMarked ? part.slice(1, -1) : part).match(/\S+|\s+/g) ?? [];
  return texts.map((text) => ({ text, style: isMarked ? STYLE.bright : plain }));
}
