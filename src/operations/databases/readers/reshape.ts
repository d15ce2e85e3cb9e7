// Moves a segment's data from the layout of an unload to that of a changed DBD.

import type { CodePage } from '../../../base/codec/index.ts';
import { UserError } from '../../../base/errors/index.ts';
import { printable } from '../../../base/text/index.ts';
import { describeKey, fieldIn } from '../../../db/dli/index.ts';
import {
  bytesOfText,
  decodeField,
  emptyValue,
  encodeField,
  type FieldLayout,
  isNumeric,
  isSameFormat,
  overlap,
  SegmentFormat,
  widestFirst,
  withoutPadding,
} from '../../../db/fields/index.ts';

export interface ReshapeOptions {
  /** Allows the loss of segment types, fields and undescribed bytes that the DBD no longer has room for. */
  readonly discard?: boolean | undefined;
  /** Keeps every byte where it is, as IMS's reload does, and ignores fields and code page. */
  readonly byPosition?: boolean | undefined;
}

/** A field of the old layout and its successor. */
interface FieldMove {
  readonly from: FieldLayout;
  readonly to: FieldLayout;
}

/** Old bytes that belong to no field that survives: a dropped field's, or those that no FIELD describes. */
interface RunMove {
  readonly offset: number;
  bytes: number;
  /** How far they move. Undefined if the new layout has no room for them. */
  readonly shift: number | undefined;
  readonly dropped: FieldLayout | undefined;
}

type Extent = Pick<FieldLayout, 'offset' | 'bytes'>;

/** Returns the function that turns a segment of one layout into one of another. It refuses to lose anything. */
export function reshaper(from: SegmentFormat, to: SegmentFormat, options: ReshapeOptions): (data: Buffer) => Buffer {
  const shapeOf = (format: SegmentFormat): string => JSON.stringify([format.layout, format.codePage.name]);
  if (shapeOf(from) === shapeOf(to)) return (data) => data;
  const source = options.byPosition ? new SegmentFormat({ ...from.layout, fields: [] }, to.codePage) : from;
  const reshape = new Reshape(source, to, options);
  return (data) => reshape.apply(data);
}

class Reshape {
  readonly #fields: readonly FieldMove[];
  readonly #runs: readonly RunMove[];
  /** New fields that start at zero. */
  readonly #added: readonly FieldLayout[];
  /** Fields that were apart and now share bytes. */
  readonly #nowOverlapping: readonly FieldMove[];

  constructor(
    private readonly from: SegmentFormat,
    private readonly to: SegmentFormat,
    private readonly options: ReshapeOptions,
  ) {
    const moves = fieldMoves(from, to);
    this.#fields = moves;
    this.#runs = runMoves(from, to, moves);
    const isAdded = (field: FieldLayout): boolean => !moves.some((move) => overlap(move.to, field));
    this.#added = options.byPosition ? [] : to.fields.filter((field) => field.type !== 'C' && isAdded(field));
    this.#nowOverlapping = moves.filter((a) => moves.some((b) => overlap(a.to, b.to) && !overlap(a.from, b.from)));
  }

  apply(old: Buffer): Buffer {
    const { codePage } = this.to;
    const data = this.to.empty();
    let end = this.to.start;
    for (const run of this.#runs) end = Math.max(end, this.#moveRun(run, old, data));
    for (const field of this.#added) {
      const isBlank = withoutPadding(fieldIn(data, field, codePage), codePage.blank).length === 0;
      if (isBlank) this.to.write(data, field, emptyValue(field, codePage));
    }
    for (const move of this.#fields) end = Math.max(end, this.#moveField(move, old, data));
    for (const move of this.#nowOverlapping) this.#checkIntact(move, old, data);
    return this.to.finish(data, end);
  }

  /** Like `#moveField`, it returns where the bytes end in the new segment. */
  #moveRun({ offset, bytes: length, shift, dropped }: RunMove, old: Buffer, data: Buffer): number {
    const bytes = old.subarray(offset, offset + length);
    if (bytes.length === 0) return 0;
    const what = dropped ? dropped.name : `bytes ${offset + 1} to ${offset + bytes.length}`;
    if (shift !== undefined) return offset + shift + this.#recoded(bytes, what, dropped).copy(data, offset + shift);
    const { codePage } = this.from;
    const isZero = dropped && fieldIn(old, dropped, codePage).equals(emptyValue(dropped, codePage));
    if (this.options.discard || isZero || isBlankOrZero(bytes, codePage)) return 0;
    const remedy = 'To drop the data, add --discard. To keep every byte where it is, add --by-position';
    const value = describeKey(withoutPadding(bytes, codePage.blank), codePage);
    throw new UserError(`the new ${this.to.layout.name} has no place for ${what} of the old, ${value}. ${remedy}`);
  }

  #moveField(move: FieldMove, old: Buffer, data: Buffer): number {
    const { from, to } = move;
    if (from.offset >= old.length) return 0;
    const bytes = this.#converted(move, old);
    this.to.write(data, to, bytes);
    return to.offset + (isSameFormat(from, to) ? Math.min(from.bytes, old.length - from.offset) : bytes.length);
  }

  #converted(move: FieldMove, old: Buffer): Buffer {
    const { from } = move;
    const bytes = fieldIn(old, from, this.from.codePage);
    const isGroup = (): boolean => this.from.fields.some((part) => part.bytes < from.bytes && overlap(part, from));
    if (from.type === 'C' && this.from.codePage !== this.to.codePage && !isGroup()) this.#recoded(bytes, from.name);
    return convertField(move, bytes, this.from.codePage, this.to.codePage);
  }

  /** Only text can change its code page. Bytes with no type of their own count as text if they are printable. */
  #recoded(bytes: Buffer, what: string, field?: FieldLayout): Buffer {
    const { codePage } = this.from;
    if (codePage === this.to.codePage || (field && field.type !== 'C' && field.type !== 'Z')) return bytes;
    const text = codePage.decode(bytes);
    if (printable(text) === text || isBlankOrZero(bytes, codePage)) return bytesOfText(text, this.to.codePage, what);
    const remedy = 'Give such data a FIELD with its TYPE in the old code page, and unload again';
    throw new UserError(`${describeKey(bytes, codePage)} in ${what} of ${this.to.layout.name} is not text. ${remedy}`);
  }

  #checkIntact(move: FieldMove, old: Buffer, data: Buffer): void {
    const value = decodeField(move.to, this.#converted(move, old), this.to.codePage);
    if (value === undefined || this.to.holds(data, { field: move.to, value })) return;
    throw new UserError(`${move.to.name} of ${this.to.layout.name} now shares its bytes with a field of another value`);
  }
}

/** Fields pair by name. A dropped and an added field of the same place and format are one that was renamed. */
function fieldMoves(from: SegmentFormat, to: SegmentFormat): FieldMove[] {
  const pairs = (old: FieldLayout, field?: FieldLayout): FieldMove[] => (field ? [{ from: old, to: field }] : []);
  const named = from.fields.flatMap((old) => pairs(old, to.field(old.name)));
  const added = to.fields.filter(({ name }) => !from.field(name));
  const dropped = from.fields.filter(({ name }) => !to.field(name));
  const renamed = dropped.flatMap((old) => {
    const offset = old.offset + shiftAt(old.offset, named, from, to);
    const successor = added.find((field) => field.offset === offset && isSameFormat(field, old));
    return pairs(old, successor);
  });
  return widestFirst([...named, ...renamed], (move) => move.to);
}

/** The other bytes keep their distance from the field before them. */
function runMoves(from: SegmentFormat, to: SegmentFormat, moves: readonly FieldMove[]): RunMove[] {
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

const endOf = ({ offset, bytes }: Extent): number => offset + bytes;
const covers = (extent: Extent, offset: number): boolean => overlap(extent, { offset, bytes: 1 });

function shiftAt(offset: number, moves: readonly FieldMove[], from: SegmentFormat, to: SegmentFormat): number {
  const [before] = moves.filter((move) => endOf(move.from) <= offset).sort((a, b) => endOf(b.from) - endOf(a.from));
  return before ? endOf(before.to) - endOf(before.from) : to.start - from.start;
}

const hasValue = (field: FieldLayout): boolean => field.type === 'C' || isNumeric(field);

/** Whether bytes are all blanks or all zeros, so that dropping them loses nothing. */
function isBlankOrZero(bytes: Buffer, codePage: CodePage): boolean {
  return withoutPadding(bytes, codePage.blank).length === 0 || withoutPadding(bytes, 0).length === 0;
}

/** A field's value in its successor's format. Throws a UserError if that cannot hold all of it. */
function convertField({ from, to }: FieldMove, bytes: Buffer, oldPage: CodePage, newPage: CodePage): Buffer {
  const isInCharacters = from.type === 'C' || from.type === 'Z';
  if (isSameFormat(from, to) && (oldPage === newPage || !isInCharacters)) return bytes;
  if (!hasValue(from) || !hasValue(to)) return resized(from, to, bytes, oldPage);
  const value = decodeField(from, bytes, oldPage);
  const isUnset = value === undefined || (from.type === 'C' && to.type !== 'C');
  if (isUnset && isBlankOrZero(bytes, oldPage)) return emptyValue(to, newPage);
  if (value !== undefined) return encodeField(to, value, newPage);
  throw new UserError(`${from.name} holds ${describeKey(bytes, oldPage)}, which is not a number`);
}

function resized(from: FieldLayout, to: FieldLayout, bytes: Buffer, codePage: CodePage): Buffer {
  const isCut = !isBlankOrZero(bytes.subarray(to.bytes), codePage);
  if (from.bytes !== to.bytes && (isCut || isNumeric(from) || isNumeric(to))) {
    throw new UserError(`${from.name} holds ${describeKey(bytes, codePage)}, which cannot become ${to.bytes} bytes`);
  }
  const result = emptyValue(to, codePage);
  bytes.copy(result);
  return result;
}
