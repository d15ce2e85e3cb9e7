import type { Diagnostics } from '../../base/cards/diagnostic.ts';
import type { SourceFile } from '../../base/cards/statement.ts';
import { alternatives } from '../../base/errors/did-you-mean.ts';
import { COLOUR_BYTES, type FieldAttributes, HIGHLIGHT_BYTES } from '../../dc/terminal/attributes.ts';
import { parseFieldRules } from './field-rules.ts';
import { type Looks, parseLine, STANDARD_LOOKS } from './markup.ts';
import { areaOf, type MenuOption, type Panel, type PanelKey, type PanelLine, STANDARD_KEYS } from './panel.ts';
import { type FindPart, readSections, type Section, type SectionName, type SourceLine } from './sections.ts';

const LOOK_WORDS = new Map<string, FieldAttributes>([
  ...keysOf(COLOUR_BYTES).map((colour) => [colour, { colour }] as const),
  ...keysOf(HIGHLIGHT_BYTES).map((highlight) => [highlight, { highlight }] as const),
  ['bright', { intensity: 'bright' }],
]);

/** Faults are reported, never thrown. */
export function parsePanel(name: string, source: SourceFile, diagnostics: Diagnostics, findPart?: FindPart): Panel {
  const sections = readSections(source, diagnostics, findPart);
  const filled = (section: SectionName): SourceLine[] => sections.get(section)?.lines.filter(({ text }) => text) ?? [];
  const looks: Looks = new Map([...STANDARD_LOOKS, ...filled('ATTR').map(parseLook)]);
  const laidOut = (section: SectionName): PanelLine[] =>
    sections.get(section)?.lines.map(({ text, complain }) => parseLine(text, looks, complain)) ?? [];
  const panel: Panel = {
    name,
    title: sections.get('TITLE')?.heading.text,
    body: laidOut('BODY'),
    foot: laidOut('FOOT'),
    fields: filled('FIELDS').map(({ text, complain }) => parseFieldRules(text, complain)),
    model: laidOut('MODEL')[0],
    options: filled('MENU').map(parseOption),
    text: laidOut('TEXT'),
    keys: parseKeys(sections.get('KEYS')),
    help: laidOut('HELP'),
  };
  for (const [section, message] of faultsOf(panel, filled('MODEL').length)) {
    const heading = sections.get(section)?.heading;
    if (heading) heading.complain(1, message);
    else diagnostics.error({ file: source.file, line: 1, column: 1 }, message);
  }
  return panel;
}

function* faultsOf(panel: Panel, modelLines: number): Generator<[SectionName, string]> {
  const { title, body, foot, fields, model, options, text } = panel;
  const slots = [...body, ...foot].flatMap((line) => line.slots).length;
  const twice = fields.find(({ name }, i) => fields.findIndex((field) => field.name === name) < i);
  const areas = [model, options[0], text[0]].filter(Boolean).length;
  const rowsNeeded = areas > 0 ? 1 : 0;
  const excess = rowsNeeded - areaOf(panel).count;
  if (title === undefined && body.length === 0) yield ['TITLE', 'A panel needs a )TITLE or a )BODY.'];
  if (slots !== fields.length) {
    yield ['FIELDS', `The panel has ${slots} input fields, but )FIELDS names ${fields.length}.`];
  }
  if (twice) yield ['FIELDS', `Two fields are named ${twice.name}.`];
  if (areas > 1) yield ['MODEL', 'A panel can have only one of )MENU, )MODEL and )TEXT.'];
  if (modelLines > 1 || (model?.slots.length ?? 0) > 1) yield ['MODEL', 'A model is one line, with one field at most.'];
  if (excess > 0) yield ['BODY', `)BODY and )FOOT are too long for the screen. Take out ${excess} of their lines.`];
}

function parseLook({ text, complain }: SourceLine): [string, FieldAttributes] {
  const [character = '', ...words] = text.trim().split(/\s+/);
  if (!/^[^\w&[\]]$/.test(character)) complain(1, `${character} cannot be an attribute.`, 'Use one sign, such as ~.');
  let look: FieldAttributes = {};
  for (const word of words) {
    const part = LOOK_WORDS.get(word.toLowerCase());
    if (!part) complain(text.indexOf(word) + 1, `${word} is no look.`, `Use ${alternatives([...LOOK_WORDS.keys()])}.`);
    look = { ...look, ...part };
  }
  return [character.charAt(0), look];
}

function parseOption({ text, complain }: SourceLine): MenuOption {
  const [, code = '', name = '', description = ''] = /^\s*(\w{1,2})\s+(\S+)\s+(.+)$/.exec(text) ?? [];
  if (!code) complain(1, 'An option is a code of one or two characters, a name and a description.');
  return { code: code.toUpperCase(), name, description };
}

function parseKeys(section: Section | undefined): PanelKey[] {
  if (!section) return [];
  return [section.heading, ...section.lines].flatMap(({ text, complain }) =>
    (text.match(/\S+/g) ?? []).map((word) => {
      const [, digits, label = ''] = /^PF(1[0-2]|[1-9])=(\w+)$/i.exec(word) ?? [];
      const number = Number(digits);
      if (!digits) complain(1, `${word} is not a key.`, 'Write it like PF5=Generate.');
      if (STANDARD_KEYS[number]) complain(1, `PF${number} is the same on every panel.`, 'Use PF2, 5, 6 or 9.');
      return { number, label };
    }),
  );
}

function keysOf<Key extends string>(table: Readonly<Record<Key, number>>): Key[] {
  return Object.keys(table) as Key[];
}
