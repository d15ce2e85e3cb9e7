// Previews a MOD: its pages as a terminal shows them, and a table of their fields.

import { DEFAULT_CODE_PAGE } from '../../base/codec/index.ts';
import { didYouMean, UserError } from '../../base/errors/index.ts';
import type { Clock } from '../../base/events/index.ts';
import type { DeviceAttributes, MessageDescriptor } from '../../base/gen/index.ts';
import { printable, tableLines } from '../../base/text/index.ts';
import type { FieldDescription, FormatLibrary, MessagePlace, ScreenDescription } from '../mfs/index.ts';
import { describeScreen, PagedMessage, ScreenWriter } from '../mfs/index.ts';
import type { Appearance, Cell, Device, Model } from '../terminal/index.ts';
import { ANSI_COLOURS, Display, OUTLINE, ScreenView } from '../terminal/index.ts';
import { cobolRecord, layoutDeclaration, moduleOf, recordLayoutsOf } from './record-layouts.ts';
import { runsOf, screenSvg } from './screen-svg.ts';

export interface ShowOptions {
  readonly as: 'screen' | 'svg' | 'cobol' | 'typescript';
  readonly clock: Clock;
  readonly inColour?: boolean | undefined;
  readonly model?: Model | undefined;
  /** From 1, through the physical pages of every LPAGE. Without it, text has all the pages and SVG the first. */
  readonly page?: number | undefined;
}

/** One physical page of a MOD, as a terminal shows it with no message. */
interface Preview {
  readonly screen: ScreenView;
  readonly description: ScreenDescription;
}

const MODELS: readonly Model[] = [2, 3, 4, 5];
const MAX_NAMES_LISTED = 40;

/** Among a terminal's 256 colours. */
const BLACK = 16;
const EFFECTS = { blink: ';5', reverse: ';7', underline: ';4' } as const;
const RESET = '\x1b[0m';

const MAX_LITERAL_SHOWN = 14;
const INTENSITY_WORDS = { normal: '', detectable: 'DET', bright: 'HI', dark: 'NODISP' } as const;
const HIGHLIGHT_WORDS = { blink: 'HBLINK', reverse: 'HREV', underline: 'HUL' } as const;
const COLOUR_WORDS: Readonly<Record<string, string>> = { turquoise: 'TURQ', white: 'NEUTRAL' };

/** What `imslab mfs show` prints. Throws a `UserError` if the MOD cannot be shown. */
export function showMod(library: FormatLibrary, name: string, options: ShowOptions): string {
  const mod = requireMod(library, name);
  if (options.as === 'cobol') return recordLayoutsOf(mod, library).map(cobolRecord).join('\n');
  if (options.as === 'typescript') return moduleOf(recordLayoutsOf(mod, library).map(layoutDeclaration));

  const previews = previewMod(library, mod, options);
  const chosen = previews[(options.page ?? 1) - 1];
  if (!chosen) throw new UserError(`${name} has no page ${options.page}. Its last is ${previews.length}.`);
  if (options.as === 'svg') return screenSvg(chosen.screen, name);
  const pageText = (preview: Preview): string => {
    const lines = [headingOf(preview, previews), ...screenLines(preview, options.inColour), ''];
    return `${[...lines, ...fieldMapLines(preview.description)].join('\n')}\n`;
  };
  return (options.page === undefined ? previews : [chosen]).map(pageText).join('\n');
}

function headingOf(preview: Preview, all: readonly Preview[]): string {
  const { mod, format, mid } = preview.description;
  const { size, cursor } = preview.screen;
  return [
    `MOD ${mod}`,
    `FMT ${format}`,
    ...(mid ? [`MID ${mid}`] : []),
    `${size.rows}x${size.columns}`,
    `cursor (${cursor.row + 1},${cursor.column + 1})`,
    ...(all.length > 1 ? [`page ${all.indexOf(preview) + 1} of ${all.length}`] : []),
  ].join('  ');
}

/** Throws a `UserError` that says what the name is, or what might have been meant. */
function requireMod(library: FormatLibrary, name: string): MessageDescriptor {
  const mod = library.findMod(name);
  if (mod) return mod;
  const names = library.modNames();
  const format = library.findMid(name)?.format ?? name;
  const users = names.filter((candidate) => library.findMod(candidate)?.format === format);
  if (users.length > 0) {
    throw new UserError(`${name} is a ${library.findMid(name) ? 'MID' : 'FMT'}, not a MOD. Try ${users.join(', ')}.`);
  }
  const listed = names.slice(0, MAX_NAMES_LISTED).join(', ') + (names.length > MAX_NAMES_LISTED ? ' and more' : '');
  throw new UserError(`There is no MOD named ${name}. ${didYouMean(name, names) ?? `The MODs are ${listed}.`}`);
}

/** Every physical page of every LPAGE, on the model asked for or else on the smallest that can show them. */
function previewMod(library: FormatLibrary, { name, format }: MessageDescriptor, options: ShowOptions): Preview[] {
  const model = options.model ?? MODELS.find((candidate) => library.bind(name, candidate));
  const mod = model && library.bind(name, model);
  if (!mod) {
    const wanted = options.model ? `model ${model}` : 'a 3270 display';
    const fault = library.findFormat(format) ? `has no DEV for ${wanted}` : 'is missing or has errors';
    throw new UserError(`The format ${format} of ${name} ${fault}.`);
  }
  const device: Device = { model, extended: true, codePage: DEFAULT_CODE_PAGE };
  const previews: Preview[] = [];
  for (const page of mod.pages) {
    const message = new PagedMessage({ ...mod, pages: [page] }, { mod: name, segments: [], codePage: device.codePage });
    do previews.push(...previewPage(message, device, options.clock));
    while (message.advance());
  }
  return previews;
}

function previewPage(message: PagedMessage, device: Device, clock: Clock): Preview[] {
  const display = new Display(device);
  const writer = new ScreenWriter({ device, lterm: 'PREVIEW', clock });
  display.execute(writer.draw(message, 1));
  const screen = new ScreenView(display.buffer, device.codePage);
  return writer.shown ? [{ screen, description: describeScreen(writer.shown) }] : [];
}

/** The screen between two rulers. So that empty fields can be seen, input is marked `_` and output `.`. */
function screenLines(preview: Preview, inColour = false): string[] {
  const { size, cursor } = preview.screen;
  const rows = runsOf({ size, cursor, cells: markedCells(preview) }).map((runs) => {
    const row = runs.map(({ look, text }) => (inColour ? sgrOf(look) + text : text)).join('');
    return inColour ? row + RESET : row.trimEnd();
  });
  return [ruler(size.columns), ...rows, ruler(size.columns)];
}

function markedCells({ screen, description }: Preview): Cell[] {
  const cells = [...screen.cells];
  for (const { address, length, literal, attributes } of description.fields) {
    const own = cells.slice(address, address + length);
    if (literal !== undefined || own.some(({ character }) => character !== ' ')) continue;
    const character = attributes.protected ? '.' : '_';
    cells.splice(address, length, ...own.map((cell) => ({ ...cell, character })));
  }
  return cells;
}

function sgrOf({ colour, highlight }: Appearance): string {
  return `\x1b[0${highlight ? EFFECTS[highlight] : ''};38;5;${ANSI_COLOURS[colour][0]};48;5;${BLACK}m`;
}

/** As in ISPF: `----+----1----+----2`. */
function ruler(columns: number): string {
  const tens = Array.from({ length: Math.ceil(columns / 10) }, (_, index) => `----+----${(index + 1) % 10}`);
  return tens.join('').slice(0, columns);
}

/** A table of a screen's fields, then what reaches the input message from elsewhere, then the PF keys. */
function fieldMapLines({ fields, otherInput, keys }: ScreenDescription): string[] {
  const others = otherInput.map((at) => [titleOf(at.deviceField, at.literal), '', '', '', '', placeText(at)]);
  const keyTexts = tableLines(
    keys.map(({ number, literal, control }) => [`PF${number}`, control ?? `'${literal}'`]),
    [{ width: 4 }],
  );
  return [
    ...tableLines([['FIELD', 'POS', 'LTH', 'ATTRIBUTES', 'MOD', 'MID'], ...fields.map(rowOf), ...others]),
    '',
    'MOD and MID give offset+length in the segment, whose LLZZ takes offsets 0 to 3.',
    ...(keyTexts.length > 0 ? ['', ...keyTexts] : []),
  ].map((line) => printable(line));
}

function rowOf({ name, literal, line, column, length, attributes, output, input }: FieldDescription): string[] {
  const position = `(${line},${column})`;
  return [titleOf(name, literal), position, String(length), wordsOf(attributes), placeText(output), placeText(input)];
}

function titleOf(name: string | undefined, literal: string | undefined): string {
  if (name !== undefined || literal === undefined) return name ?? '(no name)';
  return `'${literal.length > MAX_LITERAL_SHOWN ? `${literal.slice(0, MAX_LITERAL_SHOWN - 2)}..` : literal}'`;
}

/** In the words of ATTR and EATTR. */
function wordsOf(attributes: DeviceAttributes): string {
  const { numeric, intensity, modified, colour, highlight, outlining } = attributes;
  const words = [
    attributes.protected ? 'PROT' : 'NOPROT',
    numeric && 'NUM',
    INTENSITY_WORDS[intensity],
    modified && 'MOD',
    colour && (COLOUR_WORDS[colour] ?? colour.toUpperCase()),
    highlight && HIGHLIGHT_WORDS[highlight],
    outlining && (outlining === OUTLINE.box ? 'BOX' : 'OUTL'),
  ];
  return words.filter(Boolean).join(',');
}

function placeText(place: MessagePlace | undefined): string {
  if (!place) return '';
  const { segment, offset, length, attributeBytes, systemLiteral } = place;
  if (length === 0) return systemLiteral ?? 'literal';
  return `${segment > 1 ? `SEG${segment} ` : ''}${offset}+${length}${attributeBytes > 0 ? ' ATTR' : ''}`;
}
