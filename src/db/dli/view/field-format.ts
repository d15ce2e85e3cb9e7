import type { CodePage } from '../../../base/codec/code-page.ts';
import type { FieldDefinition } from '../../../base/gen/dbd/definition.ts';
import { failWith } from '../status-error.ts';
import { emptyField, fieldIn } from '../storage/field-fill.ts';
import { type AreaFormat, LL_BYTES, type Part, padded, type Taken } from './area-format.ts';
import { convert } from './conversion.ts';
import type { ShownField } from './sensitive-fields.ts';

interface Change {
  readonly field: FieldDefinition;
  readonly value: Buffer;
}

const endOf = ({ offset, bytes }: Pick<FieldDefinition, 'offset' | 'bytes'>): number => offset + bytes;

/** The format of a segment with field sensitivity. It has a fixed length, and DL/I keeps any LL. */
export class FieldFormat implements AreaFormat {
  readonly #parts: readonly Part[];
  readonly #fields: readonly ShownField[];
  readonly #codePage: CodePage;
  readonly #length: number;
  readonly #showsKeys: boolean;

  constructor(parts: readonly Part[], fields: readonly ShownField[], codePage: CodePage) {
    this.#parts = parts;
    this.#fields = fields;
    this.#codePage = codePage;
    this.#length = Math.max(...fields.map(endOf));
    this.#showsKeys = parts[0]?.type.keyFields.every((key) => this.#covers(key)) ?? true;
  }

  show(parts: readonly Buffer[]): Buffer {
    const area = Buffer.alloc(this.#length, this.#codePage.blank);
    for (const field of this.#fields) area.set(this.#valueOf(field, parts), field.offset);
    return area;
  }

  take(given: Buffer, old?: readonly Buffer[]): Taken {
    if (!old && !this.#showsKeys) failWith('AM');
    const area = padded(given, this.#length, this.#codePage);
    const parts = this.#parts.map((part, i) => {
      const fields = this.#fields.filter((field) => field.stored?.part === i);
      if (i > 0 && fields.length === 0) return undefined;
      const changes = fields.flatMap((field) => this.#changeTo(field, area, old));
      return this.#applied(part, old?.[i], changes);
    });
    return { parts, length: this.#length };
  }

  #covers(key: FieldDefinition): boolean {
    const shown = this.#fields.flatMap(({ stored }) => (stored?.part === 0 ? [stored.field] : []));
    const bytes = Array.from({ length: key.bytes }, (_, i) => key.offset + i);
    return bytes.every((byte) => shown.some((field) => field.offset <= byte && byte < endOf(field)));
  }

  #valueOf(field: ShownField, parts: readonly Buffer[]): Buffer {
    const data = field.stored && parts[field.stored.part];
    if (!field.stored || !data) return field.initial;
    return convert(fieldIn(data, field.stored.field, this.#codePage), field.stored.field, field, this.#codePage);
  }

  /** A field that the program left alone is not converted back, which could change its sign. */
  #changeTo(field: ShownField, area: Buffer, old: readonly Buffer[] | undefined): Change[] {
    const value = area.subarray(field.offset, endOf(field));
    if (!field.stored || (old && value.equals(this.#valueOf(field, old)))) return [];
    if (old && !field.replaceable) failWith('DA');
    return [{ field: field.stored.field, value: convert(value, field, field.stored.field, this.#codePage) }];
  }

  #applied({ type, bytes }: Part, old: Buffer | undefined, changes: readonly Change[]): Buffer {
    const data = Buffer.alloc(bytes);
    for (const field of type.definition.fields) {
      if (!field.system) emptyField(field, this.#codePage).copy(data, field.offset);
    }
    old?.copy(data);
    for (const { field, value } of changes) value.copy(data, field.offset);
    if (!type.isVariable) return data;
    const length = Math.max(old?.length ?? LL_BYTES, ...changes.map(({ field }) => endOf(field)));
    data.writeUInt16BE(length);
    return data.subarray(0, length);
  }
}
