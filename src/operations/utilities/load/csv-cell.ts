import { UserError } from '../../../base/errors/user-error.ts';
import { isNumeric, quote } from '../../../db/fields/field-value.ts';
import type { FieldLayout } from '../stored/layout.ts';

/** How a spreadsheet is made to keep leading zeros. */
const TEXT_FORMULA = /^="([^"]*)"$/;
const ONE_GROUP_OR_FRACTION = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const EXPONENT_FORM = /^-?\d(?:[.,]\d+)?E[+-]\d\d$/;
const DECIMAL_COMMA = /^[+-]?\d+,\d+$/;

/** A cell as a field's value. Throws a UserError for a number that could be read in two ways. */
export function cellValue(cell: string, field: FieldLayout, delimiter: string): string {
  const text = TEXT_FORMULA.exec(cell)?.[1] ?? cell;
  if (EXPONENT_FORM.test(text)) {
    const cure = 'Format the column as text, or as a number with all its digits';
    throw new UserError(`${field.name} ${quote(text)} is a number that a spreadsheet may have rounded. ${cure}`);
  }
  if (!isNumeric(field)) return text;
  const number = text.trim().replace('−', '-');
  const isPlainFraction = delimiter === ',' && number.includes('.') && (field.scale ?? 0) >= 3;
  if (ONE_GROUP_OR_FRACTION.test(number) && !isPlainFraction) {
    const cure = 'Save the numbers without thousands separators, and with commas between columns';
    throw new UserError(`${field.name} ${quote(text)} could have a decimal mark or a thousands separator. ${cure}`);
  }
  return DECIMAL_COMMA.test(number) ? number.replace(',', '.') : number;
}
