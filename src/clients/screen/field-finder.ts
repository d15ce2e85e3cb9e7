// Finds a screen's fields by label, MFS name or position.

import { didYouMean } from '../../base/errors/index.ts';
import { tableLines } from '../../base/text/index.ts';
import type { ScreenDescription } from '../../dc/mfs/index.ts';
import { type Appearance, addressOf, type Field, type ScreenView, type Terminal } from '../../dc/terminal/index.ts';
import { type FieldLocator, placeOf, placeText, quoted, type ScreenPlace } from './notation.ts';
import { failureAt, type StepFailure } from './screenshot.ts';

/** `input` leaves protected fields out of the search. */
type Wanted = 'input' | 'any';

/** The MFS format on a terminal's screen. Only a local system can tell. */
export type DescribeScreen = (terminal: Terminal) => ScreenDescription | undefined;

const MAX_LISTED = 25;
/** Longer text is probably a sentence or a key legend, not a label. */
const MAX_READABLE_LABEL = 32;
const MFS_NAME = /^"[A-Z@#$][A-Z\d@#$]{0,7}"$/;

/** Protected text that leads to a field. */
interface Label {
  /** As shown, without the dots, colon or arrow after it. */
  readonly text: string;
  readonly field: Field;
  /** Where the text is, seen from the field. */
  readonly side: 'left' | 'right' | 'above';
}

const LEADER = ' .:>=-_';
/** What separates two phrases on a row. */
const GAP = / {2,}/;
/** Words with single blanks between them. */
export const PHRASE = /\S+(?: \S+)*/g;

const distinct = (fields: readonly Field[]): Field[] => [...new Set(fields)];

/** Finds fields on the screen that a terminal shows now. */
export class FieldFinder {
  #knownLabels: readonly Label[] | undefined;
  #knownNames: ReadonlyMap<number, string | undefined> | undefined;

  /** A host on the network has no `describe`. */
  constructor(
    private readonly terminal: Terminal,
    private readonly describe: DescribeScreen | undefined,
  ) {}

  get #labels(): readonly Label[] {
    this.#knownLabels ??= labelsOf(this.terminal.screen);
    return this.#knownLabels;
  }

  /** The MFS names of the fields, by address. Only a local system has them. */
  get #names(): ReadonlyMap<number, string | undefined> {
    this.#knownNames ??= new Map(this.describe?.(this.terminal)?.fields.map(({ address, name }) => [address, name]));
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
    const { size } = this.terminal.screen;
    const isWithin = (value: number, max: number): boolean => Number.isInteger(value) && value >= 1 && value <= max;
    if (isWithin(place.row, size.rows) && isWithin(place.column, size.columns)) {
      return addressOf({ row: place.row - 1, column: place.column - 1 }, size);
    }
    throw failureAt(this.terminal, `${quoted(place)} is not on a screen of ${size.rows} by ${size.columns}.`);
  }

  /** The most readable locator that finds this field and no other. */
  locatorOf(field: Field): FieldLocator {
    const wanted = field.protected ? 'any' : 'input';
    const isExact = (text: string): boolean => this.#candidates(text, wanted).every((found) => found === field);
    return this.#locatorsOf(field).find(isExact) ?? placeOf(field);
  }

  #locatorsOf(field: Field): string[] {
    const labels = this.#labels.filter((label) => label.field === field && label.text.length <= MAX_READABLE_LABEL);
    const texts = labels.map(({ text }) => text);
    const name = this.#names.get(field.address);
    return name === undefined ? texts : [...texts, name];
  }

  #candidates(locator: FieldLocator, wanted: Wanted): Field[] {
    const { screen } = this.terminal;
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
    const labels = leftLabelsOf(this.terminal.screen, firstWord).filter(({ text }) => labelKey(text) === key);
    return distinct(labels.map(({ field }) => field)).filter((field) => !field.protected);
  }

  /** The fields that text may stand for, in the order of preference that docs/flows.md gives. */
  #ranked(text: string, inputsAfter: Field[]): Field[][] {
    const key = labelKey(text);
    const labels = this.#labels.filter((label) => labelKey(label.text) === key);
    const labelled = (side: Label['side']): Field[] =>
      distinct(labels.filter((label) => label.side === side).map(({ field }) => field));
    const named = (name: string): Field[] =>
      this.terminal.screen.fields.filter(({ address }) => this.#names.get(address) === name);
    return [
      // A name spelled exactly as in MFS decides between fields that have the same label.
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
    return failureAt(this.terminal, [reason, ...this.#list(fields)].join('\n'), fields);
  }

  #missing(locator: FieldLocator, wanted: Wanted): StepFailure {
    const { terminal } = this;
    const { fields } = terminal.screen;
    if (fields.length === 0) return failureAt(terminal, 'This screen has no fields. Use type to write on it.');
    const unwanted = this.#candidates(locator, 'any');
    if (unwanted.length > 0) return failureAt(terminal, `The field ${quoted(locator)} is protected.`, unwanted);

    const isListed = (field: Field): boolean =>
      field.protected ? wanted === 'any' && this.#locatorsOf(field).length > 0 : field.length > 0;
    const candidates = fields.filter(isListed);
    const locators = candidates.flatMap((field) => this.#locatorsOf(field));
    const guess = didYouMean(quoted(locator), locators.map(quoted));
    const kind = wanted === 'input' ? 'input field' : 'field';
    const offer = candidates.length > 0 ? 'The screen has:' : 'The screen has none.';
    const sought = this.#names.size > 0 ? 'label or name' : 'label';
    const local = !this.describe && MFS_NAME.test(quoted(locator)) && 'An MFS name needs the local system.';
    const reason = [`No ${kind} has the ${sought} ${quoted(locator)}.`, local, guess, offer].filter(Boolean).join(' ');
    return failureAt(terminal, [reason, ...this.#list(candidates)].join('\n'));
  }

  #list(fields: readonly Field[]): string[] {
    const listed = fields.slice(0, MAX_LISTED);
    const rows = listed.map((field) => [placeText(field), this.#locatorsOf(field).map(quoted).join(' or ')]);
    const more = fields.length - MAX_LISTED;
    return [...tableLines(rows, [{ margin: 2, width: 6 }, { margin: 1 }]), ...(more > 0 ? [`  and ${more} more`] : [])];
  }
}

/** Takes off the dots, colons and arrows that lead from a label to its field. An arrow alone is its own label. */
function withoutLeader(text: string): string {
  let end = text.length;
  while (end > 0 && LEADER.includes(text.charAt(end - 1))) end--;
  const isArrowAlone = end === 0 && text.trimEnd().endsWith('>');
  return (isArrowAlone ? text : text.slice(0, end)).trim();
}

/** A label in a normal form, for comparison. */
function labelKey(text: string): string {
  return withoutLeader(text.normalize()).replace(/ +/g, ' ').toLowerCase();
}

/** MFS closes the gap after a field with an empty or a hidden one. */
function withoutFillers({ fields }: ScreenView): Field[] {
  return fields.filter((field) => field.length > 0 && !isHiddenText(field));
}

/**
 * Every label of a screen. Text labels the next field on its row. An input field with no such label takes the text that
 * follows it, as in a list with a selection column, and the text above it.
 */
function labelsOf(screen: ScreenView): Label[] {
  const fields = withoutFillers(screen);
  const labels = leftLabelsOf(screen);
  const labelled = new Set(labels.map(({ field }) => field));
  const others = fields.flatMap((field, index) => {
    if (field.protected || labelled.has(field)) return [];
    return [labelAfter(screen, field, fields[index + 1]), labelAbove(screen, field)];
  });
  return [...labels, ...others].filter(({ text }) => text !== '');
}

/** The labels to the left of their fields. `word`, in lower case, skips the labels that do not contain it. */
function leftLabelsOf(screen: ScreenView, word = ''): Label[] {
  const fields = withoutFillers(screen);
  return fields.flatMap((field, index) =>
    field.text.toLowerCase().includes(word) ? labelsFrom(screen, field, fields.slice(index + 1)) : [],
  );
}

/** The whole text of `source` and its last phrase, each as a label of the field that follows on the row. */
function labelsFrom(screen: ScreenView, source: Field, following: readonly Field[]): Label[] {
  const [next] = following;
  if (!source.protected || !next) return [];
  const shown = textOnRow(screen, source, next.row);
  if (shown.trim() === '') return [];
  // Some hosts put an empty protected field between a label and its input.
  const pastBlanks = following.find((field) => !field.protected || field.text.trim() !== '');
  const isInputOnRow = pastBlanks && !pastBlanks.protected && pastBlanks.row === next.row;
  const field = isInputOnRow ? pastBlanks : next;
  const whole = withoutLeader(shown);
  const texts = whole === '' ? [] : new Set([whole.split(GAP).at(-1) ?? whole, whole]);
  return [...texts].map((text) => ({ text, field, side: 'left' }));
}

function labelAfter(screen: ScreenView, field: Field, next: Field | undefined): Label {
  const shown = next?.protected ? textOnRow(screen, next, field.row) : '';
  const [phrase = ''] = shown.trim().split(GAP);
  return { text: withoutLeader(phrase), field, side: 'right' };
}

/** The protected phrase over the field's first or second cell. */
function labelAbove(screen: ScreenView, field: Field): Label {
  const row = field.row - 1;
  const phrases = [...(screen.rows[row] ?? '').matchAll(PHRASE)];
  const above = phrases.find(({ index, 0: text }) => index <= field.column + 1 && index + text.length > field.column);
  const isProtected = above && screen.fieldAt(row * screen.size.columns + above.index)?.protected;
  return { text: isProtected ? withoutLeader(above[0]) : '', field, side: 'above' };
}

/** The part of a field's text that lies on a row. */
function textOnRow({ size }: ScreenView, { address, text }: Field, row: number): string {
  const start = row * size.columns - address;
  return text.slice(Math.max(0, start), Math.max(0, start + size.columns));
}

/** Nobody can see or change it, so it is no part of what a flow checks. */
export const isHiddenText = (look: Appearance): boolean => look.protected && look.intensity === 'dark';
