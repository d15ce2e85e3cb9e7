import type { CodePage } from '../../../base/codec/code-page.ts';
import { encodePacked, encodeZoned } from '../../../base/codec/numbers.ts';
import type { FieldDefinition } from '../../../base/gen/dbd/definition.ts';

type Shape = Pick<FieldDefinition, 'type' | 'bytes'>;

/** What a field holds when nothing was put in it: blanks, or the zero of its type. */
export function emptyField({ type, bytes }: Shape, codePage: CodePage): Buffer {
  if (type === 'P') return encodePacked(0n, bytes) ?? Buffer.alloc(bytes);
  if (type === 'Z') return encodeZoned(0n, bytes, codePage, true) ?? Buffer.alloc(bytes);
  return Buffer.alloc(bytes, type === 'C' ? codePage.blank : 0);
}

/** A field's bytes. Whatever lies past the end of a variable-length segment reads as empty. */
export function fieldIn(data: Buffer, field: Shape & { readonly offset: number }, codePage: CodePage): Buffer {
  const present = data.subarray(field.offset, field.offset + field.bytes);
  if (present.length === field.bytes) return present;
  const filled = emptyField(field, codePage);
  filled.set(present);
  return filled;
}
