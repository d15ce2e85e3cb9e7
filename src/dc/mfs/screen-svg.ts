import { escaped } from '../../base/text/markup.ts';
import { type Colour, OUTLINE } from '../terminal/attributes.ts';
import { type Run, runsOf, type ScreenImage } from './screen-runs.ts';

const INKS: Readonly<Record<Colour, string>> = {
  blue: '#5f87ff',
  red: '#ff5f5f',
  pink: '#ff87ff',
  green: '#00d75f',
  turquoise: '#00ffff',
  yellow: '#ffff5f',
  white: '#ffffff',
};
const PAPER = '#000000';
const FONT = `font-family="ui-monospace,Menlo,Consolas,'DejaVu Sans Mono',monospace" font-size="15"`;
const CELL = { width: 9, height: 19, baseline: 14 } as const;
const MARGIN = 12;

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
    `<rect ${extent} rx="6" fill="${PAPER}"/>`,
    ...runsOf(screen).flat().flatMap(drawRun),
    `<rect ${cursorBox} fill="${INKS.white}" fill-opacity="0.5"/>`,
    '</svg>\n',
  ].join('\n');
}

function box(row: number, column: number, length: number): string {
  return `x="${left(column)}" y="${top(row)}" width="${length * CELL.width}" height="${CELL.height}"`;
}

function drawRun(run: Run): string[] {
  const { row, column, text, look } = run;
  const ink = INKS[look.colour];
  const isReversed = look.highlight === 'reverse';
  const paper = isReversed ? ink : look.background && INKS[look.background];
  const lines = linesRound(run);
  return [
    ...(paper ? [`<rect ${box(row, column, text.length)} fill="${paper}"/>`] : []),
    ...drawText(run, isReversed ? PAPER : ink),
    ...(lines ? [`<path d="${lines}" stroke="${ink}" shape-rendering="crispEdges"/>`] : []),
  ];
}

/** Text is placed afresh after each gap and stretched to its cells, so that columns line up in any font. */
function drawText({ row, column, text, look }: Run, ink: string): string[] {
  const weight = look.intensity === 'bright' ? ' font-weight="bold"' : '';
  return [...text.matchAll(/\S+(?: \S+)*/g)].map(({ 0: words, index }) => {
    const place = `x="${left(column + index)}" y="${top(row) + CELL.baseline}"`;
    return `<text ${place} textLength="${words.length * CELL.width}" fill="${ink}"${weight}>${escaped(words)}</text>`;
  });
}

/** The path of an underline and of field outlining. */
function linesRound({ row, column, text, look }: Run): string {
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
