import type { CodePage } from '../../base/codec/code-page.ts';
import type { ControlFunction, ControlTable, ControlTest } from '../../base/gen/mfs/definition.ts';
import { pfNumberOf } from '../terminal/aid.ts';
import type { Inbound } from '../terminal/inbound.ts';
import { positionOf } from '../terminal/screen-size.ts';
import { holds } from './comparison.ts';
import type { ShownPage } from './display.ts';
import type { ScreenPlan } from './screen-plan.ts';

/** What the device has for each name that an MFLD may give: text, or the cursor's line and column (from 1). */
export type InputValues = Map<string, string | readonly [number, number]>;

export interface ScreenInput {
  readonly values: InputValues;
  /** From a DFLD PASSWORD. */
  readonly password: string | undefined;
  /** What a PF key or a control table asks MFS to do. */
  readonly control: ControlFunction | { readonly pageRequest: string } | undefined;
}

/** Names what came from a formatted screen. Undefined if it has a field that this format did not draw. */
export function readScreen(inbound: Inbound, { plan, mod }: ShownPage, codePage: CodePage): ScreenInput | undefined {
  const values: InputValues = new Map();
  const keyNumber = pfNumberOf(inbound.aid);
  const key = plan.device.keys.find(({ number }) => number === keyNumber);
  let control: ScreenInput['control'] = key?.control;
  let password: string | undefined;

  for (const { address, data } of inbound.fields) {
    const field = plan.byAddress.get(address);
    if (!field) return undefined;
    const text = codePage.decode(data, 0, field.length);
    if (field.isPassword) password = text;
    if (field.name !== undefined) values.set(field.name, text);
    if (field.controlTable !== undefined) control ??= consult(mod.tables.get(field.controlTable), text, codePage);
  }
  addKeyAndCursor(values, plan, key?.literal, inbound.cursor);
  return { values, password, control };
}

function addKeyAndCursor(values: InputValues, plan: ScreenPlan, literal: string | undefined, cursor = 0): void {
  const { keyField } = plan.device;
  if (keyField !== undefined && literal !== undefined) values.set(keyField, literal);
  if (plan.cursorField === undefined) return;
  const { row, column } = positionOf(cursor, plan.device);
  values.set(plan.cursorField, [row + 1, column + 1]);
}

function consult(table: ControlTable | undefined, text: string, codePage: CodePage): ScreenInput['control'] {
  let from = 0;
  for (const [index, test] of table?.tests.entries() ?? []) {
    if (index < from || !passes(test, text, codePage)) continue;
    if (test.action === 'NOFUNC') return undefined;
    if (test.action === 'PAGEREQ') return { pageRequest: text };
    if (typeof test.action === 'string') return test.action;
    from = test.action;
  }
  return undefined;
}

/** Data is compared in EBCDIC order, over the shorter of the two lengths. */
function passes({ value, comparison }: ControlTest, text: string, codePage: CodePage): boolean {
  if (typeof value === 'number') return holds(comparison, text.length - value);
  if (text === '') return comparison === 'NE';
  const length = Math.min(text.length, value.length);
  return holds(comparison, codePage.encode(text, length).compare(codePage.encode(value, length)));
}

export function hasDarkData({ fields }: Inbound, shown: ShownPage | undefined): boolean {
  return fields.some(({ address, data }) => {
    const field = shown?.plan.byAddress.get(address);
    const attributes = field && (shown?.content.fields.get(field) ?? field).attributes;
    return data.length > 0 && attributes?.intensity === 'dark';
  });
}

/** The input of two physical pages as one. */
export function joinInput(earlier: ScreenInput | undefined, later: ScreenInput): ScreenInput {
  if (!earlier) return later;
  return {
    ...later,
    values: new Map([...earlier.values, ...later.values]),
    password: later.password ?? earlier.password,
  };
}
