import { wrapped } from '../../../base/text/wrapped.ts';
import type { Look } from '../output/style.ts';
import { type Span, widthOf } from '../view/canvas.ts';

export type Line = readonly Span[];

export const paragraph = (text: string, width: number, look: Look): Line[] =>
  wrapped(text, Math.max(width, 1)).map((line) => [{ text: line, look }]);

/** Cuts what does not fit, and marks the cut. */
export function clipped(line: Line, width: number): Line {
  if (widthOf(line) <= width) return line;
  let room = width;
  return line.map((span) => {
    const fits = span.text.length < room;
    const text = fits || room <= 0 ? span.text.slice(0, Math.max(room, 0)) : `${span.text.slice(0, room - 1)}…`;
    room -= span.text.length;
    return { ...span, text };
  });
}

/** Puts `left` before the first of `lines`, and as many blanks before the others. */
export function hanging(left: Line, lines: readonly Line[], look: Look): Line[] {
  const indent = { text: ' '.repeat(widthOf(left)), look };
  return (lines.length > 0 ? lines : [[]]).map((line, i) => [...(i === 0 ? left : [indent]), ...line]);
}
