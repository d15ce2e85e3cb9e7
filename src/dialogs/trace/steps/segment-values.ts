// SSAs, keys and fields of database segments, as a person would write them.
import type { CodePage } from '../../../base/codec/code-page.ts';
import type { FieldDefinition } from '../../../base/gen/dbd/definition.ts';
import { NAME_BYTES } from '../../../db/dli/view/name-table.ts';
import type { ViewNode } from '../../../db/dli/view/view.ts';
import { decodeField, isNumeric } from '../../../db/fields/field-value.ts';
import { bytesOf, squeezed, textOf, valueIn } from '../cells.ts';
import { type Cells, HIDDEN } from '../dark/mask.ts';
import { fieldsOf, type KnownPcb, nodeNamed } from './pcb-view.ts';

const OPERATOR_BYTES = 2;

export function fieldValue(field: FieldDefinition | undefined, cells: Cells, codePage: CodePage): string {
  if (!field || !isNumeric(field) || cells.length !== field.bytes) return valueIn(cells, codePage);
  const bytes = bytesOf(cells);
  return bytes ? (decodeField(field, bytes, codePage) ?? valueIn(cells, codePage)) : HIDDEN.repeat(cells.length);
}

/** The key of each segment from the root down, as far as the key feedback goes. */
export function keysOf(node: ViewNode | undefined, feedback: Cells, codePage: CodePage): string[] {
  return (node?.path ?? []).map((each) => {
    const end = each.concatenatedKeyLength;
    const field = fieldsOf(each).find(({ sequence }) => sequence && each.route.kind !== 'secondary index');
    return fieldValue(field, feedback.slice(end - each.key.bytes, end), codePage);
  });
}

export const segmentNameIn = (ssa: Buffer, codePage: CodePage): string => codePage.decode(ssa, 0, NAME_BYTES).trim();

/** `COURSE(CODE=MATH)`. What does not parse is left as it is, for it may be the fault. */
export function ssaText(cells: Cells, pcb: KnownPcb, codePage: CodePage): string {
  const text = textOf(cells, codePage);
  const name = text.slice(0, NAME_BYTES).trim();
  const [, codes = '', bracket] = /^(\*[^ (]*)?(\()?/.exec(text.slice(NAME_BYTES)) ?? [];
  let [shown, at] = [name + codes, NAME_BYTES + codes.length];
  if (!bracket) return shown;
  const node = nodeNamed(pcb, name);
  while (at < text.length && text.charAt(at) !== ')') {
    const [nameEnd, start] = [at + 1 + NAME_BYTES, at + 1 + NAME_BYTES + OPERATOR_BYTES];
    const fieldName = text.slice(at + 1, nameEnd).trim();
    const field = node?.fields.at(codePage.encode(fieldName, NAME_BYTES), 0);
    if (!field) return shown + squeezed(text.slice(at));
    const definition = fieldsOf(node).find((each) => each.name === fieldName);
    const operator = text
      .slice(nameEnd, start)
      .trim()
      .replace(/^[A-Z]+$/, ' $& ');
    const value = fieldValue(definition, cells.slice(start, start + field.bytes), codePage);
    shown += text.charAt(at) + fieldName + operator + (value || "' '");
    at = start + field.bytes;
  }
  return shown + text.charAt(at);
}
