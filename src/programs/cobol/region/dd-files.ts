// A program's ordinary files, converted between the form that the user keeps and the one that GnuCOBOL uses.
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  mkdtempSync,
  openSync,
  readFileSync,
  readSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { decodeText, linesOf, readTextFile, unreadable } from '../../../base/cards/index.ts';
import { codePageNamed, LLZZ_LENGTH, withLlzz } from '../../../base/codec/index.ts';
import { messageOf, systemErrorCode, UserError } from '../../../base/errors/index.ts';
import { readRecords } from '../../../db/dli/index.ts';
import type { RegionPort } from '../../port/index.ts';
import { ddNameIn } from '../source/outline.ts';

export type OpenMode = 'INPUT' | 'OUTPUT' | 'I-O' | 'EXTEND';

/** What the region is to open. */
export interface Assignment {
  readonly path: string;
  /** Write lines, whatever the program declared. */
  readonly asLines?: boolean;
  /** The file status, if the OPEN is to fail. */
  readonly refusal?: number;
}

const FILE_STATUS = { missing: 35, notPermitted: 37, conflicting: 39 } as const;
/** A path at which no file can be read or created. */
const NOWHERE = '/imslab-has-no-file/for-this-dd';
const CARD_LENGTH = 80;

/** What the program's SELECT and FD declare. */
export interface FileFormat {
  readonly organization: 'sequential' | 'lines' | 'keyed';
  readonly shortest: number;
  readonly longest: number;
}

/** Lines of text, records end to end, or records that each follow a record descriptor word. */
type RecordForm = 'text' | 'fixed' | 'described';

const ASCII = codePageNamed('ascii');
const TEXT_NAME = /\.(?:txt|csv|lst)$/i;
const SAMPLE_BYTES = 16;
const LINE_FEED = Buffer.from('\n');

/**
 * The ordinary files of one scheduling. A sequential file is read from a work copy in GnuCOBOL's form. It is written in
 * place, and put into the user's form when it is next opened or the program ends.
 */
export class DdFiles {
  /** By path: what is still to be done to put the file into the user's form. */
  readonly #conversions = new Map<string, () => void>();
  #workFolder: string | undefined;
  #copies = 0;
  #cards: string[] | undefined;

  constructor(private readonly port: RegionPort) {}

  /** `name` is what ASSIGN gives. */
  open(name: string, mode: OpenMode, format: FileFormat): Assignment {
    const ddName = ddNameIn(name);
    const refuse = (refusal: number, reason: string): Assignment => {
      this.port.print(`OPEN ${mode} of DD ${ddName} gets file status ${refusal}. ${reason}`);
      return { path: NOWHERE, refusal };
    };
    const file = this.port.fileOf(ddName, mode === 'INPUT' ? 'read' : 'write');
    if (!file) return refuse(FILE_STATUS.missing, `Name its file with --dd ${ddName}=FILE.`);
    const path = resolve(file);
    try {
      this.#convert(path);
      if (format.organization === 'keyed') return keyed(path, mode);
      return mode === 'INPUT' || mode === 'I-O' ? this.#read(path, mode, format) : this.#write(path, mode, format);
    } catch (error) {
      const code = systemErrorCode(error);
      if (!code) return refuse(FILE_STATUS.conflicting, messageOf(error));
      const reason = unreadable(path, error).message.replace('read', 'open');
      return refuse(code === 'ENOENT' ? FILE_STATUS.missing : FILE_STATUS.notPermitted, reason);
    }
  }

  /** ACCEPT: as many cards of SYSIN as fill `length` bytes. Undefined when none is left. */
  accept(length: number): Buffer | undefined {
    const file = this.port.fileOf('SYSIN', 'read');
    this.#cards ??= file ? linesOf(readTextFile(file)) : [];
    const cards = this.#cards.splice(0, Math.ceil(length / CARD_LENGTH)).map((card) => card.padEnd(CARD_LENGTH));
    return cards.length > 0 ? this.port.codePage.encode(cards.join(''), length) : undefined;
  }

  /** Call it once the program has ended. */
  close(): void {
    try {
      for (const path of this.#conversions.keys()) this.#convert(path);
    } finally {
      if (this.#workFolder) rmSync(this.#workFolder, { recursive: true, force: true });
    }
  }

  #read(path: string, mode: OpenMode, format: FileFormat): Assignment {
    const form = formOf(path, format);
    this.#workFolder ??= mkdtempSync(join(tmpdir(), 'imslab-dd-'));
    const copy = join(this.#workFolder, String(++this.#copies));
    writeFileSync(copy, regionRecords(recordsIn(path, format), format));
    if (mode === 'I-O') {
      accessSync(path, constants.W_OK);
      const original = readFileSync(copy);
      this.#conversions.set(path, () => {
        const updated = readFileSync(copy);
        if (!updated.equals(original)) writeFileSync(path, userRecords(updated, format, form));
      });
    }
    return { path: copy };
  }

  #write(path: string, mode: OpenMode, format: FileFormat): Assignment {
    const found = statSync(path, { throwIfNoEntry: false });
    accessSync(found ? path : dirname(path), constants.W_OK);
    if (found && !found.isFile()) return { path };
    const isExtended = mode === 'EXTEND' && found !== undefined;
    const form = formOf(path, format, isExtended);
    if (form === 'fixed') return { path };
    if (!isExtended) writeFileSync(path, '');
    const start = isExtended ? readyToExtend(path, form) : 0;
    const written = form === 'text' ? ({ ...format, organization: 'lines' } as const) : format;
    this.#conversions.set(path, () => {
      const bytes = readFileSync(path);
      writeFileSync(path, Buffer.concat([bytes.subarray(0, start), userRecords(bytes.subarray(start), written, form)]));
    });
    return { path, asLines: form === 'text' };
  }

  #convert(path: string): void {
    const convert = this.#conversions.get(path);
    this.#conversions.delete(path);
    convert?.();
  }
}

/** GnuCOBOL has its own formats for indexed and relative files. For a text file it would only give status 30. */
function keyed(path: string, mode: OpenMode): Assignment {
  if (mode === 'OUTPUT' || !isText(path)) return { path };
  throw new UserError(`${path} is text, and not an indexed or relative file. Make one with a program's OPEN OUTPUT.`);
}

/** Text must be UTF-8 and end with a line end before more is added. Gives the file's size. */
function readyToExtend(path: string, form: RecordForm): number {
  if (form === 'text') writeFileSync(path, readTextFile(path, Infinity).text.replace(/[^\n]$/, '$&\n'));
  return statSync(path).size;
}

const isFixed = ({ organization, shortest, longest }: FileFormat): boolean =>
  organization === 'sequential' && shortest === longest;

/** By what the file holds, if that is to be kept, or else by its name. */
function formOf(path: string, format: FileFormat, isKept = true): RecordForm {
  if (format.organization === 'lines' || TEXT_NAME.test(path)) return 'text';
  if (isKept && !joinedRecords(recordsIn(path, format), format).equals(readFileSync(path))) return 'text';
  return isFixed(format) ? 'fixed' : 'described';
}

/** The contents of a binary file, as z/OS has them. */
function joinedRecords(records: readonly Buffer[], format: FileFormat): Buffer {
  return Buffer.concat(isFixed(format) ? records : records.map((record) => withLlzz(record)));
}

/** Whether a file starts as text does. False if it is empty or missing. */
function isText(path: string): boolean {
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
function recordsIn(path: string, format: FileFormat): Buffer[] {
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
function regionRecords(records: readonly Buffer[], format: FileFormat): Buffer {
  if (isFixed(format)) return Buffer.concat(records);
  if (format.organization === 'lines') return Buffer.concat(records.flatMap((record) => [record, LINE_FEED]));
  return Buffer.concat(records.flatMap((record) => [Buffer.of(record.length >> 8, record.length, 0, 0), record]));
}

/** Turns what GnuCOBOL wrote in `format` into the user's form. */
function userRecords(bytes: Buffer, format: FileFormat, form: RecordForm): Buffer {
  if (format.organization === 'lines') return Buffer.from(bytes.toString('latin1'));
  if (form === 'fixed') return bytes;
  const records: Buffer[] = [];
  const prefix = isFixed(format) ? 0 : LLZZ_LENGTH;
  for (let start = 0; start + prefix < bytes.length; ) {
    const end = start + prefix + (prefix ? bytes.readUInt16BE(start) : format.longest);
    records.push(bytes.subarray(start + prefix, end));
    start = end;
  }
  if (form === 'described') return joinedRecords(records, format);
  return Buffer.from(records.map((record) => `${record.toString('latin1').replace(/ +$/, '')}\n`).join(''));
}
