import { commaSeparated, isBracketed } from '../../../base/cards/nesting.ts';
import { KEYWORD } from '../../../base/cards/parse-operands.ts';

/** A statement as IMF edits it. It knows every operand as text, so it loses none that it does not understand. */
export interface Macro {
  readonly label: string;
  readonly operation: string;
  /** As written, such as `BYTES=(40,10)`. */
  readonly operands: readonly string[];
  /** The comments and listing statements above it. */
  readonly lead: readonly string[];
  /** Its lines in the source, until it is changed. */
  readonly cards?: readonly string[] | undefined;
  /** What stood after the operands on those lines. */
  readonly remarks?: readonly string[] | undefined;
}

/** One item needs no brackets. */
const LONE_ITEM = /^\(+([^(),]*)\)+$/;

export function newMacro(operation: string, ...operands: readonly string[]): Macro {
  return { label: '', operation, operands, lead: [] };
}

/** A changed statement is laid out afresh, and its remarks become comments above it. */
export function changed(macro: Macro, change: Partial<Pick<Macro, 'label' | 'operands'>>): Macro {
  const { label = macro.label, operands = macro.operands } = change;
  if (label === macro.label && operands.join() === macro.operands.join()) return macro;
  const lead = [...macro.lead, ...(macro.remarks ?? []).map((remark) => `* ${remark}`)];
  return { label, operation: macro.operation, operands, lead };
}

export function keywordOf(operand: string): string | undefined {
  return KEYWORD.exec(operand)?.[1]?.toUpperCase();
}

/** A path is a keyword and then item numbers: `PARENT.2.1` is X in `PARENT=((A),(X,P,B))`. Empty if there is none. */
export function operandAt(macro: Macro | undefined, path: string): string {
  const [keyword = '', ...items] = path.split('.');
  const value = macro?.operands.find((operand) => keywordOf(operand) === keyword)?.slice(keyword.length + 1) ?? '';
  const found = items.reduce((text, item) => itemsOf(text)[Number(item) - 1] ?? '', value);
  return found.includes("'") ? found : found.toUpperCase();
}

/** An empty value removes the operand, or leaves a hole in its list. */
export function withOperand(macro: Macro, path: string, value: string): Macro {
  const [keyword = '', ...items] = path.split('.');
  const whole = withItem(operandAt(macro, keyword), items.map(Number), value).replace(LONE_ITEM, '$1');
  const replacement = whole ? [`${keyword}=${whole}`] : [];
  const index = macro.operands.findIndex((operand) => keywordOf(operand) === keyword);
  const operands = index < 0 ? [...macro.operands, ...replacement] : macro.operands.toSpliced(index, 1, ...replacement);
  return changed(macro, { operands });
}

/** A lone value counts as a list of one. */
export function itemsOf(value: string): string[] {
  return isBracketed(value) ? commaSeparated(value.slice(1, -1)) : [value];
}

function withItem(list: string, [number, ...deeper]: readonly number[], value: string): string {
  if (number === undefined) return value;
  const items = itemsOf(list);
  items[number - 1] = withItem(items[number - 1] ?? '', deeper, value);
  const text = items.join().replace(/,+$/, '');
  return text && `(${text})`;
}

/** The indexes from a statement up to the next whose operation is not among `members`. */
export function blockAt(macros: readonly Macro[], start: number, members: readonly string[]): [number, number] {
  const end = macros.findIndex(({ operation }, i) => i > start && !members.includes(operation));
  return [start, end < 0 ? macros.length : end];
}

/** The index of the nearest statement of this operation at or above `index`, or -1. */
export function ownerAt(macros: readonly Macro[], index: number, operation: string): number {
  return macros.findLastIndex((macro, i) => i <= index && macro.operation === operation);
}
