import { UserError } from '../../../base/errors/user-error.ts';
import { printable } from '../../../base/text/text.ts';
import { describeKey } from '../../../db/dli/bulk/describe.ts';
import { fieldIn } from '../../../db/dli/storage/read.ts';
import { bytesOfText, decodeField, emptyValue, withoutPadding } from '../../../db/fields/field-value.ts';
import { SegmentFormat } from '../../../db/fields/segment-format.ts';
import { type FieldLayout, isSameFormat, overlap } from '../stored/layout.ts';
import { convertField, isVacant } from './convert-field.ts';
import { type FieldMove, fieldMoves, type RunMove, runMoves } from './moves.ts';

export interface ReshapeOptions {
  /** Allows the loss of segment types, fields and undescribed bytes that the DBD no longer has room for. */
  readonly discard?: boolean | undefined;
  /** Keeps every byte where it is, as IMS's reload does, and pays no heed to fields or code page. */
  readonly byPosition?: boolean | undefined;
}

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
  readonly #crowded: readonly FieldMove[];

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
    this.#crowded = moves.filter((a) => moves.some((b) => overlap(a.to, b.to) && !overlap(a.from, b.from)));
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
    for (const move of this.#crowded) this.#checkIntact(move, old, data);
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
    if (this.options.discard || isZero || isVacant(bytes, codePage)) return 0;
    const cure = 'To drop the data, add --discard. To keep every byte where it is, add --by-position';
    const value = describeKey(withoutPadding(bytes, codePage.blank), codePage);
    throw new UserError(`the new ${this.to.layout.name} has no place for ${what} of the old, ${value}. ${cure}`);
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

  /** Only text can change its code page. Bytes with no type of their own are judged by their looks. */
  #recoded(bytes: Buffer, what: string, field?: FieldLayout): Buffer {
    const { codePage } = this.from;
    if (codePage === this.to.codePage || (field && field.type !== 'C' && field.type !== 'Z')) return bytes;
    const text = codePage.decode(bytes);
    if (printable(text) === text || isVacant(bytes, codePage)) return bytesOfText(text, this.to.codePage, what);
    const cure = 'Give such data a FIELD with its TYPE in the old code page, and unload again';
    throw new UserError(`${describeKey(bytes, codePage)} in ${what} of ${this.to.layout.name} is not text. ${cure}`);
  }

  #checkIntact(move: FieldMove, old: Buffer, data: Buffer): void {
    const value = decodeField(move.to, this.#converted(move, old), this.to.codePage);
    if (value === undefined || this.to.holds(data, { field: move.to, value })) return;
    throw new UserError(`${move.to.name} of ${this.to.layout.name} now shares its bytes with a field of another value`);
  }
}
