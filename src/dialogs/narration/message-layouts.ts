// Finds the position of each MFLD in the messages of an interaction.
import type { CodePage } from '../../base/codec/code-page.ts';
import type { MessageContent } from '../../base/codec/message-segment.ts';
import { LLZZ_LENGTH } from '../../base/codec/message-segment.ts';
import type { DeviceAttributes, MessageField } from '../../base/gen/mfs/definition.ts';
import { isDefaultMid, isTextMod } from '../../dc/mfs/default-formats.ts';
import type { BoundPage } from '../../dc/mfs/format-library.ts';
import { applyAttributeBytes } from '../../dc/mfs/page-content.ts';
import { type OutputSegment, splitIntoPages } from '../../dc/mfs/paged-message.ts';
import type { Interaction, InteractionStart, Recorded } from '../trace/interaction.ts';
import type { ByteRange } from './redaction.ts';

/** The data of an MFLD, without its attribute bytes. The offset counts LLZZ. */
export interface MappedField extends ByteRange {
  readonly name: string;
  readonly isDark: boolean;
}

export interface MappedSegment {
  readonly bytes: Buffer;
  readonly codePage: CodePage;
  readonly fields: readonly MappedField[];
}

const isDark = (attributes: DeviceAttributes | undefined): boolean => attributes?.intensity === 'dark';

export function layoutsOf(interaction: Interaction): MappedSegment[] {
  const { start, events } = interaction;
  return [
    ...events.flatMap((event) => (event.kind === 'input' ? inputLayout(event, start) : [])),
    ...outputsOf(interaction).flatMap((message) => outputLayout(message, start)),
  ];
}

function mappedField(field: MessageField, offset: number, length: number, isDark: boolean): MappedField {
  const name = field.deviceField ?? field.label ?? (field.literal === undefined ? '(filler)' : '(literal)');
  return { name, offset: offset + field.attributeBytes, length: length - field.attributeBytes, isDark };
}

/** Leaves out a segment that option 3 or FILL=NULL has compressed, as its fields have no fixed offsets. */
function inputLayout(input: Recorded<'input'>, { key, libraries }: InteractionStart): MappedSegment[] {
  const { mid, segments, codePage } = input;
  const { format } = key;
  if (!mid || !format || isDefaultMid(mid) || libraries.formats.findMid(mid)?.option === 3) return [];
  const places = [
    ...format.otherInput.map((place) => ({ place, isDark: false })),
    ...format.fields.flatMap(({ input: place, attributes }) => (place ? { place, isDark: isDark(attributes) } : [])),
  ].sort((a, b) => a.place.offset - b.place.offset);
  return segments.flatMap((bytes, index) => {
    const own = places.filter(({ place }) => place.segment === index + 1);
    const fields = own.map(({ place, isDark }) => mappedField(place, place.offset, place.length, isDark));
    const end = Math.max(...fields.map(({ offset, length }) => offset + length));
    return end === bytes.length ? [{ bytes, codePage, fields }] : [];
  });
}

/** The messages that were shown, and those that programs have inserted, which may not have reached a screen yet. */
function outputsOf({ events, start }: Interaction): MessageContent[] {
  const { format } = start.key;
  const usualMod = start.libraries.formats.findMid(format?.mid ?? '')?.pages[0]?.next;
  const messages: MessageContent[] = events.filter((event) => event.kind === 'output');
  const open = new Map<string, Buffer[]>();
  const insert = ({ func, region, pcbIndex, ioArea, extra, codePage }: Recorded<'call'>): void => {
    const pcb = `${region} ${pcbIndex}`;
    if (func === 'PURG') open.delete(pcb);
    if (!ioArea || (func !== 'ISRT' && func !== 'PURG')) return;
    const segments = open.get(pcb) ?? [];
    if (segments.push(ioArea) === 1) messages.push({ mod: modIn(extra, codePage) ?? usualMod, segments, codePage });
    open.set(pcb, segments);
  };
  for (const event of events) {
    if (event.kind === 'commit' || event.kind === 'backout') open.clear();
    if (event.kind === 'call' && !event.dbd && !event.isSpa) insert(event);
  }
  return messages;
}

export function modIn([name]: readonly Buffer[], codePage: CodePage): string | undefined {
  return name && (codePage.decode(name, 0, 8).trim() || undefined);
}

function outputLayout(message: MessageContent, { key, libraries }: InteractionStart): MappedSegment[] {
  const name = message.mod?.trimEnd() ?? '';
  const mod = isTextMod(name) ? undefined : libraries.formats.bind(name, key.model);
  if (!mod) return [];
  // Each segment gets its own ArrayBuffer, so that a field's `byteOffset` is its offset in the segment.
  const segments = message.segments.map((bytes) => Buffer.from(new Uint8Array(bytes).buffer));
  const { codePage } = message;
  return splitIntoPages(mod, { ...message, segments }).flatMap((page) =>
    page.segments.flatMap((segment, index) => (segment ? outputSegment(segment, index, page.bound, codePage) : [])),
  );
}

function outputSegment(segment: OutputSegment, index: number, page: BoundPage, codePage: CodePage): MappedSegment[] {
  const filled = (page.definition.segments[index]?.fields ?? [])
    .map((field) => ({ field, data: segment.bytesAt(field.offset, field.length) }))
    .filter(({ field, data }) => data.length > field.attributeBytes && data.byteOffset >= LLZZ_LENGTH);
  const fields = filled.map(({ field, data }) => {
    const target = page.screens.map(({ byName }) => byName.get(field.deviceField)).find(Boolean);
    const shown = target && applyAttributeBytes(target.attributes, data.subarray(0, field.attributeBytes), codePage);
    return mappedField(field, data.byteOffset, data.length, isDark(shown?.attributes));
  });
  return filled.slice(0, 1).map(({ data }) => ({ bytes: Buffer.from(data.buffer), codePage, fields }));
}
