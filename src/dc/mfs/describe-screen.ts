import type { DeviceAttributes, FunctionKey, LogicalPage, MessageField } from '../../base/gen/index.ts';
import { inputPageOf } from './input-message.ts';
import type { PageContent } from './page-content.ts';
import type { PlacedField } from './screen-plan.ts';

export interface ScreenDescription {
  readonly mod: string;
  readonly format: string;
  /** The MID that will map the next input. */
  readonly mid: string | undefined;
  /** Both from 1. */
  readonly logicalPage: number;
  readonly physicalPage: number;
  readonly keys: readonly FunctionKey[];
  /** In screen order, literals included. */
  readonly fields: readonly FieldDescription[];
  /** The MID's fields that no DFLD of this screen feeds: literals, the PF key field, the cursor field and filler. */
  readonly otherInput: readonly MessagePlace[];
}

export interface FieldDescription extends Pick<PlacedField, 'name' | 'literal' | 'address' | 'length' | 'at'> {
  /** From 1, as in POS. */
  readonly line: number;
  readonly column: number;
  /** As last written, so with the program's changes. */
  readonly attributes: DeviceAttributes;
  /** Its first MFLD in the MOD and in the MID. */
  readonly output: MessagePlace | undefined;
  readonly input: MessagePlace | undefined;
}

/** An MFLD, with its offset from the start of LLZZ, and the number of its segment, from 1. */
export type MessagePlace = MessageField & { readonly segment: number };

export function describeScreen(page: PageContent): ScreenDescription {
  const { mod, bound, plan, logicalPage, physicalPage } = page;
  const mid = bound.mid?.definition;
  const inputs = placesOf(mid && inputPageOf(mid, plan));
  const outputOf = firstByName(placesOf(bound.definition));
  const inputOf = firstByName(inputs);
  const fields = plan.fields.map((field) => {
    const { name, literal, address, line, column, length, at } = field;
    const [output, input] = name === undefined ? [] : [outputOf.get(name), inputOf.get(name)];
    return { name, literal, address, line, column, length, attributes: page.attributesOf(field), output, input, at };
  });
  const otherInput = inputs.filter(({ deviceField }) => !plan.byName.has(deviceField));
  const { name, format } = mod.definition;
  return { mod: name, format, mid: mid?.name, logicalPage, physicalPage, keys: plan.device.keys, fields, otherInput };
}

function placesOf(page: LogicalPage | undefined): MessagePlace[] {
  return page?.segments.flatMap(({ fields }, index) => fields.map((field) => ({ ...field, segment: index + 1 }))) ?? [];
}

function firstByName(places: readonly MessagePlace[]): Map<string | undefined, MessagePlace> {
  return new Map(places.toReversed().map((place) => [place.deviceField, place]));
}
