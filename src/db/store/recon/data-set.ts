// An image copy and a change accumulation have one form: writes to make in order. docs/storage.md gives the bytes.

import { createHash } from 'node:crypto';
import { createReadStream, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { messageOf, systemErrorCode, UserError } from '../../../base/errors/index.ts';
import { ByteReader, ByteWriter } from '../bytes.ts';
import { fileStem } from '../database/file-names.ts';
import { type Disk, type DiskFile, makeFolder } from '../disk.ts';
import { causeOfFailure } from '../errors.ts';
import { FORMAT_VERSION } from '../format.ts';
import { readPart } from '../log/files.ts';
import type { StoreParts } from '../store.ts';
import type { Write } from '../table.ts';
import type { DataSet } from './recon.ts';

export interface DataSetLabel {
  readonly kind: 'ic' | 'ca';
  readonly database: string;
  /** What sets it apart from the database's other data sets of its kind. */
  readonly generation: string;
}

export const UNFINISHED_SUFFIX = '.new';
const MAGIC = Buffer.from('IMSLABDS');
const HEADER_SIZE = MAGIC.length + 2;
const LENGTH_SIZE = 4;
const BLOCK_BYTES = 2 ** 17;

export const copyFolder = (folder: string): string => join(folder, 'copies');
export const dataSetPath = (folder: string, { file }: DataSet): string => join(copyFolder(folder), basename(file));

/** A data set that is being written. A failure here ends the utility, and does not stop the system. */
export class DataSetWriter {
  readonly #disk: Disk;
  readonly #path: string;
  readonly #block = new ByteWriter();
  readonly #hash = createHash('sha256');
  #file: DiskFile | undefined;
  #bytes = 0;
  #entries = 0;

  constructor({ folder, disk }: StoreParts, { kind, database, generation }: DataSetLabel) {
    this.#disk = disk;
    this.#path = join(copyFolder(folder), `${fileStem(database)}.${generation}.${kind}`);
    try {
      makeFolder(disk, copyFolder(folder));
      this.#file = disk.open(this.#path + UNFINISHED_SUFFIX, 'create');
      this.#append(new ByteWriter().raw(MAGIC).unsigned(FORMAT_VERSION, 2).view());
    } catch (cause) {
      throw this.#fail(cause);
    }
  }

  add({ key, value }: Write): void {
    if (this.#block.length === 0) this.#block.unsigned(0, LENGTH_SIZE);
    this.#block.bytes(key).bytes(value);
    this.#entries++;
    try {
      if (this.#block.length >= BLOCK_BYTES) this.#endBlock();
    } catch (cause) {
      throw this.#fail(cause);
    }
  }

  /** Puts it on disk under its final name. */
  async finish(): Promise<DataSet> {
    try {
      if (this.#block.length > 0) this.#endBlock();
      await this.#file?.sync();
      this.#close();
      this.#disk.rename(this.#path + UNFINISHED_SUFFIX, this.#path);
    } catch (cause) {
      throw this.#fail(cause);
    }
    return { file: basename(this.#path), bytes: this.#bytes, entries: this.#entries, sha256: this.#hash.digest('hex') };
  }

  /** After `finish` it does nothing, so it suits a `finally`. */
  discard(): void {
    if (!this.#file) return;
    this.#close();
    rmSync(this.#path + UNFINISHED_SUFFIX, { force: true });
  }

  #endBlock(): void {
    this.#block.patch(0, this.#block.length - LENGTH_SIZE);
    this.#append(this.#block.view());
    this.#block.truncate(0);
  }

  #append(bytes: Buffer): void {
    this.#file?.write(bytes, this.#bytes);
    this.#hash.update(bytes);
    this.#bytes += bytes.length;
  }

  #close(): void {
    this.#file?.close();
    this.#file = undefined;
  }

  #fail(cause: unknown): UserError {
    this.discard();
    return new UserError(`Cannot write ${this.#path}: ${causeOfFailure(cause)}.`, { cause });
  }
}

/** Why a data set cannot be used, if it is not byte for byte the one that was registered. */
export async function dataSetFault(folder: string, dataSet: DataSet): Promise<string | undefined> {
  const path = dataSetPath(folder, dataSet);
  const hash = createHash('sha256');
  try {
    for await (const chunk of createReadStream(path)) hash.update(chunk);
  } catch (error) {
    return `${path} ${systemErrorCode(error) === 'ENOENT' ? 'is missing' : `cannot be read (${messageOf(error)})`}`;
  }
  return hash.digest('hex') === dataSet.sha256 ? undefined : `${path} is damaged, or is not the registered file`;
}

/** The writes of a data set that has no fault, a block at a time. */
export function* readDataSet(folder: string, dataSet: DataSet): Generator<Write[]> {
  const path = dataSetPath(folder, dataSet);
  for (let offset = HEADER_SIZE; offset < dataSet.bytes; ) {
    const length = readPart(path, offset, LENGTH_SIZE).readUInt32BE();
    const block = new ByteReader(readPart(path, offset + LENGTH_SIZE, length));
    const writes: Write[] = [];
    while (!block.isAtEnd) writes.push({ key: block.bytes(), value: block.optionalBytes() });
    yield writes;
    offset += LENGTH_SIZE + length;
  }
}
