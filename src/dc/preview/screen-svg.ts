// Draws a screen as SVG.

import { escaped } from '../../base/text/index.ts';
import { type Appearance, type Cell, type Colour, OUTLINE, type Position, type ScreenView } from '../terminal/index.ts';

const COLOURS: Readonly<Record<Colour, string>> = {
  blue: '#5f87ff',
  red: '#ff5f5f',
  pink: '#ff87ff',
  green: '#00d75f',
  turquoise: '#00ffff',
  yellow: '#ffff5f',
  white: '#ffffff',
};
const BACKGROUND = '#000000';
const FONT = `font-family="ui-monospace,Menlo,Consolas,'DejaVu Sans Mono',monospace" font-size="15"`;
const CELL = { width: 9, height: 19, baseline: 14 } as const;
const MARGIN = 12;

/** Neighbouring cells of one row that look alike. Rows and columns count from 0. */
interface RowRun extends Position {
  text: string;
  readonly look: Appearance;
}

/** As much of a screen as a picture of it needs. */
export type ScreenImage = Pick<ScreenView, 'size' | 'cells' | 'cursor'>;

const VISIBLE_ATTRIBUTES = ['colour', 'background', 'highlight', 'outlining', 'intensity'] as const;

const left = (column: number): number => MARGIN + column * CELL.width;
const top = (row: number): number => MARGIN + row * CELL.height;

/** A screen in the colours of a 3279, as one SVG element with no ids or styles, so that a page may hold many. */
export function screenSvg(screen: ScreenImage, title = '3270 screen'): string {
  const { size, cursor } = screen;
  const width = left(size.columns) + MARGIN;
  const height = top(size.rows) + MARGIN;
  const cursorBox = box(cursor.row, cursor.column, 1);
  const extent = `width="${width}" height="${height}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${extent} viewBox="0 0 ${width} ${height}" role="img" ${FONT}>`,
    `<title>${escaped(title)}</title>`,
    `<rect ${extent} rx="6" fill="${BACKGROUND}"/>`,
    ...runsOf(screen).flat().flatMap(drawRun),
    `<rect ${cursorBox} fill="${COLOURS.white}" fill-opacity="0.5"/>`,
    '</svg>\n',
  ].join('\n');
}

function box(row: number, column: number, length: number): string {
  return `x="${left(column)}" y="${top(row)}" width="${length * CELL.width}" height="${CELL.height}"`;
}

function drawRun(run: RowRun): string[] {
  const { row, column, text, look } = run;
  const foreground = COLOURS[look.colour];
  const isReversed = look.highlight === 'reverse';
  const background = isReversed ? foreground : look.background && COLOURS[look.background];
  const lines = outlinePath(run);
  return [
    ...(background ? [`<rect ${box(row, column, text.length)} fill="${background}"/>`] : []),
    ...drawText(run, isReversed ? BACKGROUND : foreground),
    ...(lines ? [`<path d="${lines}" stroke="${foreground}" shape-rendering="crispEdges"/>`] : []),
  ];
}

/** Text is positioned again after each gap and stretched to its cells, so that columns line up in any font. */
function drawText({ row, column, text, look }: RowRun, foreground: string): string[] {
  const weight = look.intensity === 'bright' ? ' font-weight="bold"' : '';
  return [...text.matchAll(/\S+(?: \S+)*/g)].map(({ 0: words, index }) => {
    const place = `x="${left(column + index)}" y="${top(row) + CELL.baseline}"`;
    const length = words.length * CELL.width;
    return `<text ${place} textLength="${length}" fill="${foreground}"${weight}>${escaped(words)}</text>`;
  });
}

/** The path of an underline and of field outlining. */
function outlinePath({ row, column, text, look }: RowRun): string {
  const [x, y, width] = [left(column), top(row), text.length * CELL.width];
  const sides: readonly (readonly [boolean | number, string])[] = [
    [look.highlight === 'underline', `M${x} ${y + CELL.baseline + 3}h${width}`],
    [look.outlining & OUTLINE.over, `M${x} ${y}h${width}`],
    [look.outlining & OUTLINE.under, `M${x} ${y + CELL.height}h${width}`],
    [look.outlining & OUTLINE.left, `M${x} ${y}v${CELL.height}`],
    [look.outlining & OUTLINE.right, `M${x + width} ${y}v${CELL.height}`],
  ];
  return sides.map(([isDrawn, path]) => (isDrawn ? path : '')).join('');
}

/** The runs of each row, which together cover it. */
export function runsOf({ size, cells }: ScreenImage): RowRun[][] {
  return Array.from({ length: size.rows }, (_, row) =>
    runsOfRow(row, cells.slice(row * size.columns, (row + 1) * size.columns)),
  );
}

function runsOfRow(row: number, cells: readonly Cell[]): RowRun[] {
  const runs: RowRun[] = [];
  for (const [column, { character, look, isAttribute }] of cells.entries()) {
    const last = runs.at(-1);
    if (last && !isAttribute && VISIBLE_ATTRIBUTES.every((name) => last.look[name] === look[name]))
      last.text += character;
    else runs.push({ row, column, text: character, look: isAttribute ? { ...look, outlining: 0 } : look });
  }
  return runs;
}
