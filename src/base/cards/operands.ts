import { alternatives, didYouMean } from '../errors/index.ts';
import type { Diagnostics, SourceLocation } from './diagnostic.ts';
import { isEmpty } from './parse-operands.ts';
import type { Statement, Value } from './statement.ts';

export interface OperandRules {
  /** Every keyword that the statement takes, used or not. */
  readonly keywords: readonly string[];
  /** Other spellings, as in `{ PTR: 'POINTER' }`. */
  readonly aliases?: Readonly<Record<string, string>>;
  /** How many positional operands it takes. None by default. */
  readonly positional?: number;
  /** Remedies for particular wrong keywords, as in `{ LENGTH: 'Write LTH.' }`. */
  readonly remedies?: Readonly<Record<string, string>>;
  /** Where releases of IMS differ, an unknown keyword that resembles no known one is only a warning. */
  readonly tolerant?: boolean;
}

export const ANY_POSITIONALS: OperandRules = { keywords: [], positional: Number.POSITIVE_INFINITY };

const NAME = /^[A-Z0-9@#$_]+$/;
const NAME_REMEDY = 'Use letters, digits, @, # and $.';
export const MACRO_REMEDY = 'If it is a macro of your own, put its source among the paths given.';
const MAX_NAME_LENGTH = 8;

/** A statement's operands. Unknown, repeated and surplus ones are reported on construction. */
export class Operands {
  /** In order, including omitted ones. */
  readonly positional: OperandValue[] = [];
  readonly #values = new Map<string, Value>();
  /** Keywords whose probable misspelling has been reported, so that they are not reported as missing too. */
  readonly #misspelt = new Set<string>();

  constructor(
    readonly statement: Statement,
    readonly diagnostics: Diagnostics,
    rules: OperandRules,
  ) {
    for (const { keyword, value, at } of statement.operands) {
      if (keyword === undefined) this.#addPositional(value, rules);
      else this.#addKeyword(rules.aliases?.[keyword] ?? keyword, value, at, rules);
    }
  }

  optional(keyword: string): OperandValue {
    return new OperandValue(keyword, this.#values.get(keyword), this.statement.at, this.diagnostics);
  }

  required(keyword: string): OperandValue {
    const operand = this.optional(keyword);
    if (!operand.present && !this.mayLack(keyword)) {
      operand.error(`${this.statement.operation} needs ${keyword}.`, `Add ${keyword}= and its value.`);
    }
    return operand;
  }

  /** Whether an error that is already reported may explain why the keyword is absent. */
  mayLack(keyword: string): boolean {
    return this.statement.faulty === true || this.#misspelt.has(keyword);
  }

  /** The positional operand at a 0-based index. `subject` names it in messages. */
  at(index: number, subject: string): OperandValue {
    return new OperandValue(subject, this.positional[index]?.value, this.statement.at, this.diagnostics);
  }

  /** The label, read as a value. */
  get label(): OperandValue {
    const at = { ...this.statement.at, column: 1 };
    return new OperandValue('The label', { kind: 'word', text: this.statement.label ?? '', at }, at, this.diagnostics);
  }

  #addPositional(value: Value, { positional = 0, keywords }: OperandRules): void {
    const operand = new OperandValue(this.statement.operation, value, value.at, this.diagnostics);
    this.positional.push(operand);
    if (this.positional.length <= positional || isEmpty(value)) return;
    const word = value.kind === 'word' ? value.text : 'this operand';
    const keyword = keywords.find((candidate) => word.toUpperCase().startsWith(candidate));
    if (keyword) this.#misspelt.add(keyword);
    const remedy = keyword ? `Write ${keyword}= and its value, with no blanks.` : 'Write it as KEYWORD=value.';
    operand.error(`${this.statement.operation} does not take ${word} here.`, remedy);
  }

  #addKeyword(keyword: string, value: Value, at: SourceLocation, rules: OperandRules): void {
    if (this.#values.has(keyword)) {
      this.diagnostics.error(at, `${keyword} is given twice.`, 'Remove one.');
    } else if (rules.keywords.includes(keyword)) {
      this.#values.set(keyword, value);
    } else {
      const message = `${this.statement.operation} has no keyword ${keyword}.`;
      const remedy = rules.remedies?.[keyword] ?? didYouMean(keyword, rules.keywords);
      for (const word of remedy?.match(/\w+/g) ?? []) this.#misspelt.add(word);
      if (rules.tolerant && !remedy) this.diagnostics.warn(at, message, 'It is ignored.');
      else this.diagnostics.error(at, message, remedy ?? `It takes ${alternatives(rules.keywords) || 'none'}.`);
    }
  }
}

/**
 * An operand or an item of one, which may be absent. Each reader returns undefined if it is absent, and also, after
 * reporting why, if it is wrong. Brackets around a single value make no difference.
 */
export class OperandValue {
  /** Undefined if absent or empty. */
  readonly value: Value | undefined;
  /** The value's location, or its statement's or list's if it is absent. */
  readonly at: SourceLocation;

  constructor(
    readonly subject: string,
    value: Value | undefined,
    ownerAt: SourceLocation,
    private readonly diagnostics: Diagnostics,
  ) {
    this.value = value && !isOmitted(value) ? value : undefined;
    this.at = value?.at ?? ownerAt;
  }

  get present(): boolean {
    return this.value !== undefined;
  }

  /** The items of a list, including omitted ones. A value without brackets is a list of one. */
  get items(): OperandValue[] {
    if (this.value?.kind !== 'list') return this.value ? [this] : [];
    return this.value.items.map((item) => new OperandValue(this.subject, item, this.at, this.diagnostics));
  }

  /** The unquoted word in upper case, if that is what this is. It reports nothing. */
  get text(): string | undefined {
    const single = this.value && unwrapped(this.value);
    return single?.kind === 'word' ? single.text.toUpperCase() : undefined;
  }

  /** 0-based. */
  item(index: number): OperandValue {
    const items = this.value?.kind === 'list' ? this.value.items : [this.value];
    return new OperandValue(this.subject, items[index], this.at, this.diagnostics);
  }

  /** In upper case. */
  word(): string | undefined {
    return this.text ?? this.#reject('one word without quotes');
  }

  /** In upper case. */
  name(): string | undefined {
    const text = this.word();
    if (text === undefined) return undefined;
    if (!NAME.test(text)) return this.error(`${text} is not a valid name.`, NAME_REMEDY);
    if (text.includes('_')) this.warn(`IMS may refuse the underscore in ${text}.`, NAME_REMEDY);
    if (text.length <= MAX_NAME_LENGTH) return text;
    return this.error(`The name ${text} is longer than ${MAX_NAME_LENGTH} characters.`, 'Shorten it.');
  }

  /** The valid names of a list. */
  names(): string[] {
    return this.items.flatMap((item) => item.name() ?? []);
  }

  integer(min: number, max: number): number | undefined {
    const number = /^\d+$/.test(this.text ?? '') ? Number(this.text) : Number.NaN;
    return number >= min && number <= max ? number : this.#reject(`a number from ${min} to ${max}`);
  }

  oneOf<const T extends string>(choices: readonly T[], remedies: Readonly<Record<string, string>> = {}): T | undefined {
    if (!this.present) return undefined;
    const text = this.text ?? '';
    const choice = choices.find((candidate) => candidate === text);
    return choice ?? this.#reject(alternatives(choices), remedies[text] ?? didYouMean(text, choices));
  }

  yesOrNo(): boolean | undefined {
    if (this.text === 'Y' || this.text === 'N') return this.text === 'Y';
    const choice = this.oneOf(['YES', 'NO']);
    return choice && choice === 'YES';
  }

  /** The text between the quotes. */
  literal(): string | undefined {
    const single = this.value && unwrapped(this.value);
    return single?.kind === 'literal' ? single.text : this.#reject('text in quotes');
  }

  error(message: string, remedy?: string): undefined {
    return this.diagnostics.error(this.at, message, remedy);
  }

  warn(message: string, remedy?: string): void {
    this.diagnostics.warn(this.at, message, remedy);
  }

  #reject(expected: string, remedy?: string): undefined {
    if (!this.value) return undefined;
    return this.error(`${this.subject} must be ${expected}${this.text ? `, not ${this.text}` : ''}.`, remedy);
  }
}

function isOmitted(value: Value): boolean {
  return value.kind === 'list' ? value.items.every(isOmitted) : isEmpty(value);
}

/** `A` for `(A)`, `((A))` and `(A,)`. */
function unwrapped(value: Value): Value {
  if (value.kind !== 'list') return value;
  const [first, ...rest] = value.items;
  return first && rest.every(isOmitted) ? unwrapped(first) : value;
}

/** Reports a statement that is none of the `known` operations. `kind` is, say, "a DBD". */
export function reportUnknownOperation(
  { label, operation, at }: Statement,
  kind: string,
  known: readonly string[],
  diagnostics: Diagnostics,
): void {
  if (label && [...known, 'PRINT', 'COPY'].includes(label.toUpperCase())) {
    const message = `${label} starts in column 1, where it is a label and not an operation.`;
    diagnostics.error({ ...at, column: 1 }, message, 'Put at least one blank before the operation.');
  } else {
    diagnostics.error(at, `${operation} is not a statement of ${kind}.`, didYouMean(operation, known) ?? MACRO_REMEDY);
  }
}
