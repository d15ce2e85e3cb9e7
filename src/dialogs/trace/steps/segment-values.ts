// SSAs, keys and fields of database segments, as a person would write them.
import type { CodePage } from '../../../base/codec/code-page.ts';
import type { FieldDefinition } from '../../../base/gen/dbd/definition.ts';
import { outlineSsa } from '../../../db/dli/calls/ssa.ts';
import type { View, ViewNode } from '../../../db/dli/view/view.ts';
import { NAME_BYTES } from '../../../db/dli/view/view.ts';
import { decodeField, isNumeric } from '../../../db/fields/field-value.ts';
import { bytesOf, squeezed, textOf, valueIn } from '../cells.ts';
import { type Cells, HIDDEN } from '../dark/mask.ts';
import { fieldsOf } from './pcb-view.ts';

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

/** `COURSE(CODE=MATH)`, from the SSA's masked `cells`. What does not parse is left as it is, for it may be the fault. */
export function ssaText(ssa: Buffer, cells: Cells, view: View): string {
  const { codePage } = view;
  const { node, comparisons, end } = outlineSsa(view, ssa);
  const text = textOf(cells, codePage);
  let [shown, at] = [text.slice(0, NAME_BYTES).trim(), NAME_BYTES];
  for (const { field, operator, value, end } of comparisons) {
    const name = text.slice(field, operator).trim();
    const relation = squeezed(text.slice(operator, value)).replace(/^[A-Z]+$/, ' $& ');
    const definition = fieldsOf(node).find((each) => each.name === name);
    shown += text.slice(at, field) + name + relation;
    shown += fieldValue(definition, cells.slice(value, end), codePage) || "' '";
    at = end;
  }
  return shown + squeezed(text.slice(at, end));
}
