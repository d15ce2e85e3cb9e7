import type { CodePage } from '../../../base/codec/code-page.ts';
import { UserError } from '../../../base/errors/user-error.ts';
import type { FieldDefinition, FieldType } from '../../../base/gen/dbd/definition.ts';
import type { SensitiveField, SensitiveSegment } from '../../../base/gen/psb/definition.ts';
import { emptyField } from '../storage/field-fill.ts';
import type { Part } from './area-format.ts';
import { encodeValue, type FieldShape } from './conversion.ts';

/** A SENFLD or VIRFLD, resolved: its shape and offset are those in the I/O area. */
export interface ShownField extends FieldShape {
  readonly name: string;
  readonly offset: number;
  readonly replaceable: boolean;
  /** Undefined for a VIRFLD. */
  readonly stored: StoredField | undefined;
  /** What a VIRFLD shows. */
  readonly initial: Buffer;
}

interface StoredField {
  /** An index into the segment's parts. */
  readonly part: number;
  readonly field: FieldDefinition;
}

const IMPLIED_BYTES: Partial<Record<FieldType, number>> = { H: 2, F: 4, E: 4, D: 8, L: 16 };

export function resolveFields(segment: SensitiveSegment, parts: readonly Part[], codePage: CodePage): ShownField[] {
  const fields: ShownField[] = [];
  for (const field of segment.fields) {
    const stored = field.virtual ? undefined : storedField(segment, field.name, parts);
    const shape = shapeOf(field, stored?.field);
    const initial = field.value === undefined ? emptyField(shape, codePage) : encodeValue(field.value, shape, codePage);
    if (!initial) throw new UserError(`the VALUE of VIRFLD ${field.name} does not suit its type and length`);
    const { name, replaceable } = field;
    fields.push({ ...shape, name, offset: offsetOf(field, fields), replaceable, stored, initial });
  }
  return fields;
}

function storedField(segment: SensitiveSegment, name: string, parts: readonly Part[]): StoredField {
  for (const [part, { type }] of parts.entries()) {
    const field = type.definition.fields.find((candidate) => candidate.name === name && !candidate.system);
    if (field) return { part, field };
  }
  throw new UserError(`SENFLD ${name} is not a field of segment ${segment.name}`);
}

function shapeOf(field: SensitiveField, stored: FieldDefinition | undefined): FieldShape {
  const type = field.type ?? stored?.type ?? 'C';
  const bytes = field.bytes ?? (type === stored?.type ? stored.bytes : (IMPLIED_BYTES[type] ?? stored?.bytes));
  if (!bytes) throw new UserError(`VIRFLD ${field.name} needs BYTES`);
  return { type, bytes };
}

function offsetOf({ name, offset }: SensitiveField, earlier: readonly ShownField[]): number {
  if (typeof offset === 'number') return offset;
  const previous = earlier.at(-1);
  if (offset === undefined) return previous ? previous.offset + previous.bytes : 0;
  const named = earlier.find((field) => field.name === offset);
  if (!named) throw new UserError(`field ${name} starts at ${offset}, which is not an earlier field of its SENSEG`);
  return named.offset;
}
