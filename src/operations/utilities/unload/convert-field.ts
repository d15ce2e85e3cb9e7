import type { CodePage } from '../../../base/codec/code-page.ts';
import { UserError } from '../../../base/errors/user-error.ts';
import { describeKey } from '../../../db/dli/bulk/describe.ts';
import { decodeField, emptyValue, encodeField, isNumeric, withoutPadding } from '../../../db/fields/field-value.ts';
import { type FieldLayout, isSameFormat } from '../stored/layout.ts';
import type { FieldMove } from './moves.ts';

const hasValue = (field: FieldLayout): boolean => field.type === 'C' || isNumeric(field);

/** Whether bytes are all blanks or all zeros, so that nothing goes with them. */
export function isVacant(bytes: Buffer, codePage: CodePage): boolean {
  return withoutPadding(bytes, codePage.blank).length === 0 || withoutPadding(bytes, 0).length === 0;
}

/** A field's value in its successor's format. Throws a UserError if that cannot hold all of it. */
export function convertField({ from, to }: FieldMove, bytes: Buffer, oldPage: CodePage, newPage: CodePage): Buffer {
  const isInCharacters = from.type === 'C' || from.type === 'Z';
  if (isSameFormat(from, to) && (oldPage === newPage || !isInCharacters)) return bytes;
  if (!hasValue(from) || !hasValue(to)) return resized(from, to, bytes, oldPage);
  const value = decodeField(from, bytes, oldPage);
  const isUnset = value === undefined || (from.type === 'C' && to.type !== 'C');
  if (isUnset && isVacant(bytes, oldPage)) return emptyValue(to, newPage);
  if (value === undefined) throw new UserError(`${from.name} holds ${describeKey(bytes, oldPage)}, which is no number`);
  return encodeField(to, value, newPage);
}

function resized(from: FieldLayout, to: FieldLayout, bytes: Buffer, codePage: CodePage): Buffer {
  const isCut = !isVacant(bytes.subarray(to.bytes), codePage);
  if (from.bytes !== to.bytes && (isCut || isNumeric(from) || isNumeric(to))) {
    throw new UserError(`${from.name} holds ${describeKey(bytes, codePage)}, which cannot become ${to.bytes} bytes`);
  }
  const result = emptyValue(to, codePage);
  bytes.copy(result);
  return result;
}
