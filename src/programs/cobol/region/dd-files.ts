import { accessSync, constants, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { linesOf, readTextFile, unreadable } from '../../../base/cards/text-file.ts';
import { messageOf, UserError } from '../../../base/errors/user-error.ts';
import type { RegionPort } from '../../port/region-port.ts';
import { ddNameIn } from '../source/outline.ts';
import {
  type FileFormat,
  formOf,
  isText,
  type RecordForm,
  recordsIn,
  regionRecords,
  userRecords,
} from './record-forms.ts';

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
/** Nothing can be read or made there. */
const NOWHERE = '/imslab-has-no-file/for-this-dd';
const CARD_LENGTH = 80;

/**
 * The ordinary files of one scheduling. A sequential file is read from a work copy in GnuCOBOL's form. It is written in
 * place, and put into the user's form when it is next opened or the program ends.
 */
export class DdFiles {
  readonly #port: RegionPort;
  /** By path. */
  readonly #unsettled = new Map<string, () => void>();
  #workFolder: string | undefined;
  #copies = 0;
  #cards: string[] | undefined;

  constructor(port: RegionPort) {
    this.#port = port;
  }

  /** `name` is what ASSIGN gives. */
  open(name: string, mode: OpenMode, format: FileFormat): Assignment {
    const ddName = ddNameIn(name);
    const refuse = (refusal: number, reason: string): Assignment => {
      this.#port.print(`OPEN ${mode} of DD ${ddName} gets file status ${refusal}. ${reason}`);
      return { path: NOWHERE, refusal };
    };
    const file = this.#port.fileOf(ddName, mode === 'INPUT' ? 'read' : 'write');
    if (!file) return refuse(FILE_STATUS.missing, `Name its file with --dd ${ddName}=FILE.`);
    const path = resolve(file);
    try {
      this.#settle(path);
      if (format.organization === 'keyed') return keyed(path, mode);
      return mode === 'INPUT' || mode === 'I-O' ? this.#read(path, mode, format) : this.#write(path, mode, format);
    } catch (error) {
      if (!(error instanceof Error && 'code' in error)) return refuse(FILE_STATUS.conflicting, messageOf(error));
      const reason = unreadable(path, error).message.replace('read', 'open');
      return refuse(error.code === 'ENOENT' ? FILE_STATUS.missing : FILE_STATUS.notPermitted, reason);
    }
  }

  /** ACCEPT: as many cards of SYSIN as fill `length` bytes. Undefined when none is left. */
  accept(length: number): Buffer | undefined {
    const file = this.#port.fileOf('SYSIN', 'read');
    this.#cards ??= file ? linesOf(readTextFile(file)) : [];
    const cards = this.#cards.splice(0, Math.ceil(length / CARD_LENGTH)).map((card) => card.padEnd(CARD_LENGTH));
    return cards.length > 0 ? this.#port.codePage.encode(cards.join(''), length) : undefined;
  }

  /** Call it once the program has gone. */
  close(): void {
    try {
      for (const path of this.#unsettled.keys()) this.#settle(path);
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
      this.#unsettled.set(path, () => {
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
    this.#unsettled.set(path, () => {
      const bytes = readFileSync(path);
      writeFileSync(path, Buffer.concat([bytes.subarray(0, start), userRecords(bytes.subarray(start), written, form)]));
    });
    return { path, asLines: form === 'text' };
  }

  #settle(path: string): void {
    const settle = this.#unsettled.get(path);
    this.#unsettled.delete(path);
    settle?.();
  }
}

/** GnuCOBOL has formats of its own for these, and would give a text only status 30. */
function keyed(path: string, mode: OpenMode): Assignment {
  if (mode === 'OUTPUT' || !isText(path)) return { path };
  throw new UserError(`${path} is text, and not an indexed or relative file. Make one with a program's OPEN OUTPUT.`);
}

/** Text must be UTF-8 and end with a line end before more is added. Gives the file's size. */
function readyToExtend(path: string, form: RecordForm): number {
  if (form === 'text') writeFileSync(path, readTextFile(path, Infinity).text.replace(/[^\n]$/, '$&\n'));
  return statSync(path).size;
}
