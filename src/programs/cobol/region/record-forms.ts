// A sequential file as the user keeps it, and as GnuCOBOL reads and writes it.
import { closeSync, existsSync, openSync, readFileSync, readSync } from 'node:fs';
import { decodeText } from '../../../base/cards/text-file.ts';
import { codePageNamed } from '../../../base/codec/code-page.ts';
import { LLZZ_LENGTH, withLlzz } from '../../../base/codec/message-segment.ts';
import { UserError } from '../../../base/errors/user-error.ts';
import { readRecords } from '../../../db/dli/gsam.ts';

/** What the program's SELECT and FD declare. */
export interface FileFormat {
  readonly organization: 'sequential' | 'lines' | 'keyed';
  readonly shortest: number;
  readonly longest: number;
}

/** Lines of text, records end to end, or records that each follow a record descriptor word. */
export type RecordForm = 'text' | 'fixed' | 'described';

const ASCII = codePageNamed('ascii');
const TEXT_NAME = /\.(?:txt|csv|lst)$/i;
const SAMPLE_BYTES = 16;
const LINE_FEED = Buffer.from('\n');

const isFixed = ({ organization, shortest, longest }: FileFormat): boolean =>
  organization === 'sequential' && shortest === longest;

/** By what the file holds, if that is to be kept, or else by its name. */
export function formOf(path: string, format: FileFormat, isKept = true): RecordForm {
  if (format.organization === 'lines' || TEXT_NAME.test(path)) return 'text';
  const binary = isFixed(format) ? 'fixed' : 'described';
  if (!isKept) return binary;
  const records = recordsIn(path, format);
  return Buffer.concat(isFixed(format) ? records : records.map((record) => withLlzz(record))).equals(readFileSync(path))
    ? binary
    : 'text';
}

/** Whether a file starts as text does. False if it is empty or missing. */
export function isText(path: string): boolean {
  if (!existsSync(path)) return false;
  const [file, start] = [openSync(path, 'r'), Buffer.alloc(SAMPLE_BYTES)];
  try {
    const length = readSync(file, start);
    return length > 0 && !start.subarray(0, length).includes(0);
  } finally {
    closeSync(file);
  }
}

/** Throws a UserError that names the first record that does not suit the format. */
export function recordsIn(path: string, format: FileFormat): Buffer[] {
  const { shortest, longest, organization } = format;
  const recordFormat = isFixed(format) || organization === 'lines' ? 'F' : 'V';
  const records = readRecords(path, { inputDd: '', outputDd: '', recordFormat, recordLength: longest }, ASCII);
  return (records[0] ? records : (unendedLine(path) ?? records)).map((record, i) => {
    if (record && record.length <= longest) return padded(record, shortest);
    const rule = `${isFixed(format) ? '' : 'up to '}${longest} bytes of ISO 8859-1`;
    throw new UserError(`${path}: record ${i + 1} does not fit the program's FD, which has records of ${rule}.`);
  });
}

/** A text of one line with no line end looks like a record that was cut short. */
function unendedLine(path: string): Buffer[] | undefined {
  const { text } = decodeText(readFileSync(path));
  return /^[ -~\xa0-\xff]+$/.test(text) ? [ASCII.encode(text.trimEnd())] : undefined;
}

const padded = (record: Buffer, length: number): Buffer =>
  record.length < length ? Buffer.concat([record, Buffer.alloc(length - record.length, ' ')]) : record;

/** GnuCOBOL's descriptor word, unlike that of z/OS, does not count itself. */
export function regionRecords(records: readonly Buffer[], format: FileFormat): Buffer {
  if (isFixed(format)) return Buffer.concat(records);
  if (format.organization === 'lines') return Buffer.concat(records.flatMap((record) => [record, LINE_FEED]));
  return Buffer.concat(records.flatMap((record) => [Buffer.of(record.length >> 8, record.length, 0, 0), record]));
}

/** Turns what GnuCOBOL wrote in `format` into the user's form. */
export function userRecords(bytes: Buffer, format: FileFormat, form: RecordForm): Buffer {
  if (format.organization === 'lines') return Buffer.from(bytes.toString('latin1'));
  if (form === 'fixed') return bytes;
  const records: Buffer[] = [];
  const prefix = isFixed(format) ? 0 : LLZZ_LENGTH;
  for (let start = 0; start + prefix < bytes.length; ) {
    const end = start + prefix + (prefix ? bytes.readUInt16BE(start) : format.longest);
    records.push(bytes.subarray(start + prefix, end));
    start = end;
  }
  if (form === 'described') return Buffer.concat(records.map((record) => withLlzz(record)));
  return Buffer.from(records.map((record) => `${record.toString('latin1').replace(/ +$/, '')}\n`).join(''));
}
