// A panel's input fields: their values, and the checks on them.

import { alternatives, UserError } from '../../base/errors/index.ts';
import { IMS_NAME } from '../../base/text/index.ts';
import type { Device, Inbound } from '../../dc/terminal/index.ts';
import { type Place, typedAt } from '../dialog/index.ts';
import { type PlacedField, placedFields } from './drawing.ts';
import type { FieldRules, Panel, Values } from './panel.ts';
import { type Profile, ValuesSchema } from './profile.ts';

const JUMP = /^=\S+/;

/** The name of the profile entry that holds a panel's unfinished input (see `resumeAs`). */
export const unfinishedEntry = (name: string): string => `unfinished ${name}`;

/** The fields of a panel on display, with the user's defaults and unfinished typing. */
export class Form {
  readonly #fields: readonly PlacedField[];
  /** The fields marked `keep`, except those for which the dialog gave an initial value. */
  readonly #kept: readonly string[];
  readonly #defaultsEntry: string;
  readonly #resumeEntry: string | undefined;
  values: Values;
  isModified = false;

  constructor(
    panel: Panel,
    private readonly profile: () => Profile,
    initial: Values = {},
    resumeAs?: string,
  ) {
    this.#fields = placedFields(panel);
    this.#kept = panel.fields.filter(({ keep, name }) => keep && !(name in initial)).map(({ name }) => name);
    this.#defaultsEntry = `defaults ${panel.name}`;
    this.#resumeEntry = resumeAs && unfinishedEntry(resumeAs);
    this.values = {
      ...Object.fromEntries(panel.fields.map(({ name, initial }) => [name, initial])),
      ...(this.#kept.length > 0 ? profile().get(this.#defaultsEntry, ValuesSchema) : {}),
      ...initial,
      ...(this.#resumeEntry ? profile().get(this.#resumeEntry, ValuesSchema) : {}),
    };
  }

  fill(values: Values): void {
    this.values = { ...this.values, ...values };
  }

  /** As in ISPF, a jump may be typed over a field. It is returned, and the field keeps its value. */
  read(inbound: Inbound, device: Device): string | undefined {
    let jump: string | undefined;
    let isChanged = false;
    for (const { rules, place, length } of this.#fields) {
      const typed = typedAt(inbound, place, device)?.slice(0, length);
      const typedJump = rules.asIs ? undefined : typed?.match(JUMP)?.[0];
      jump ??= typedJump;
      if (typed === undefined || typedJump) continue;
      this.fill({ [rules.name]: rules.asIs ? typed.trimEnd() : typed.trim().toUpperCase() });
      isChanged = true;
    }
    this.isModified ||= isChanged;
    if (isChanged && this.#resumeEntry) this.profile().set(this.#resumeEntry, this.values);
    return jump;
  }

  /** Applies the panel's rules, and throws a `FieldError` for the first value that breaks one. */
  verify(): Values {
    for (const { rules } of this.#fields) this.fill({ [rules.name]: verified(rules, this.values[rules.name] ?? '') });
    return this.values;
  }

  /** Stores the values marked `keep` as the user's defaults. A handler that shows further panels may call it early. */
  keepDefaults(): void {
    const kept = this.#kept.map((name) => [name, this.values[name]]);
    if (kept.length > 0) this.profile().set(this.#defaultsEntry, Object.fromEntries(kept));
  }

  forgetUnfinished(): void {
    if (this.#resumeEntry) this.profile().set(this.#resumeEntry, undefined);
  }

  placeOf(name: string): Place | undefined {
    return this.#fields.find(({ rules }) => rules.name === name)?.place;
  }

  /** The first required field that is empty, or else the first field. */
  get startPlace(): Place | undefined {
    return (this.#fields.find(({ rules }) => rules.required && !this.values[rules.name]) ?? this.#fields[0])?.place;
  }
}

/** A bad value. The panel stays, with the cursor on `field`. */
export class FieldError extends UserError {
  constructor(
    readonly field: string,
    message: string,
  ) {
    super(message);
  }
}

/** Calls `read`, and turns a `UserError` from it into a `FieldError` for `field`. */
export function readingField<T>(field: string, read: () => T): T {
  try {
    return read();
  } catch (thrown) {
    if (!(thrown instanceof UserError)) throw thrown;
    throw new FieldError(field, thrown.message.trimEnd().replace(/[^.?]$/, '$&.'));
  }
}

/** Checks a value, and returns it with a shortened choice written in full. Throws a FieldError. */
function verified({ name, required, isName, range, choices }: FieldRules, value: string): string {
  if (!value && !required) return value;
  if (!value) throw new FieldError(name, `This field is required${choices ? `: ${alternatives(choices)}` : ''}.`);
  if (isName) requireName(value, name);
  if (range && !(/^\d+$/.test(value) && Number(value) >= range[0] && Number(value) <= range[1])) {
    throw new FieldError(name, `${value} is not a number from ${range[0]} to ${range[1]}.`);
  }
  if (!choices) return value;
  const choice = choiceFor(value, choices);
  if (choice) return choice;
  throw new FieldError(name, `${value} is not a choice here. Type ${alternatives(choices)}.`);
}

/** A choice may be shortened to any unique prefix. */
export function choiceFor(typed: string, choices: readonly string[]): string | undefined {
  if (choices.includes(typed)) return typed;
  const [only, other] = choices.filter((choice) => choice.startsWith(typed));
  return other ? undefined : only;
}

export function requireName(value: string, field: string): void {
  if (IMS_NAME.test(value)) return;
  const rule = 'Use 1 to 8 letters, digits, @, # or $, and do not start with a digit.';
  throw new FieldError(field, `${value || 'A blank'} is not a name. ${rule}`);
}
