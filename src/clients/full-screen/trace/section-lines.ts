// Lays out the trace's text, tables, dumps, trees and source as lines.

import type { CodePage } from '../../../base/codec/index.ts';
import { paddedCells, wrapped } from '../../../base/text/index.ts';
import type { MaskedBytes, TraceSection, TreeNode } from '../../../dialogs/narration/index.ts';
import { excerptAt, maskedHex, maskedText } from '../../../dialogs/narration/index.ts';
import { type Style, THEME } from '../output/style.ts';
import { type Line, widthOf } from '../view/canvas.ts';

/** Room for sixteen bytes, or for most of a card. */
const WIDE = 60;
const WORD_BYTES = 4;
const OFFSET_DIGITS = 4;

const NODE_STYLES = { target: THEME.selected, path: THEME.traceCall, other: THEME.panelMuted } as const;

export function sectionLines(sections: readonly TraceSection[], width: number): Line[] {
  return sections
    .flatMap((section) => [[], ...paragraph(section.title, width, THEME.panelHeading), ...bodyOf(section, width)])
    .slice(1);
}

function bodyOf(section: TraceSection, width: number): Line[] {
  switch (section.kind) {
    case 'text':
      return section.lines.flatMap((line) => paragraph(line, width, THEME.panel));
    case 'table':
      return styledTable(section, width);
    case 'bytes':
      return dumpLines(section.cells, section.codePage, width);
    case 'tree':
      return section.nodes.filter(({ parent }) => !parent).flatMap((root) => treeLines(section.nodes, root, '', ''));
    case 'source':
      return sourceLines(section, width);
  }
}

/** The last column wraps. */
function styledTable({ headings, rows }: TraceSection & { kind: 'table' }, width: number): Line[] {
  const all = headings ? [headings, ...rows] : rows;
  const padded = paddedCells(all.map((row) => [...row.slice(0, -1), '']));
  return all.flatMap((row, r) => {
    const isHeading = row === headings;
    const left = (padded[r] ?? []).map((text, i) => ({
      text,
      style: i === 0 && !isHeading ? THEME.panelKeyName : THEME.panelMuted,
    }));
    const room = width - widthOf(left);
    return beside([left], paragraph(row.at(-1) ?? '', room, isHeading ? THEME.panelMuted : THEME.panel));
  });
}

/** Offsets are decimal, as the tables give them. */
function dumpLines(cells: MaskedBytes, codePage: CodePage, width: number): Line[] {
  const words = width >= WIDE ? 4 : 1;
  const across = words * WORD_BYTES;
  return Array.from({ length: Math.ceil(cells.length / across) }, (_, row) => {
    const some = cells.slice(row * across, (row + 1) * across);
    const hex = maskedHex(some).replace(/.{8}/g, '$& ');
    return [
      { text: `${String(row * across).padStart(OFFSET_DIGITS)}  `, style: THEME.panelMuted },
      { text: hex.padEnd(words * (2 * WORD_BYTES + 1) + 1), style: THEME.panel },
      { text: maskedText(some, codePage), style: THEME.traceSync },
    ];
  });
}

function treeLines(nodes: readonly TreeNode[], node: TreeNode, lead: string, leadBelow: string): Line[] {
  const { name, role, key } = node;
  const children = nodes.filter(({ parent }) => parent === name);
  const own: Line = [
    { text: lead, style: THEME.panelMuted },
    { text: ` ${name} `, style: NODE_STYLES[role] },
    { text: key ? ` ${key}` : '', style: THEME.panel },
    { text: role === 'target' ? '  ◄ this call' : '', style: THEME.panelKeyName },
  ];
  const below = children.flatMap((child) => {
    const isLast = child === children.at(-1);
    return treeLines(nodes, child, `${leadBelow} ${isLast ? '└' : '├'}─`, `${leadBelow} ${isLast ? ' ' : '│'} `);
  });
  return [own, ...below];
}

/** A narrow pane shows only the statement itself, wrapped, without line numbers. */
function sourceLines({ at }: TraceSection & { kind: 'source' }, width: number): Line[] {
  const { place, lines } = excerptAt(at);
  const shown = lines.flatMap(({ number, text, isOwn }): Line[] => {
    const style = isOwn ? THEME.traceCall : THEME.panelMuted;
    if (width < WIDE) return isOwn ? wrappedStatement(text, width).map((part) => [{ text: part, style }]) : [];
    const margin = { text: `${String(number).padStart(3)}${isOwn ? '►' : ' '}`, style: THEME.panelMuted };
    return [[margin, { text, style }]];
  });
  return [...paragraph(place, width, THEME.panelKeyName), ...shown];
}

/** Breaks a statement between its operands. */
function wrappedStatement(text: string, width: number): string[] {
  const spaced = text.replace(/ +/g, ' ').replace(/,(?=\w+=)/g, ', ');
  return wrapped(spaced, width).map((line) => line.replace(/, (?=\w+=)/g, ','));
}

export const paragraph = (text: string, width: number, style: Style): Line[] =>
  wrapped(text, Math.max(width, 1)).map((line) => [{ text: line, style }]);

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

/** Two columns of lines. The lines on the left must be of one width. */
export function beside(left: readonly Line[], right: readonly Line[]): Line[] {
  const blank = [{ text: ' '.repeat(widthOf(left[0] ?? [])), style: THEME.panel }];
  const length = Math.max(left.length, right.length);
  return Array.from({ length }, (_, i) => [...(left[i] ?? blank), ...(right[i] ?? [])]);
}
