// Finds and parses .panel files. docs/panels.md has their format.

import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Diagnostics, formatDiagnostic, type SourceFile } from '../../base/cards/index.ts';
import { alternatives, didYouMean, suggestion, UserError } from '../../base/errors/index.ts';
import { COLOUR_BYTES, type FieldAttributes, HIGHLIGHT_BYTES } from '../../dc/terminal/index.ts';
import type { FieldRules, MenuOption, Panel, PanelKey, PanelLine, Slot } from './panel.ts';
import { areaOf, SCREEN_COLUMNS, STANDARD_KEYS, STYLE } from './panel.ts';
import { nonBlankLines, readDialogFile, readSections, type Section, type SourceLine } from './sections.ts';

const MAX_ERRORS_SHOWN = 4;

const keysOf = <Key extends string>(table: Readonly<Record<Key, number>>) => Object.keys(table) as Key[];
const STYLE_WORDS = new Map<string, FieldAttributes>([
  ...keysOf(COLOUR_BYTES).map((colour) => [colour, { colour }] as const),
  ...keysOf(HIGHLIGHT_BYTES).map((highlight) => [highlight, { highlight }] as const),
  ['bright', { intensity: 'bright' }],
]);

const SECTION_NAMES = ['TITLE', 'ATTR', 'BODY', 'MENU', 'MODEL', 'TEXT', 'FOOT', 'FIELDS', 'KEYS', 'HELP'] as const;
type SectionName = (typeof SECTION_NAMES)[number];

type Sections = Map<SectionName, Section>;

/** Gives the file that `)INCLUDE name` stands for, if there is one. */
type FindPart = (name: string) => SourceFile | undefined;

/** By attribute character. */
type Styles = ReadonlyMap<string, FieldAttributes>;

const STANDARD_STYLES = Object.entries<FieldAttributes>({ '+': STYLE.plain, '%': STYLE.bright, '^': STYLE.value });

const RULE = /^(?:required|name|asis|keep|range=\d+-\d+|values=\S+|default=\S+)$/;
const RULE_NAMES = ['required', 'name', 'asis', 'keep', 'range=1-99', 'values=A,B', 'default=A'];

/** A panel that cannot be shown. Its message has several lines. */
class PanelError extends UserError {}

/** Passes an error to `recover` if a message line can show it, so that the dialog goes on. */
export async function recovering<T>(work: () => T | Promise<T>, recover: (error: UserError) => T): Promise<T> {
  try {
    return await work();
  } catch (thrown) {
    if (!(thrown instanceof UserError) || thrown instanceof PanelError) throw thrown;
    return recover(thrown);
  }
}

/**
 * Reads `NAME.panel` from the first of `folders` that has it. It is read each time, so that an edit shows at once.
 * `name` comes from code, never from the keyboard.
 */
export function readPanel(folders: readonly string[], name: string): Panel {
  const source = readFirst(folders, `${name}.panel`);
  if (!source) throw new PanelError(`There is no panel ${name}.panel in ${folders.join(' or ')}.`);
  const diagnostics = new Diagnostics();
  const findPart: FindPart = (part) =>
    /^[\w-]+$/.test(part) ? readFirst(folders, join(dirname(name), `${part}.part`)) : undefined;
  const panel = parsePanel(name, source, diagnostics, findPart);
  if (diagnostics.errorCount === 0) return panel;
  const faults = diagnostics.all.slice(0, MAX_ERRORS_SHOWN).map(formatDiagnostic);
  throw new PanelError([`Panel ${name} cannot be shown.`, ...faults].join('\n'));
}

function readFirst(folders: readonly string[], name: string): SourceFile | undefined {
  const file = folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
  return file === undefined ? undefined : readDialogFile(file);
}

/** Errors go to `diagnostics`, and are never thrown. */
export function parsePanel(name: string, source: SourceFile, diagnostics: Diagnostics, findPart?: FindPart): Panel {
  const sections = panelSections(source, diagnostics, findPart);
  const filled = (section: SectionName): SourceLine[] => sections.get(section)?.lines.filter(({ text }) => text) ?? [];
  const styles: Styles = new Map([...STANDARD_STYLES, ...filled('ATTR').map(parseStyle)]);
  const laidOut = (section: SectionName) => sections.get(section)?.lines.map((line) => parseLine(line, styles)) ?? [];
  const keys = sections.get('KEYS');
  const panel: Panel = {
    name,
    title: sections.get('TITLE')?.heading.text,
    body: laidOut('BODY'),
    foot: laidOut('FOOT'),
    fields: filled('FIELDS').map(parseFieldRules),
    model: laidOut('MODEL')[0],
    options: filled('MENU').map(parseOption),
    text: laidOut('TEXT'),
    keys: keys ? nonBlankLines(keys).flatMap(parseKeys) : [],
    help: laidOut('HELP'),
  };
  for (const [section, message] of layoutErrors(panel, filled('MODEL').length)) {
    const heading = sections.get(section)?.heading;
    if (heading) heading.error(1, message);
    else diagnostics.error({ file: source.file, line: 1, column: 1 }, message);
  }
  return panel;
}

function* layoutErrors(panel: Panel, modelLines: number): Generator<[SectionName, string]> {
  const { title, body, foot, fields, model, options, text } = panel;
  const slots = [...body, ...foot].flatMap((line) => line.slots).length;
  const twice = fields.find(({ name }, i) => fields.findIndex((field) => field.name === name) < i);
  const areas = [model, options[0], text[0]].filter(Boolean).length;
  const excess = Math.min(areas, 1) - areaOf(panel).count;
  if (title === undefined && body.length === 0) yield ['TITLE', 'A panel needs a )TITLE or a )BODY.'];
  const named = fields.length;
  if (slots !== named) yield ['FIELDS', `The panel has ${slots} input fields, but )FIELDS names ${named}.`];
  if (twice) yield ['FIELDS', `Two fields are named ${twice.name}.`];
  if (areas > 1) yield ['MODEL', 'A panel can have only one of )MENU, )MODEL and )TEXT.'];
  if (modelLines > 1 || (model?.slots.length ?? 0) > 1) yield ['MODEL', 'A model is one line, with one field at most.'];
  if (excess > 0) yield ['BODY', `)BODY and )FOOT are too long for the screen. Take out ${excess} of their lines.`];
}

function parseStyle({ text, error }: SourceLine): [string, FieldAttributes] {
  const [character = '', ...words] = text.trim().split(/\s+/);
  if (!/^[^\w&[\]]$/.test(character)) error(1, `${character} cannot be an attribute.`, 'Use one symbol, such as ~.');
  let style: FieldAttributes = {};
  for (const word of words) {
    const part = STYLE_WORDS.get(word.toLowerCase());
    const remedy = `Use ${alternatives([...STYLE_WORDS.keys()])}.`;
    if (!part) error(text.indexOf(word) + 1, `${word} is not a colour or a highlight.`, remedy);
    style = { ...style, ...part };
  }
  return [character.charAt(0), style];
}

function parseOption({ text, error }: SourceLine): MenuOption {
  const [, code = '', name = '', description = ''] = /^\s*(\w{1,2})\s+(\S+)\s+(.+)$/.exec(text) ?? [];
  if (!code) error(1, 'An option is a code of one or two characters, a name and a description.');
  return { code: code.toUpperCase(), name, description };
}

function parseKeys({ text, error }: SourceLine): PanelKey[] {
  return (text.match(/\S+/g) ?? []).map((word) => {
    const [, digits, label = ''] = /^PF(1[0-2]|[1-9])=(\w+)$/i.exec(word) ?? [];
    const number = Number(digits);
    if (!digits) error(1, `${word} is not a key.`, 'Write it like PF5=Generate.');
    if (STANDARD_KEYS[number]) error(1, `PF${number} is the same on every panel.`, 'Use PF2, 5, 6 or 9.');
    return { number, label };
  });
}

/** A panel's sections by name, with those of the files that it includes. */
function panelSections(source: SourceFile, diagnostics: Diagnostics, findPart?: FindPart): Sections {
  const all = readSections(source, diagnostics);
  const sections: Sections = new Map();
  for (const section of all) if (section.name !== 'INCLUDE') addSection(sections, section);
  for (const { heading } of all.filter(({ name }) => name === 'INCLUDE')) {
    const { text, error } = heading;
    const part = findPart?.(text);
    if (!part) error(1, `There is no ${text}.part to include.`, 'Put it in the same folder. Parts cannot be nested.');
    for (const [name, section] of part ? panelSections(part, diagnostics) : []) {
      if (sections.has(name)) sections.get(name)?.lines.push(...section.lines);
      else sections.set(name, section);
    }
  }
  return sections;
}

function addSection(sections: Sections, section: Section): void {
  const { name: word, heading } = section;
  const name = SECTION_NAMES.find((known) => known === word);
  if (word === undefined) {
    for (const { error } of nonBlankLines(section))
      error(1, 'This text is outside any section.', 'Start the panel with )TITLE or )BODY.');
  } else if (!name) heading.error(2, `)${word} is not a section.`, suggestion(word, SECTION_NAMES));
  else if (sections.has(name)) heading.error(2, `The panel already has a )${name} section.`);
  else sections.set(name, section);
}

/** As on the screen, an attribute character and each bracket of an input field take one cell, which shows blank. */
function parseLine({ text: line, error }: SourceLine, styles: Styles): PanelLine {
  const runs: { column: number; text: string; style: FieldAttributes }[] = [];
  const slots: Slot[] = [];
  let column = 1;
  for (const token of tokensOf(line, styles)) {
    const style = styles.get(token);
    const isSlot = token.endsWith('_]');
    const run = runs.at(-1);
    if (isSlot) slots.push({ column: column + 1, length: token.length - 2 });
    column += isSlot ? token.length : 1;
    if (style || isSlot || (!run && token === ' ')) runs.push({ column, text: '', style: style ?? STYLE.plain });
    else if (run) run.text += token.charAt(0);
    else {
      error(1, 'Column 1 is for an attribute, so this character would not show.', 'Start the line with a blank.');
      break;
    }
  }
  if (column - 1 > SCREEN_COLUMNS) error(SCREEN_COLUMNS + 1, `The line is wider than ${SCREEN_COLUMNS} columns.`);
  return { runs: runs.filter(({ text }) => text.trim()), slots };
}

/** An input field, a doubled attribute character (which stands for the character itself), or any one character. */
function tokensOf(line: string, styles: Styles): string[] {
  const doubled = Array.from(styles.keys(), (character) => `\\u{${character.codePointAt(0)?.toString(16)}}{2}|`);
  return line.match(new RegExp(`\\[_+\\]|${doubled.join('')}.`, 'gu')) ?? [];
}

/** Reads a line of )FIELDS: a name, then its rules. */
function parseFieldRules({ text: line, error }: SourceLine): FieldRules {
  const [name = '', ...words] = line.trim().split(/\s+/);
  const setting = (key: string) => words.find((word) => word.startsWith(`${key}=`))?.slice(key.length + 1);
  for (const word of words.filter((word) => !RULE.test(word))) {
    const remedy = didYouMean(word, RULE_NAMES) ?? `The rules are ${RULE_NAMES.join(' ')}.`;
    error(line.lastIndexOf(word) + 1, `${word} is not a rule for a field.`, remedy);
  }
  const [min, max] = setting('range')?.split('-').map(Number) ?? [];
  return {
    name,
    required: words.includes('required'),
    isName: words.includes('name'),
    asIs: words.includes('asis'),
    keep: words.includes('keep'),
    range: min === undefined || max === undefined ? undefined : [min, max],
    choices: setting('values')?.toUpperCase().split(','),
    initial: setting('default') ?? '',
  };
}
