import { type SegmentFormat, widestFirst } from '../../../db/fields/segment-format.ts';
import { type FieldLayout, isSameFormat, overlap } from '../stored/layout.ts';

/** A field of the old layout and its successor. */
export interface FieldMove {
  readonly from: FieldLayout;
  readonly to: FieldLayout;
}

/** Old bytes that belong to no field that survives: a dropped field's, or those that no FIELD describes. */
export interface RunMove {
  readonly offset: number;
  bytes: number;
  /** How far they move. Undefined if the new layout has no room for them. */
  readonly shift: number | undefined;
  readonly dropped: FieldLayout | undefined;
}

/** Fields pair by name. A dropped and an added field of the same place and format are one that was renamed. */
export function fieldMoves(from: SegmentFormat, to: SegmentFormat): FieldMove[] {
  const named = from.fields.flatMap((old) => pairs(old, to.field(old.name)));
  const added = to.fields.filter(({ name }) => !from.field(name));
  const renamed = from.fields
    .filter(({ name }) => !to.field(name))
    .flatMap((old) => {
      const offset = old.offset + shiftAt(old.offset, named, from, to);
      const successor = added.find((field) => field.offset === offset && isSameFormat(field, old));
      return pairs(old, successor);
    });
  return widestFirst([...named, ...renamed], (move) => move.to);
}

const pairs = (from: FieldLayout, to: FieldLayout | undefined): FieldMove[] => (to ? [{ from, to }] : []);

/** The other bytes keep their distance from the field before them. */
export function runMoves(from: SegmentFormat, to: SegmentFormat, moves: readonly FieldMove[]): RunMove[] {
  const runs: RunMove[] = [];
  for (let offset = from.start; offset < from.layout.bytes; offset++) {
    if (moves.some((move) => covers(move.from, offset))) continue;
    const dropped = from.fields.find((field) => covers(field, offset));
    const distance = shiftAt(offset, moves, from, to);
    const target = offset + distance;
    // A new field may describe bytes that had no name, but it does not inherit a dropped field's value.
    const isTaken = (dropped ? to.fields : moves.map((move) => move.to)).some((field) => covers(field, target));
    const isUsed = runs.some((run) => run.shift !== undefined && covers(run, target - run.shift));
    const shift = isTaken || isUsed || target >= to.layout.bytes ? undefined : distance;
    const last = runs.at(-1);
    if (last && endOf(last) === offset && last.shift === shift && last.dropped === dropped) last.bytes++;
    else runs.push({ offset, bytes: 1, shift, dropped });
  }
  return runs;
}

type Extent = Pick<FieldLayout, 'offset' | 'bytes'>;

const endOf = ({ offset, bytes }: Extent): number => offset + bytes;
const covers = (extent: Extent, offset: number): boolean => overlap(extent, { offset, bytes: 1 });

function shiftAt(offset: number, moves: readonly FieldMove[], from: SegmentFormat, to: SegmentFormat): number {
  const [before] = moves.filter((move) => endOf(move.from) <= offset).sort((a, b) => endOf(b.from) - endOf(a.from));
  return before ? endOf(before.to) - endOf(before.from) : to.start - from.start;
}
