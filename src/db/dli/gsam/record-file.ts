import {
  closeSync,
  fdatasyncSync,
  fstatSync,
  ftruncateSync,
  openSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { decodeText, linesOf } from '../../../base/cards/text-file.ts';
import type { CodePage } from '../../../base/codec/code-page.ts';
import { LLZZ_LENGTH, withLlzz } from '../../../base/codec/message-segment.ts';
import type { GsamDataset } from '../../../base/gen/dbd/definition.ts';
import { padded } from '../view/area-format.ts';

/** A file's records, with no length prefix. One that is cut short, too long or outside the code page is undefined. */
export type Records = readonly (Buffer | undefined)[];

const TEXT_NAME = /\.(?:txt|csv|lst)$/i;
/** Tabs and line ends are the only control characters that text has. */
const BINARY_CHARACTER = /[^\P{Cc}\t\n]/u;
const LINE_ENDS = [0x0a, 0x0d];

/** Reads lines of text, or else records as a binary transfer leaves them. Throws what the file system throws. */
export function readRecords(path: string, dataset: GsamDataset, codePage: CodePage): Records {
  if (!statSync(path).isFile()) throw new Error(`${path} is not a file`);
  const bytes = readFileSync(path);
  const { recordFormat, recordLength } = dataset;
  const lines = textLines(path, bytes)?.map((line) => encoded(line.normalize(), codePage));
  if (recordFormat !== 'F') return lines ?? describedRecords(bytes);
  if (lines) return lines.map((line) => (line && recordLength ? fitted(line, recordLength, codePage) : line));
  if (!recordLength) throw new Error(`${path} is not text, and the DBD gives no record length`);
  return Array.from({ length: Math.ceil(bytes.length / recordLength) }, (_, i) => {
    const end = (i + 1) * recordLength;
    return end > bytes.length ? undefined : bytes.subarray(end - recordLength, end);
  });
}

function textLines(path: string, bytes: Buffer): string[] | undefined {
  const isNamedText = TEXT_NAME.test(path);
  if (!isNamedText && !LINE_ENDS.some((byte) => bytes.includes(byte))) return undefined;
  const decoded = decodeText(bytes);
  const looksLikeText = !decoded.encoding.startsWith('ebcdic') && !BINARY_CHARACTER.test(decoded.text);
  return isNamedText || looksLikeText ? linesOf(decoded) : undefined;
}

function encoded(line: string, codePage: CodePage): Buffer | undefined {
  const record = codePage.encode(line);
  return codePage.decode(record) === line ? record : undefined;
}

function fitted(line: Buffer, length: number, codePage: CodePage): Buffer | undefined {
  return line.subarray(length).every((byte) => byte === codePage.blank) ? padded(line, length, codePage) : undefined;
}

/** Each record follows a record descriptor word, which has the form of LLZZ. */
function describedRecords(bytes: Buffer): Records {
  const records: Buffer[] = [];
  for (let start = 0; start < bytes.length; ) {
    const length = start + LLZZ_LENGTH > bytes.length ? 0 : bytes.readUInt16BE(start);
    if (length < LLZZ_LENGTH || start + length > bytes.length) return [...records, undefined];
    records.push(bytes.subarray(start + LLZZ_LENGTH, start + length));
    start += length;
  }
  return records;
}

/** A file that is being written. Its name decides between lines of UTF-8 and binary records. */
export class RecordWriter {
  readonly #descriptor: number;
  readonly #isText: boolean;
  readonly #isFixed: boolean;
  readonly #codePage: CodePage;

  /** Starts the file afresh, or after the records `kept`, which it must begin with. */
  constructor(path: string, { recordFormat }: GsamDataset, codePage: CodePage, kept: readonly Buffer[] = []) {
    this.#isText = TEXT_NAME.test(path);
    this.#isFixed = recordFormat === 'F';
    this.#codePage = codePage;
    const length = kept.reduce((sum, record) => sum + this.#inFile(record).length, 0);
    this.#descriptor = openSync(path, length > 0 ? 'a' : 'w');
    if (length > 0) ftruncateSync(this.#descriptor, length);
  }

  /** A line end within a line would make two records of it. */
  accepts(record: Buffer): boolean {
    return !this.#isText || !/[\r\n]/.test(this.#codePage.decode(record));
  }

  write(record: Buffer): void {
    writeFileSync(this.#descriptor, this.#inFile(record));
  }

  flush(): void {
    if (fstatSync(this.#descriptor).isFile()) fdatasyncSync(this.#descriptor);
  }

  close(): void {
    closeSync(this.#descriptor);
  }

  #inFile(record: Buffer): Buffer {
    if (this.#isText) return Buffer.from(`${this.#codePage.decode(record)}\n`);
    return this.#isFixed ? record : withLlzz(record);
  }
}
