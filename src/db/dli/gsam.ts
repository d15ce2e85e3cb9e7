// GSAM: sequential files of text or binary records, which a program reads and writes through a PCB.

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
import { decodeText, linesOf } from '../../base/cards/index.ts';
import { type CodePage, LLZZ_LENGTH, withLlzz } from '../../base/codec/index.ts';
import type { GsamDataset } from '../../base/gen/index.ts';
import { type CallResult, type DatabasePcb, NO_FEEDBACK } from './pcb.ts';
import { failWith, STATUS_OK, type Status, StatusError } from './status-codes.ts';
import { fitted, LL_BYTES, padded } from './view/area-format.ts';
import { isLoading } from './view/permissions.ts';

/** A record search argument is the record's number, from 1, in a fullword, and then a fullword of zeros. */
export const RSA_BYTES = 8;
const LONGEST_RECORD = 32_760;

const TEXT_NAME = /\.(?:txt|csv|lst)$/i;
/** Tabs and line ends are the only control characters that text has. */
const BINARY_CHARACTER = /[^\P{Cc}\t\n]/u;
const LINE_ENDS = [0x0a, 0x0d];

/** Gives the path of the file that a DD name stands for. */
export type FileOf = (ddName: string, purpose: 'read' | 'write') => string | undefined;

/** A file's records, with no length prefix. One that is cut short, too long or outside the code page is undefined. */
type Records = readonly (Buffer | undefined)[];

/** A GSAM PCB: a sequential file, read under PROCOPT=G and written under L. Its changes are never backed out. */
export class GsamPcb implements DatabasePcb {
  feedback = NO_FEEDBACK;
  readonly #isOutput: boolean;
  #input: Records | undefined;
  #output: RecordWriter | undefined;
  /** The number of the record that was last read or written. */
  #current = 0;

  constructor(
    private readonly dataset: GsamDataset,
    procopt: string,
    private readonly codePage: CodePage,
    private readonly fileOf: FileOf | undefined,
  ) {
    this.#isOutput = isLoading(procopt);
  }

  /** The record search argument of GU comes in the place of the first SSA. */
  async call(func: string, ioArea: Buffer | undefined, ssas: readonly Buffer[]): Promise<CallResult> {
    try {
      const data = this.#run(func, ioArea, ssas[0]);
      const key = Buffer.alloc(RSA_BYTES);
      key.writeUInt32BE(this.#current);
      this.feedback = { ...this.feedback, status: STATUS_OK, key };
      return { ...this.feedback, data };
    } catch (thrown) {
      if (!(thrown instanceof StatusError)) throw thrown;
      this.feedback = { ...this.feedback, status: thrown.status };
      return { ...this.feedback, data: undefined };
    }
  }

  losePosition(): void {
    // A file keeps its position over a sync point.
  }

  flush(): void {
    this.#output?.flush();
  }

  close(): void {
    this.#output?.close();
    this.#output = undefined;
    this.#input = undefined;
    this.#current = 0;
  }

  #run(func: string, area: Buffer | undefined, rsa: Buffer | undefined): Buffer | undefined {
    if (func === 'GN') return this.#next();
    if (func === 'GU' && !this.#isOutput) return this.#read(recordNumber(rsa, this.#records()));
    if (func === 'GU') this.#resumeOutput(rsa);
    else if (func === 'ISRT') this.#insert(area);
    else if (func === 'OPEN' && this.#isOutput) this.#writer();
    else if (func === 'OPEN') this.#records();
    else if (func === 'CLSE') this.close();
    else failWith('AD');
    return undefined;
  }

  #next(): Buffer {
    if (this.#current < this.#records().length) return this.#read(this.#current + 1);
    this.close();
    return failWith('GB');
  }

  /** For a restart: keeps the output up to the record of a checkpoint, and drops what was written after it. */
  #resumeOutput(rsa: Buffer | undefined): void {
    if (this.#output || !rsa) failWith('AM');
    const path = this.#path();
    const records = orFailWith('AI', () => readRecords(path, this.dataset, this.codePage));
    const kept = records.slice(0, recordNumber(rsa, records)).map((record) => record ?? failWith('AF'));
    this.#output = orFailWith('AI', () => new RecordWriter(path, this.dataset, this.codePage, kept));
    this.#current = kept.length;
  }

  #read(number: number): Buffer {
    this.#current = number;
    const record = this.#records()[number - 1] ?? failWith('AF');
    const start = this.dataset.recordFormat === 'V' ? LL_BYTES : 0;
    const data = Buffer.allocUnsafe(this.#checked(start + record.length));
    if (start > 0) data.writeUInt16BE(data.length);
    data.set(record, start);
    return data;
  }

  #insert(area: Buffer | undefined): void {
    const writer = this.#writer();
    const record = this.#recordIn(area ?? failWith('AB'));
    if (!writer.accepts(record)) failWith('AF');
    orFailWith('AO', () => writer.write(record));
    this.#current++;
  }

  #recordIn(area: Buffer): Buffer {
    const { recordFormat, recordLength } = this.dataset;
    if (recordFormat === 'F') return padded(area, recordLength ?? area.length, this.codePage);
    if (recordFormat === 'U') return area.subarray(0, this.#checked(area.length));
    const length = area.length < LL_BYTES ? 0 : area.readUInt16BE(0);
    return length < LL_BYTES ? failWith('AF') : padded(area, this.#checked(length), this.codePage).subarray(LL_BYTES);
  }

  #checked(length: number): number {
    return length > (this.dataset.recordLength ?? LONGEST_RECORD) ? failWith('AF') : length;
  }

  #records(): Records {
    if (this.#isOutput) failWith('AM');
    this.#input ??= orFailWith('AI', () => readRecords(this.#path(), this.dataset, this.codePage));
    return this.#input;
  }

  #writer(): RecordWriter {
    if (!this.#isOutput) failWith('AM');
    this.#output ??= orFailWith('AI', () => new RecordWriter(this.#path(), this.dataset, this.codePage));
    return this.#output;
  }

  #path(): string {
    const { inputDd, outputDd } = this.dataset;
    return (this.#isOutput ? this.fileOf?.(outputDd, 'write') : this.fileOf?.(inputDd, 'read')) ?? failWith('AI');
  }
}

function recordNumber(rsa: Buffer | undefined, records: Records): number {
  if (!rsa) failWith('AH');
  const number = rsa.length < RSA_BYTES ? 0 : rsa.readUInt32BE(0);
  return number >= 1 && number <= records.length ? number : failWith('AJ');
}

/** Turns any error of the file into a status code for the program. */
function orFailWith<T>(status: Status, action: () => T): T {
  try {
    return action();
  } catch {
    return failWith(status);
  }
}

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
class RecordWriter {
  readonly #descriptor: number;
  readonly #isText: boolean;
  readonly #isFixed: boolean;

  /** Starts the file afresh, or after the records `kept`, which it must begin with. */
  constructor(
    path: string,
    { recordFormat }: GsamDataset,
    private readonly codePage: CodePage,
    kept: readonly Buffer[] = [],
  ) {
    this.#isText = TEXT_NAME.test(path);
    this.#isFixed = recordFormat === 'F';
    const length = kept.reduce((sum, record) => sum + this.#inFile(record).length, 0);
    this.#descriptor = openSync(path, length > 0 ? 'a' : 'w');
    if (length > 0) ftruncateSync(this.#descriptor, length);
  }

  /** A line end within a line would make two records of it. */
  accepts(record: Buffer): boolean {
    return !this.#isText || !/[\r\n]/.test(this.codePage.decode(record));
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
    if (this.#isText) return Buffer.from(`${this.codePage.decode(record)}\n`);
    return this.#isFixed ? record : withLlzz(record);
  }
}
