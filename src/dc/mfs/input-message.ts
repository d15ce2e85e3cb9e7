// Maps what a terminal sent to an input message.
import { Buffer } from 'node:buffer';
import { type CodePage, type Input, LLZZ_LENGTH, withLlzz } from '../../base/codec/index.ts';
import type {
  ControlFunction,
  ControlTable,
  ControlTest,
  LogicalPage,
  MessageDescriptor,
  MessageField,
} from '../../base/gen/index.ts';
import { MAX_SEGMENT_LENGTH } from '../../base/limits/index.ts';
import { type Inbound, pfNumberOf, positionOf } from '../terminal/index.ts';
import { isDefaultMid } from './default-formats.ts';
import type { Mid } from './format-library.ts';
import { COMPARISONS, fillByte } from './operands.ts';
import type { PageContent } from './page-content.ts';
import { FIELD_PREFIX_LENGTH, NO_BYTES } from './paged-message.ts';
import type { ScreenPlan } from './screen-plan.ts';

/** What the operator entered. Its `text` is the first segment as option 1 would build it, literals included. */
export interface MessageInput extends Input {
  readonly kind: 'message';
  /**
   * False for text typed on a cleared screen or a default format, which has no binary parts, and is in the device's
   * code page and not the application's.
   */
  readonly formatted: boolean;
  readonly mid?: string | undefined;
  readonly password?: string | undefined;
}

/** What one inbound record means. The keyboard stays locked until a record goes back. */
export type DeviceInput =
  | MessageInput
  /** After DFS.EDTN: the inbound record as it came, behind an LLZZ. It names no destination. */
  | { readonly kind: 'bypass'; readonly segments: readonly Buffer[] }
  /** MFS has answered by itself. Send the record, which unlocks the keyboard. */
  | { readonly kind: 'reply'; readonly record: Buffer }
  /** The screen is now unformatted. Send the record, which unlocks the keyboard. */
  | { readonly kind: 'clear'; readonly record: Buffer }
  /** Show the next queued message, or else unlock. With `reportEmpty` (NEXTMSGP), say so if there is none. */
  | { readonly kind: 'next-message'; readonly reportEmpty: boolean }
  /** Enter, with nothing to send. */
  | { readonly kind: 'empty' };

/** What the device has for each name that an MFLD may give: text, or the cursor's line and column as halfwords. */
type InputValues = Map<string, string | Buffer>;

export interface ScreenInput {
  readonly values: InputValues;
  /** From a DFLD PASSWORD. */
  readonly password: string | undefined;
  /** What a PF key or a control table asks MFS to do. */
  readonly control: ControlFunction | { readonly pageRequest: string } | undefined;
}

type Segment = readonly InputField[];
type Edit = (text: string) => string;

const ARRANGEMENTS = { 1: optionOne, 2: optionTwo, 3: optionThree } as const;

/** One MFLD of an input message. */
interface InputField {
  readonly definition: MessageField;
  /** Justified and filled. Under FILL=NULL it is as short as its data. */
  readonly bytes: Buffer;
  /** False if it holds only its literal or its fill. */
  readonly isFromDevice: boolean;
}

/** Maps a formatted screen's fields to their names. Undefined if it has a field that this format did not draw. */
export function readScreen(inbound: Inbound, { plan, mod }: PageContent, codePage: CodePage): ScreenInput | undefined {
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
    if (field.controlTable) control ??= applyControlTable(mod.tables.get(field.controlTable), text, codePage);
  }
  addKeyAndCursor(values, plan, key?.literal, inbound.cursor);
  return { values, password, control };
}

function addKeyAndCursor(values: InputValues, plan: ScreenPlan, literal: string | undefined, cursor = 0): void {
  const { keyField } = plan.device;
  if (keyField !== undefined && literal !== undefined) values.set(keyField, literal);
  if (plan.cursorField === undefined) return;
  const { row, column } = positionOf(cursor, plan.device);
  values.set(plan.cursorField, halfwords(row + 1, column + 1));
}

function applyControlTable(table: ControlTable | undefined, text: string, codePage: CodePage): ScreenInput['control'] {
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
  if (typeof value === 'number') return COMPARISONS[comparison](text.length - value);
  if (text === '') return comparison === 'NE';
  const length = Math.min(text.length, value.length);
  return COMPARISONS[comparison](codePage.encode(text, length).compare(codePage.encode(value, length)));
}

export function hasDarkData({ fields }: Inbound, shown: PageContent | undefined): boolean {
  return fields.some(({ address, data }) => {
    const field = shown?.plan.byAddress.get(address);
    return field && data.length > 0 && shown?.attributesOf(field).intensity === 'dark';
  });
}

/** The input of two physical pages as one. */
export function joinInput(earlier: ScreenInput | undefined, later: ScreenInput): ScreenInput {
  if (!earlier) return later;
  const values = new Map([...earlier.values, ...later.values]);
  return { values, password: later.password ?? earlier.password, control: later.control };
}

const asTyped: Edit = (text) => text;
/** IMS translates the 26 letters only. */
const upperCase: Edit = (text) => text.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
const hasLowerCase = (text: string): boolean => /[a-z]/.test(text);

const hasDeviceData = (segment: Segment): boolean => segment.some((field) => field.isFromDevice);
const joined = (segment: Segment): Buffer => Buffer.concat(segment.map((field) => field.bytes));

/** The LPAGE of a MID that takes input from a screen. */
export function inputPageOf(mid: MessageDescriptor, { page }: ScreenPlan): LogicalPage | undefined {
  return mid.pages.find(({ devicePages }) => devicePages.some((name) => name === page.name)) ?? mid.pages.at(-1);
}

/** What IMS makes of input that no MID maps: one segment of text, with a blank between fields. */
export function basicEdit({ unformatted, fields }: Inbound, codePage: CodePage): DeviceInput {
  const parts = [unformatted, ...fields.map(({ data }) => data)].filter((data) => data.length > 0);
  const text = parts.map((data) => codePage.decode(data)).join(' ');
  return unformattedInput([text.slice(0, MAX_SEGMENT_LENGTH - LLZZ_LENGTH)], codePage);
}

function unformattedInput(lines: readonly string[], codePage: CodePage): DeviceInput {
  const typed = lines.filter((line) => line.trim() !== '');
  const [text] = typed;
  if (text === undefined) return { kind: 'empty' };
  const segments = (edit: Edit): Buffer[] => typed.map((line) => withLlzz(codePage.encode(edit(line))));
  const upperCased = (): Buffer[] => segments(upperCase);
  return { kind: 'message', segments: segments(asTyped), codePage, formatted: false, option: 0, text, upperCased };
}

/** Builds the message that a MID describes. */
export function formattedInput(mid: Mid, plan: ScreenPlan, input: ScreenInput, deviceCodePage: CodePage): DeviceInput {
  const { name, option } = mid.definition;
  const page = inputPageOf(mid.definition, plan);
  if (!page) return { kind: 'empty' };
  const codePage = isDefaultMid(name) ? deviceCodePage : mid.codePage;
  const build = (edit: Edit): Segment[] =>
    page.segments.map(({ fields, graphic }) =>
      fields.map((field) => buildField(field, input.values, codePage, graphic ? edit : asTyped)),
    );

  const built = build(asTyped);
  const texts = optionOne(built).map((data) => codePage.decode(data));
  if (isDefaultMid(name)) return unformattedInput(texts, codePage);
  const [text] = texts;
  if (text === undefined) return { kind: 'empty' };

  const arrange = (segments: readonly Segment[]): Buffer[] =>
    ARRANGEMENTS[option](segments, codePage).map((data) => withLlzz(data, option));
  const segments = arrange(built);
  const password = passwordOf(page, input.values, codePage) || input.password?.trim() || undefined;
  const upperCased = (): Buffer[] => (texts.some(hasLowerCase) ? arrange(build(upperCase)) : segments);
  const nextMod = page.next;
  return {
    kind: 'message',
    segments,
    codePage,
    formatted: true,
    option,
    text,
    mid: name,
    nextMod,
    password,
    upperCased,
  };
}

function passwordOf(page: LogicalPage, values: InputValues, codePage: CodePage): string {
  if (page.password.length === 0) return '';
  return codePage.decode(joined(page.password.map((field) => buildField(field, values, codePage, asTyped)))).trim();
}

/** Every segment, except one that FILL=NULL has left with nothing. */
function optionOne(segments: readonly Segment[]): Buffer[] {
  return segments.map(joined).filter((data) => data.length > 0);
}

/** A segment without data from the device is one null, or is dropped from the end. The first keeps its literals. */
function optionTwo(segments: readonly Segment[], codePage: CodePage): Buffer[] {
  const hasLiteral = (segment: Segment): boolean => segment.some(({ definition }) => definition.literal !== undefined);
  return segments
    .slice(0, Math.max(1, segments.findLastIndex(hasDeviceData) + 1))
    .map((segment, index) =>
      hasDeviceData(segment) || (index === 0 && hasLiteral(segment)) ? joined(segment) : Buffer.of(codePage.substitute),
    );
}

/** Only what the device sent: each segment with its number, and each field with its length and offset. */
function optionThree(segments: readonly Segment[]): Buffer[] {
  const isEmpty = !segments.some(hasDeviceData);
  return segments.flatMap((segment, index) => {
    if (!hasDeviceData(segment) && !(isEmpty && index === 0)) return [];
    return Buffer.concat([halfwords(index + 1), ...segment.filter((field) => field.isFromDevice).flatMap(withPrefix)]);
  });
}

function withPrefix({ definition, bytes }: InputField): Buffer[] {
  return [halfwords(FIELD_PREFIX_LENGTH + bytes.length, definition.offset), bytes];
}

/** `edit` is applied to text, and never to the cursor's position or to fill. */
function buildField(definition: MessageField, values: InputValues, codePage: CodePage, edit: Edit): InputField {
  const value = definition.deviceField === undefined ? undefined : values.get(definition.deviceField);
  if (typeof value === 'object') return { definition, bytes: fitted(value, definition, codePage), isFromDevice: true };
  const typed = value?.slice(definition.skip);
  const data = codePage.encode(edit(typed || definition.literal || ''));
  return { definition, bytes: fitted(data, definition, codePage), isFromDevice: Boolean(typed) };
}

function halfwords(...values: number[]): Buffer {
  const bytes = Buffer.alloc(2 * values.length);
  for (const [i, value] of values.entries()) bytes.writeUInt16BE(value, 2 * i);
  return bytes;
}

function fitted(data: Buffer, { length, attributeBytes, justify, fill }: MessageField, codePage: CodePage): Buffer {
  const padding = fillByte(fill, codePage);
  if (padding === undefined && data.length === 0) return NO_BYTES;
  const kept = Math.min(data.length, length - attributeBytes);
  const bytes = Buffer.allocUnsafe(padding === undefined ? attributeBytes + kept : length);
  const [from, to] = justify === 'R' ? [data.length - kept, bytes.length - kept] : [0, attributeBytes];
  // For fields this short, loops are several times as fast as `fill` and `copy`.
  for (let i = 0; i < bytes.length; i++) bytes[i] = i < attributeBytes ? codePage.blank : (padding ?? 0);
  for (let i = 0; i < kept; i++) bytes[to + i] = data[from + i] ?? 0;
  return bytes;
}
