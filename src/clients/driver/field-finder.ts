import { didYouMean } from '../../base/errors/did-you-mean.ts';
import { addressOf } from '../../dc/terminal/screen-size.ts';
import type { Field } from '../../dc/terminal/screen-view.ts';
import type { Terminal } from '../../dc/terminal/terminal.ts';
import type { FieldLocator, ScreenPlace } from './api.ts';
import { failureAt, type StepFailure } from './failure.ts';
import { type Label, labelKey, labelsOf, leftLabelsOf } from './labels.ts';
import { placeOf, placeText, quoted } from './notation.ts';
import type { Formats } from './target.ts';

/** `input` leaves protected fields out of the search. */
type Wanted = 'input' | 'any';

const MAX_LISTED = 25;
/** Longer text is a sentence or a line of keys that only happens to be near. */
const MAX_READABLE_LABEL = 32;
const MFS_NAME = /^"[A-Z@#$][A-Z\d@#$]{0,7}"$/;

const distinct = (fields: readonly Field[]): Field[] => [...new Set(fields)];

/** Finds fields on the screen that a terminal shows now. */
export class FieldFinder {
  readonly #terminal: Terminal;
  readonly #describe: Formats['describe'] | undefined;
  #knownLabels: readonly Label[] | undefined;
  #knownNames: ReadonlyMap<number, string | undefined> | undefined;

  /** A host on the network has no `describe`. */
  constructor(terminal: Terminal, describe: Formats['describe'] | undefined) {
    this.#terminal = terminal;
    this.#describe = describe;
  }

  get #labels(): readonly Label[] {
    this.#knownLabels ??= labelsOf(this.#terminal.screen);
    return this.#knownLabels;
  }

  /** The MFS names of the fields, by address. Only a local system tells of them. */
  get #names(): ReadonlyMap<number, string | undefined> {
    this.#knownNames ??= new Map(this.#describe?.(this.#terminal)?.fields.map(({ address, name }) => [address, name]));
    return this.#knownNames;
  }

  /** Throws a `StepFailure` that lists the candidates, unless exactly one field fits. */
  find(locator: FieldLocator, wanted: Wanted): Field {
    const [field, ...others] = this.#candidates(locator, wanted);
    if (field && others.length === 0) return field;
    if (field) throw this.#ambiguous(locator, [field, ...others]);
    throw this.#missing(locator, wanted);
  }

  /** The address of a cell. */
  addressAt(place: ScreenPlace): number {
    const { size } = this.#terminal.screen;
    const isWithin = (value: number, most: number): boolean => Number.isInteger(value) && value >= 1 && value <= most;
    if (isWithin(place.row, size.rows) && isWithin(place.column, size.columns)) {
      return addressOf({ row: place.row - 1, column: place.column - 1 }, size);
    }
    throw failureAt(this.#terminal, `${quoted(place)} is not on a screen of ${size.rows} by ${size.columns}.`);
  }

  /** The most readable locator that finds this field and no other. */
  locatorOf(field: Field): FieldLocator {
    const wanted = field.protected ? 'any' : 'input';
    const isExact = (text: string): boolean => this.#candidates(text, wanted).every((found) => found === field);
    return this.#spellingsOf(field).find(isExact) ?? placeOf(field);
  }

  #spellingsOf(field: Field): string[] {
    const labels = this.#labels.filter((label) => label.field === field && label.text.length <= MAX_READABLE_LABEL);
    const texts = labels.map(({ text }) => text);
    const name = this.#names.get(field.address);
    return name === undefined ? texts : [...texts, name];
  }

  #candidates(locator: FieldLocator, wanted: Wanted): Field[] {
    const { screen } = this.#terminal;
    const fits = (field: Field | undefined): field is Field => !!field && (wanted === 'any' || !field.protected);
    if (typeof locator !== 'string') return [screen.fieldAt(this.addressAt(locator))].filter(fits);

    // The usual case needs neither the names nor the other labels, which take longer to find.
    const inputs = this.#inputsAfter(locator);
    if (inputs.length === 1) return inputs;
    const ranks = this.#ranked(locator, inputs).map((fields) => fields.filter(fits));
    return ranks.find((fields) => fields.length > 0) ?? [];
  }

  #inputsAfter(label: string): Field[] {
    const key = labelKey(label);
    const [firstWord] = key.split(' ');
    const labels = leftLabelsOf(this.#terminal.screen, firstWord).filter(({ text }) => labelKey(text) === key);
    return distinct(labels.map(({ field }) => field)).filter((field) => !field.protected);
  }

  /** The fields that text may stand for, in the order of preference that docs/flows.md gives. */
  #ranked(text: string, inputsAfter: Field[]): Field[][] {
    const key = labelKey(text);
    const labels = this.#labels.filter((label) => labelKey(label.text) === key);
    const labelled = (side: Label['side']): Field[] =>
      distinct(labels.filter((label) => label.side === side).map(({ field }) => field));
    const named = (name: string): Field[] =>
      this.#terminal.screen.fields.filter(({ address }) => this.#names.get(address) === name);
    return [
      // A name spelled exactly as in MFS is the way out of a label that is there twice.
      inputsAfter.length > 1 ? named(text) : [],
      inputsAfter,
      named(text.toUpperCase()),
      labelled('right'),
      labelled('left'),
      labelled('above'),
    ];
  }

  #ambiguous(locator: FieldLocator, fields: readonly Field[]): StepFailure {
    const reason = `${quoted(locator)} fits ${fields.length} fields. Use the name or the position of one:`;
    return failureAt(this.#terminal, [reason, ...this.#list(fields)].join('\n'), fields);
  }

  #missing(locator: FieldLocator, wanted: Wanted): StepFailure {
    const terminal = this.#terminal;
    const { fields } = terminal.screen;
    if (fields.length === 0) return failureAt(terminal, 'This screen has no fields. Use type to write on it.');
    const unwanted = this.#candidates(locator, 'any');
    if (unwanted.length > 0) return failureAt(terminal, `The field ${quoted(locator)} is protected.`, unwanted);

    const isListed = (field: Field): boolean =>
      field.protected ? wanted === 'any' && this.#spellingsOf(field).length > 0 : field.length > 0;
    const candidates = fields.filter(isListed);
    const spellings = candidates.flatMap((field) => this.#spellingsOf(field));
    const guess = didYouMean(quoted(locator), spellings.map(quoted));
    const kind = wanted === 'input' ? 'input field' : 'field';
    const offer = candidates.length > 0 ? 'The screen has:' : 'The screen has none.';
    const sought = this.#names.size > 0 ? 'label or name' : 'label';
    const local = !this.#describe && MFS_NAME.test(quoted(locator)) && 'An MFS name needs the local system.';
    const reason = [`No ${kind} has the ${sought} ${quoted(locator)}.`, local, guess, offer].filter(Boolean).join(' ');
    return failureAt(terminal, [reason, ...this.#list(candidates)].join('\n'));
  }

  #list(fields: readonly Field[]): string[] {
    const line = (field: Field): string =>
      `  ${placeText(field).padEnd(6)} ${this.#spellingsOf(field).map(quoted).join(' or ')}`.trimEnd();
    const more = fields.length - MAX_LISTED;
    return [...fields.slice(0, MAX_LISTED).map(line), ...(more > 0 ? [`  and ${more} more`] : [])];
  }
}
