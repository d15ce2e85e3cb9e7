// The text that shows the result of a call, and the content of a segment.

import type { CodePage } from '../../base/codec/index.ts';
import { hexLiteral, hexOf, printable, tableLines, wrapped, zeroPadded } from '../../base/text/index.ts';
import type { CallResult, DbPcb, Occurrence } from '../../db/dli/index.ts';
import { describeKey, isSuccess, STATUS_MEANINGS } from '../../db/dli/index.ts';
import { type SegmentFormat, treeLine, withoutPadding } from '../../db/fields/index.ts';
import { hierarchyDiagram } from '../admin/index.ts';
import { STYLE, styled, TEXT_WIDTH, type TextLine } from '../panels/index.ts';
import type { CallRequest } from './pcb-caller.ts';

export interface CompletedCall extends CallRequest {
  readonly result: CallResult;
  readonly codePage: CodePage;
  /** Undefined if the area does not hold exactly one segment, as after a path call. */
  readonly format?: SegmentFormat | undefined;
  /** The status of each FSA of a FLD call. */
  readonly fsas?: readonly string[] | undefined;
}

const LABEL_WIDTH = 10;
const ROOM = TEXT_WIDTH - LABEL_WIDTH;

const HEX_ROW_BYTES = 16;
const HEX_WIDTH = 37;

/** The key feedback of GSAM is a record search argument, which starts with the record's number. */
export function gsamReport(file: string, call: CompletedCall | undefined, isHex: boolean): TextLine[] {
  if (!call) return labelled('File', file);
  const { func, ssas, result } = call;
  const rsaText = (rsa: Buffer): string => `RSA ${hexLiteral(rsa)}`;
  const record = result.key.length > 0 ? result.key.readUInt32BE() : 0;
  return [
    ...labelled('Call', [func, ...ssas.map(rsaText)].join('  ')),
    ...statusLines(result),
    ...(record > 0 ? labelled('PCB', `Record ${record}  ${rsaText(result.key)}`) : []),
    ...areaLines(call, isHex),
    ...labelled('File', file),
  ];
}

export function databaseReport(pcb: DbPcb, call: CompletedCall | undefined, isHex: boolean): TextLine[] {
  const { view, position } = pcb;
  const hierarchy = view.nodes.map(({ name, parent }) => ({ name, parent: parent?.name }));
  const diagram = styled(hierarchyDiagram(hierarchy, position.current?.node.name), STYLE.value);
  const where = [...labelled('Position', positionText(pcb)), ...diagram];
  if (!call) return where;
  const { func, ssas, result, codePage } = call;
  const { level, segment, key } = result;
  const feedback = `Level ${zeroPadded(level, 2)}  Segment ${segment || '(none)'}  Key length ${key.length}`;
  return [
    ...labelled('Call', ...packed([func, ...ssas.map((ssa) => `'${printable(codePage.decode(ssa))}'`)])),
    ...statusLines(result),
    ...labelled('PCB', ...packed(key.length > 0 ? [feedback, `Key ${describeKey(key, codePage)}`] : [feedback])),
    ...areaLines(call, isHex),
    ...where,
  ];
}

function statusLines({ status }: CallResult): TextLine[] {
  const style = isSuccess(status) ? STYLE.bright : STYLE.fault;
  const meaning = `${status.trim() || 'blank'}: ${STATUS_MEANINGS.get(status) ?? ''}`;
  return styled(labelled('Status', meaning), style);
}

/** What the call read, or else what it was given. */
function areaLines({ area: given, result, format, fsas, codePage }: CompletedCall, isHex: boolean): string[] {
  const area = result.data ?? given;
  if (!area) return [];
  if (isHex) return ['I/O area', ...hexDump(area, codePage)];
  if (fsas) return labelled('FSAs', ...fsas);
  const text = format ? fieldsText(area, format) : describeKey(withoutPadding(area, codePage.blank), codePage);
  return labelled('I/O area', text);
}

function positionText({ position: { current, parent, from }, parentage, held, view: { codePage } }: DbPcb): string {
  const nameOf = ({ node, key }: Occurrence): string =>
    key.length > 0 ? `${node.name} ${describeKey(withoutPadding(key, codePage.blank), codePage)}` : node.name;
  const pathOf = (occurrence: Occurrence): string =>
    occurrence.parent ? `${pathOf(occurrence.parent)} > ${nameOf(occurrence)}` : nameOf(occurrence);
  if (!current) return from || parent ? 'Between two roots.' : 'At the start of the database.';
  const notes = [held && 'held', parentage && `GNP's parent is ${parentage.node.name}`].filter(Boolean);
  return [`${current === parent && !from ? 'On' : 'Next to'} ${pathOf(current)}`, ...notes].join('; ');
}

/** Fills lines with whole parts. A part is not split, since blanks inside an SSA or a key are significant. */
function packed(parts: readonly string[]): string[] {
  const lines: string[] = [];
  for (const part of parts) {
    const fits = lines.length > 0 && `${lines.at(-1)}  ${part}`.length <= ROOM;
    lines.push(fits ? `${lines.pop()}  ${part}` : part);
  }
  return lines;
}

function labelled(label: string, ...paragraphs: readonly string[]): string[] {
  const lines = paragraphs.flatMap((text) => wrapped(text, ROOM));
  return lines.map((line, i) => (i === 0 ? label : '').padEnd(LABEL_WIDTH) + line);
}

/** In groups of four bytes. */
export const hexWords = (data: Buffer): string => hexOf(data).replace(/.{8}/g, '$& ');

/** A segment's fields on one line, as `imslab db dump` shows them. */
export function fieldsText(data: Buffer, format: SegmentFormat): string {
  return treeLine({ segment: '', level: 1, data }, format).trim();
}

/** Each field with its place, type and value, and then the bytes. */
export function segmentDetail(data: Buffer, format: SegmentFormat): TextLine[] {
  const rows = format.decode(data).map(({ field, value = '(not a valid number)' }) => {
    const { name, offset, bytes, type, sequence } = field;
    return [name, String(offset + 1), String(bytes), type, sequence ? 'SEQ' : '', value];
  });
  const number = { width: 5, align: 'right', margin: 1 } as const;
  const columns = [{ width: 8 }, number, number, { width: 4 }, { margin: 1 }];
  const [heading = '', ...fields] = tableLines([['Field', 'Start', 'Bytes', 'Type', 'Key', 'Value'], ...rows], columns);
  const hexHeading = `Start  ${`Hexadecimal, code page ${format.codePage.name}`.padEnd(HEX_WIDTH)}Characters`;
  const bright = (text: string): TextLine => ({ text, style: STYLE.bright });
  return [bright(heading), ...fields, '', bright(hexHeading), ...hexDump(data, format.codePage)];
}

function hexDump(data: Buffer, codePage: CodePage): string[] {
  return Array.from({ length: Math.ceil(data.length / HEX_ROW_BYTES) }, (_, row) => {
    const bytes = data.subarray(row * HEX_ROW_BYTES, (row + 1) * HEX_ROW_BYTES);
    const words = hexWords(bytes).padEnd(HEX_WIDTH);
    return `${String(row * HEX_ROW_BYTES + 1).padStart(5)}  ${words}*${printable(codePage.decode(bytes))}*`;
  });
}
