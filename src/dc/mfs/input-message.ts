import type { CodePage } from '../../base/codec/code-page.ts';
import { LLZZ_LENGTH, withLlzz } from '../../base/codec/message-segment.ts';
import type { LogicalPage, MessageDescriptor } from '../../base/gen/mfs/definition.ts';
import { MAX_SEGMENT_LENGTH } from '../../base/limits/limits.ts';
import type { Inbound } from '../terminal/inbound.ts';
import { isDefaultMid } from './default-formats.ts';
import type { Mid } from './format-library.ts';
import { buildField, type InputField } from './input-fields.ts';
import { FIELD_PREFIX_LENGTH, SEGMENT_NUMBER_LENGTH } from './logical-pages.ts';
import type { DeviceInput } from './message.ts';
import type { InputValues, ScreenInput } from './read-screen.ts';
import type { ScreenPlan } from './screen-plan.ts';

type Segment = readonly InputField[];
type Edit = (text: string) => string;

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
  return {
    kind: 'message',
    segments,
    codePage,
    formatted: true,
    option,
    text,
    mid: name,
    nextMod: page.next,
    password: passwordOf(page, input.values, codePage) || input.password?.trim() || undefined,
    upperCased: () => (texts.some(hasLowerCase) ? arrange(build(upperCase)) : segments),
  };
}

function passwordOf(page: LogicalPage, values: InputValues, codePage: CodePage): string {
  if (page.password.length === 0) return '';
  return codePage.decode(joined(page.password.map((field) => buildField(field, values, codePage, asTyped)))).trim();
}

/** Every segment, but for one that FILL=NULL has left with nothing. */
function optionOne(segments: readonly Segment[]): Buffer[] {
  return segments.map(joined).filter((data) => data.length > 0);
}

/** A segment without data from the device is one null, or is dropped from the end. A first keeps its literals. */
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
    const number = Buffer.alloc(SEGMENT_NUMBER_LENGTH);
    number.writeUInt16BE(index + 1);
    return Buffer.concat([number, ...segment.filter((field) => field.isFromDevice).map(withPrefix)]);
  });
}

function withPrefix({ definition, bytes }: InputField): Buffer {
  const prefix = Buffer.alloc(FIELD_PREFIX_LENGTH);
  prefix.writeUInt16BE(FIELD_PREFIX_LENGTH + bytes.length, 0);
  prefix.writeUInt16BE(definition.offset, 2);
  return Buffer.concat([prefix, bytes]);
}

const ARRANGEMENTS = { 1: optionOne, 2: optionTwo, 3: optionThree } as const;
