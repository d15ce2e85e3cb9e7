import { alternatives, didYouMean } from '../../base/errors/did-you-mean.ts';
import { UserError } from '../../base/errors/user-error.ts';
import type { Complain } from './markup.ts';
import type { FieldRules } from './panel.ts';

/** A bad value. The panel stays, with the cursor on `field`. */
export class FieldError extends UserError {
  readonly field: string;

  constructor(field: string, message: string) {
    super(message);
    this.field = field;
  }
}

/** Turns a `UserError` from `read` into a sentence about `field`. */
export function readingField<T>(field: string, read: () => T): T {
  try {
    return read();
  } catch (thrown) {
    if (!(thrown instanceof UserError)) throw thrown;
    throw new FieldError(field, thrown.message.trimEnd().replace(/[^.?]$/, '$&.'));
  }
}

const NAME = /^[A-Z@#$][A-Z0-9@#$]{0,7}$/;
const RULE = /^(?:required|name|asis|keep|range=\d+-\d+|values=\S+|default=\S+)$/;
const RULE_NAMES = ['required', 'name', 'asis', 'keep', 'range=1-99', 'values=A,B', 'default=A'];

/** Reads a line of )FIELDS: a name, then its rules. */
export function parseFieldRules(line: string, complain: Complain): FieldRules {
  const [name = '', ...words] = line.trim().split(/\s+/);
  const setting = (key: string): string | undefined =>
    words.find((word) => word.startsWith(`${key}=`))?.slice(key.length + 1);
  for (const word of words.filter((word) => !RULE.test(word))) {
    const cure = didYouMean(word, RULE_NAMES) ?? `The rules are ${RULE_NAMES.join(' ')}.`;
    complain(line.lastIndexOf(word) + 1, `${word} is not a rule for a field.`, cure);
  }
  const [least, most] = setting('range')?.split('-').map(Number) ?? [];
  return {
    name,
    required: words.includes('required'),
    isName: words.includes('name'),
    asIs: words.includes('asis'),
    keep: words.includes('keep'),
    range: least === undefined || most === undefined ? undefined : [least, most],
    choices: setting('values')?.toUpperCase().split(','),
    initial: setting('default') ?? '',
  };
}

/** The value to use. Throws a FieldError. */
export function verified({ name, required, isName, range, choices }: FieldRules, value: string): string {
  if (value === '') {
    if (required) throw new FieldError(name, `This field is required${choices ? `: ${alternatives(choices)}` : ''}.`);
    return value;
  }
  if (isName) requireName(value, name);
  if (range && !isWithin(value, range)) {
    throw new FieldError(name, `${value} is not a number from ${range[0]} to ${range[1]}.`);
  }
  if (!choices) return value;
  const choice = choiceFor(value, choices);
  if (choice) return choice;
  throw new FieldError(name, `${value} is not a choice here. Type ${alternatives(choices)}.`);
}

function isWithin(value: string, [least, most]: readonly [number, number]): boolean {
  return /^\d+$/.test(value) && Number(value) >= least && Number(value) <= most;
}

/** A choice may be shortened to any start that only it has. */
export function choiceFor(typed: string, choices: readonly string[]): string | undefined {
  if (choices.includes(typed)) return typed;
  const [only, other] = choices.filter((choice) => choice.startsWith(typed));
  return other ? undefined : only;
}

export function requireName(value: string, field: string): void {
  if (NAME.test(value)) return;
  const rule = 'Use 1 to 8 letters, digits, @, # or $, and do not start with a digit.';
  throw new FieldError(field, `${value || 'A blank'} is not a name. ${rule}`);
}
