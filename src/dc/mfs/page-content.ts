import type { CodePage } from '../../base/codec/code-page.ts';
import type { DeviceAttributes, MessageField } from '../../base/gen/mfs/definition.ts';
import { applyAttributeBytes, controlByte } from './dynamic-attributes.ts';
import type { MessagePage, OutputSegment } from './logical-pages.ts';
import { addressAt, type PlacedField, type ScreenPlan } from './screen-plan.ts';
import { type Circumstances, systemLiteralText } from './system-literals.ts';

/** The second byte of the system control area. */
export const CONTROL = { valid: 0x80, forceFormat: 0x40, eraseUnprotected: 0x20, alarm: 0x10 } as const;
/** A cursor field is a line and a column, each a binary halfword. */
export const CURSOR_FIELD_LENGTH = 4;

export interface FieldContent {
  /** In the message's code page. Empty if the program sent none. */
  readonly data: Buffer;
  readonly justify: 'L' | 'R';
  readonly attributes: DeviceAttributes;
}

/** What one message puts on one physical page. */
export interface PageContent {
  readonly fields: Map<PlacedField, FieldContent>;
  cursor: number | undefined;
  /** Bits of `CONTROL`, from the DSCA and the SCA. */
  control: number;
}

export interface PageSource {
  readonly page: MessagePage;
  readonly plan: ScreenPlan;
  readonly codePage: CodePage;
  /** False under option 3, where the MFS null ends nothing. */
  readonly endsAtNull: boolean;
  readonly circumstances: Circumstances;
}

const NOTHING = Buffer.alloc(0);

/** Carries each MFLD of a logical page to its DFLD. Of several requests for the cursor, the first wins. */
export function mapOutput(source: PageSource): PageContent {
  const { page, plan, codePage, circumstances } = source;
  const content: PageContent = { fields: new Map(), cursor: undefined, control: plan.device.controlArea };
  const { segments, prompt } = page.bound.definition;
  for (const [index, { fields }] of segments.entries()) {
    for (const field of fields) mapField(field, page.segments[index], source, content);
  }
  const promptField = plan.byName.get(prompt?.field);
  if (prompt && promptField && circumstances.isLastPage) {
    content.fields.set(promptField, textContent(promptField, prompt.text, codePage));
  }
  return content;
}

export function textContent(field: PlacedField, text: string, codePage: CodePage): FieldContent {
  return { data: codePage.encode(text), justify: 'L', attributes: field.attributes };
}

function mapField(
  field: MessageField,
  segment: OutputSegment | undefined,
  source: PageSource,
  into: PageContent,
): void {
  const { plan, codePage, circumstances } = source;
  const bytes = segment?.bytesAt(field.offset, field.length) ?? NOTHING;
  const target = plan.byName.get(field.deviceField);
  const text = field.systemLiteral ? systemLiteralText(field.systemLiteral, circumstances) : field.literal;

  if (field.isControlArea) into.control |= controlBits(bytes, codePage);
  else if (target && text !== undefined) {
    into.fields.set(target, { data: codePage.encode(text), justify: field.justify, attributes: target.attributes });
  } else if (target) mapData(field, bytes, target, source, into);
  else if (field.deviceField !== undefined && field.deviceField === plan.cursorField) {
    into.cursor ??= requestedCursor(bytes.subarray(field.attributeBytes), plan);
  }
}

function mapData(field: MessageField, bytes: Buffer, target: PlacedField, source: PageSource, into: PageContent): void {
  const { codePage, endsAtNull } = source;
  const nullAt = endsAtNull ? bytes.indexOf(codePage.substitute) : -1;
  if (bytes.length === 0 || (nullAt >= 0 && nullAt < field.attributeBytes)) return;
  const attributeBytes = field.attributeBytes > 0 ? bytes.subarray(0, field.attributeBytes) : NOTHING;
  const { attributes, wantsCursor } = applyAttributeBytes(target.attributes, attributeBytes, codePage);
  const isAllData = field.attributeBytes === 0 && nullAt < 0;
  const data = isAllData ? bytes : bytes.subarray(field.attributeBytes, nullAt < 0 ? undefined : nullAt);
  into.fields.set(target, { data, justify: field.justify, attributes });
  if (wantsCursor) into.cursor ??= target.address;
}

function controlBits(bytes: Buffer, codePage: CodePage): number {
  const bits = controlByte(bytes[1] ?? 0, codePage);
  return bits & CONTROL.valid ? bits : 0;
}

function requestedCursor(bytes: Buffer, { device }: ScreenPlan): number | undefined {
  if (bytes.length < CURSOR_FIELD_LENGTH) return undefined;
  const line = bytes.readUInt16BE(0);
  const column = bytes.readUInt16BE(2);
  const isOnScreen = line >= 1 && line <= device.rows && column >= 1 && column <= device.columns;
  return isOnScreen ? addressAt(line, column, device) : undefined;
}
