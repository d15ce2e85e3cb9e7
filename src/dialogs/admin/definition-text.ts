// A database's hierarchy and a PCB's options, as IMF and the workbench show them.
import { TEXT_WIDTH } from '../panels/index.ts';

export interface HierarchyNode {
  readonly name: string;
  /** Undefined for the root. A parent comes before its children. */
  readonly parent: string | undefined;
}

interface DiagramNode {
  readonly label: string;
  readonly children: DiagramNode[];
}

/** A drawing, and the column of its top label's middle. */
interface Drawing {
  readonly lines: readonly string[];
  readonly width: number;
  readonly middle: number;
}

const GAP = 2;

/** Draws a hierarchy from the top down, as IMS's manuals do. The `marked` segment is in angle brackets. */
export function hierarchyDiagram(hierarchy: readonly HierarchyNode[], marked?: string): string[] {
  const nodes = new Map<string | undefined, DiagramNode>();
  for (const { name, parent } of hierarchy) {
    const node = { label: name === marked ? `<${name}>` : name, children: [] };
    if (parent !== undefined) nodes.get(parent)?.children.push(node);
    if (!nodes.has(name)) nodes.set(name, node);
  }
  const root = nodes.get(hierarchy[0]?.name);
  if (!root) return [];
  const { lines, width } = draw(root);
  const margin = ' '.repeat(Math.max(0, Math.floor((TEXT_WIDTH - width) / 2)));
  return lines.map((line) => (margin + line).trimEnd());
}

function draw({ label, children }: DiagramNode): Drawing {
  const half = Math.floor((label.length - 1) / 2);
  if (children.length === 0) return { lines: [label], width: label.length, middle: half };
  const blocks = children.map(draw);
  const middles = blocks.map(({ middle }, i) =>
    blocks.slice(0, i).reduce((sum, { width }) => sum + width + GAP, middle),
  );
  const [first = 0, last = 0] = [middles[0], middles.at(-1)];
  // Over the middle child, if there is one, so that the lines above and below meet.
  const middle = middles[(middles.length - 1) / 2] ?? Math.floor((first + last) / 2);
  const joint = (column: number): string => (column === middle || middles.includes(column) ? '+' : '-');
  const bar = first === last ? '|' : Array.from({ length: last - first + 1 }, (_, i) => joint(first + i)).join('');
  const below = Array.from({ length: Math.max(...blocks.map(({ lines }) => lines.length)) }, (_, row) =>
    blocks.map(({ lines, width }) => (lines[row] ?? '').padEnd(width)).join(' '.repeat(GAP)),
  );
  const shift = Math.max(0, half - middle);
  const shifted = [' '.repeat(first) + bar, ...below].map((line) => ' '.repeat(shift) + line);
  const lines = [' '.repeat(middle + shift - half) + label, ...shifted];
  return { lines, width: Math.max(...lines.map(({ length }) => length)), middle: middle + shift };
}

/** A PCB's PROCOPT, and after a plus sign the options that only its SENSEGs have, as in G+I. */
export function procoptText(procopt: string, ofSegments: readonly string[]): string {
  const own = procopt.replace('A', 'AGIRD');
  const added = new Set([...ofSegments.join('')].filter((option) => !own.includes(option)));
  return added.size > 0 ? `${procopt}+${[...added].join('')}` : procopt;
}
