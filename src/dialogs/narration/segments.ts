// Looks up a call's PCB, and formats its SSAs, keys and fields as a person would write them.
import type { CodePage } from '../../base/codec/code-page.ts';
import type { FieldDefinition } from '../../base/gen/dbd/definition.ts';
import type { DbPcbDefinition, PcbDefinition } from '../../base/gen/psb/definition.ts';
import { outlineSsa } from '../../db/dli/calls/ssa.ts';
import { buildView } from '../../db/dli/view/build-view.ts';
import { NAME_BYTES, type View, type ViewNode } from '../../db/dli/view/view.ts';
import { decodeField, isNumeric } from '../../db/fields/field-value.ts';
import type { Libraries } from '../../dc/libraries/libraries.ts';
import { bytesOf, HIDDEN, type MaskedBytes, maskedText, maskedValue, squeezed } from './redaction.ts';

const views = new WeakMap<DbPcbDefinition, View>();

/** A program's PCB as its PSB defines it. The I/O PCB has no definition, and only a database PCB has a view. */
export interface ResolvedPcb {
  readonly definition?: PcbDefinition | undefined;
  readonly view?: View | undefined;
}

export function pcbOf({ programs }: Libraries, program: string, index: number): ResolvedPcb {
  const entry = programs.get(program);
  const definition = entry?.psb?.pcbs[index - 1];
  if (!entry || definition?.type !== 'DB') return { definition };
  const view = views.get(definition) ?? buildView(entry.catalog, definition);
  views.set(definition, view);
  return { definition, view };
}

export const nodeNamed = ({ view }: ResolvedPcb, name: string): ViewNode | undefined =>
  view?.nodes.find((node) => node.name === name);

/** The fields of the stored segment. For a concatenated segment, those of its first part. */
export const fieldsOf = (node: ViewNode | undefined): readonly FieldDefinition[] =>
  node?.route.shownAs.definition.fields.filter(({ system }) => !system) ?? [];

export function fieldValue(field: FieldDefinition | undefined, cells: MaskedBytes, codePage: CodePage): string {
  if (!field || !isNumeric(field) || cells.length !== field.bytes) return maskedValue(cells, codePage);
  const bytes = bytesOf(cells);
  return bytes ? (decodeField(field, bytes, codePage) ?? maskedValue(cells, codePage)) : HIDDEN.repeat(cells.length);
}

/** The key of each segment from the root down, as far as the key feedback goes. */
export function keysOf(node: ViewNode | undefined, feedback: MaskedBytes, codePage: CodePage): string[] {
  return (node?.path ?? []).map((each) => {
    const end = each.concatenatedKeyLength;
    const field = fieldsOf(each).find(({ sequence }) => sequence && each.route.kind !== 'secondary index');
    return fieldValue(field, feedback.slice(end - each.key.bytes, end), codePage);
  });
}

export const segmentNameIn = (ssa: Buffer, codePage: CodePage): string => codePage.decode(ssa, 0, NAME_BYTES).trim();

/** `COURSE(CODE=MATH)`, from the SSA's masked `cells`. Text that does not parse is kept, as it may be the bug. */
export function ssaText(ssa: Buffer, cells: MaskedBytes, view: View): string {
  const { codePage } = view;
  const { node, comparisons, end } = outlineSsa(view, ssa);
  const text = maskedText(cells, codePage);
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
