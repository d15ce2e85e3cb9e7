// Checks a database's file before it is opened. LMDB trusts its files, and a page that is missing or garbled kills the
// process with a signal, so the tree is first walked here with ordinary reads. The layout is that of LMDB's data
// version 2 on 64-bit little-endian machines.

import { type BigIntStats, fstatSync, readSync, statSync } from 'node:fs';
import { messageOf, systemErrorCode, UserError } from '../../../base/errors/index.ts';
import { withDescriptor } from '../disk.ts';
import type { StoreLimits } from '../limits.ts';
import type { DatabaseVersion } from '../log/records.ts';
import type { Entry } from '../table.ts';
import { decodeStamp, STAMP_KEY } from './own-entries.ts';

const MAGIC = 0xbeefc0de;
const DATA_VERSION = 2;
const META_PAGES = 2;
const META = { magic: 24, version: 28, pageSize: 48, freeTree: 48, mainTree: 96, lastPage: 144, commit: 152 };
const META_SIZE = 168;
const TREE = { depth: 6, root: 40 };
const PAGE = { flags: 18, slotBytes: 20, freeEnd: 22, headerSize: 24 };
const PAGE_KIND = { branch: 1, leaf: 2, overflow: 4, mask: 0xf };
const NODE = { flags: 4, keySize: 6, headerSize: 8, inOverflow: 1 };
const DEEPEST_TREE = 32;

/** What a usable file holds, or why it is not usable. */
export type Inspection =
  | { held: DatabaseVersion; fault?: never; mayBeSound?: never; isAheadOfLog?: never }
  | { held?: never; fault: string; mayBeSound?: true; isAheadOfLog?: true };

/** Changes whenever a file is replaced or written. */
type FileIdentity = Pick<BigIntStats, 'ino' | 'ctimeNs'>;

/** Checks database files. It reads all of a large one only once, for as long as nobody else touches that file. */
export class Inspector {
  readonly #sound = new Map<string, FileIdentity | undefined>();

  constructor(private readonly limits: StoreLimits) {}

  /** Checks a file against what the log expects. For redo it may be as old as the position `oldest`. */
  inspect(path: string, { name, loadId, position }: DatabaseVersion, oldest = position): Inspection {
    const faulty = (fault: string): { fault: string } => ({ fault: `its file ${path} ${fault}` });
    try {
      const held = this.#stampOf(path);
      if (!held) return faulty("is damaged, or is not one of imslab's databases");
      if (held.name !== name) return faulty('holds another database');
      if (held.loadId !== loadId) return faulty('is from another load of the database, or another data folder');
      if (held.position < oldest) return faulty('is an old copy, which lacks changes that were committed since');
      if (held.position > position) return { ...faulty('is newer than the log'), isAheadOfLog: true };
      return { held };
    } catch (error) {
      if (error instanceof FileDamage) return faulty(error.message);
      if (error instanceof UserError) return faulty('has a newer format than this imslab reads');
      const code = systemErrorCode(error);
      if (!code) throw error;
      if (code === 'ENOENT') return faulty('is missing');
      return { fault: `its file cannot be opened (${messageOf(error)})`, mayBeSound: true };
    }
  }

  /** Notes a file that the store has just made. */
  noteMade(path: string): void {
    this.#sound.set(path, identityOf(path));
  }

  /** Notes that the store has written to a file that it had checked, unless another has taken its place meanwhile. */
  noteWritten(path: string): void {
    const identity = identityOf(path);
    if (identity?.ino === this.#sound.get(path)?.ino) this.#sound.set(path, identity);
  }

  #stampOf(path: string): DatabaseVersion | undefined {
    const identity = identityOf(path);
    const sound = this.#sound.get(path);
    const isKnown = identity?.ino === sound?.ino && identity?.ctimeNs === sound?.ctimeNs;
    const stamp = checkedStamp(path, isKnown ? this.limits.fullCheckBytes : undefined);
    this.#sound.set(path, identity);
    return stamp;
  }
}

const identityOf = (path: string): FileIdentity | undefined => statSync(path, { bigint: true, throwIfNoEntry: false });

export class FileDamage extends Error {}

const longAt = (bytes: Buffer, offset: number): number => Number(bytes.readBigUInt64LE(offset));
/** Quicker than Buffer's method, which matters over millions of entries. Beyond the end it reads zeros. */
const shortAt = (bytes: Buffer, offset: number): number => (bytes[offset] ?? 0) | ((bytes[offset + 1] ?? 0) << 8);

/**
 * Checks an LMDB file's structure, and returns its stamp if it has one. Throws a FileDamage that says what is wrong. Of
 * a file above `fullCheckBytes` that has its full length, only the branch pages and the first leaf are read.
 */
export function checkedStamp(path: string, fullCheckBytes = Number.POSITIVE_INFINITY): DatabaseVersion | undefined {
  let first: Entry | undefined;
  try {
    first = withDescriptor(path, 'r+', (descriptor) => new TreeCheck(descriptor, fullCheckBytes).run());
  } catch (error) {
    throw error instanceof RangeError ? new FileDamage('has a garbled page') : error;
  }
  return first?.key.equals(STAMP_KEY) ? decodeStamp(path, first.value) : undefined;
}

class TreeCheck {
  readonly #size: number;
  readonly #pageSize: number;
  readonly #meta: Buffer;
  readonly #seen = new Set<number>();
  readonly #readsEveryLeaf: boolean;
  /** One for each height in the tree, and the first for overflow pages. */
  readonly #pageBuffers: Buffer[] = [];
  #first: Entry | undefined;

  constructor(
    private readonly descriptor: number,
    fullCheckBytes: number,
  ) {
    this.#size = fstatSync(descriptor).size;
    const one = this.#readMeta(0);
    this.#pageSize = one.readUInt32LE(META.pageSize);
    const two = this.#readMeta(this.#pageSize);
    if (two.readUInt32LE(META.pageSize) !== this.#pageSize) throw new FileDamage('has a garbled header');
    this.#meta = longAt(one, META.commit) >= longAt(two, META.commit) ? one : two;
    // A sound file may end early, but only if its last pages are free.
    const endsEarly = this.#size < (longAt(this.#meta, META.lastPage) + 1) * this.#pageSize;
    this.#readsEveryLeaf = endsEarly || this.#size <= fullCheckBytes;
  }

  /** Returns the first entry. */
  run(): Entry | undefined {
    this.#checkTree(META.mainTree);
    const first = this.#first;
    this.#checkTree(META.freeTree);
    return first;
  }

  #readMeta(offset: number): Buffer {
    const meta = this.#read(offset, META_SIZE);
    if (meta.readUInt32LE(META.magic) !== MAGIC || meta.readUInt16LE(META.version) !== DATA_VERSION) {
      throw new FileDamage('is not a database file');
    }
    return meta;
  }

  #checkTree(offset: number): void {
    const depth = this.#meta.readUInt16LE(offset + TREE.depth);
    const isEmpty = this.#meta.readBigInt64LE(offset + TREE.root) === -1n;
    if (depth > DEEPEST_TREE || isEmpty !== (depth === 0)) throw new FileDamage('has a garbled header');
    // The free tree's keys are little-endian numbers, and so not in byte order.
    if (!isEmpty) this.#checkPage(longAt(this.#meta, offset + TREE.root), depth, offset === META.mainTree);
  }

  #checkPage(number: number, height: number, isSorted: boolean): void {
    const isLeaf = height === 1;
    if (isLeaf && this.#first && !this.#readsEveryLeaf) return;
    const page = this.#readPage(number, isLeaf ? PAGE_KIND.leaf : PAGE_KIND.branch, height);
    const slotBytes = page.readUInt16LE(PAGE.slotBytes);
    const freeEnd = page.readUInt16LE(PAGE.freeEnd);
    if (slotBytes === 0 || slotBytes > freeEnd) throw garbled(number);
    for (let slot = 0; slot < slotBytes; slot += 2) {
      const node = nodeAt(page, slot);
      const keyEnd = node + NODE.headerSize + shortAt(page, node + NODE.keySize);
      if (node < PAGE.headerSize + freeEnd || keyEnd > page.length) throw garbled(number);
      if (isLeaf) this.#checkEntry(page, node, keyEnd);
      else this.#checkPage(page.readUIntLE(node, 6), height - 1, isSorted);
      if (isLeaf && isSorted && slot > 0 && !precedes(page, nodeAt(page, slot - 2), node)) throw garbled(number);
    }
  }

  #checkEntry(page: Buffer, node: number, keyEnd: number): void {
    const size = shortAt(page, node) + shortAt(page, node + 2) * 2 ** 16;
    const flags = shortAt(page, node + NODE.flags);
    const isInline = flags === 0;
    if (isInline ? keyEnd + size > page.length : flags !== NODE.inOverflow) throw garbled(longAt(page, 0));
    const overflow = isInline ? undefined : this.#checkOverflow(longAt(page, keyEnd), size);
    this.#first ??= {
      key: Buffer.from(page.subarray(node + NODE.headerSize, keyEnd)),
      value: overflow === undefined ? Buffer.from(page.subarray(keyEnd, keyEnd + size)) : this.#read(overflow, size),
    };
  }

  /** Returns the offset of a value that has pages of its own. */
  #checkOverflow(number: number, size: number): number {
    this.#readPage(number, PAGE_KIND.overflow, 0);
    const offset = number * this.#pageSize + PAGE.headerSize;
    this.#checkExtent(offset, size);
    return offset;
  }

  #readPage(number: number, kind: number, height: number): Buffer {
    if (number < META_PAGES || number > longAt(this.#meta, META.lastPage) || this.#seen.has(number)) {
      throw new FileDamage('has a garbled page');
    }
    this.#seen.add(number);
    const page = this.#read(number * this.#pageSize, this.#pageSize, this.#pageBuffers[height]);
    this.#pageBuffers[height] = page;
    if (longAt(page, 0) !== number || (page.readUInt16LE(PAGE.flags) & PAGE_KIND.mask) !== kind) throw garbled(number);
    return page;
  }

  #read(offset: number, size: number, into?: Buffer): Buffer {
    this.#checkExtent(offset, size);
    const bytes = into ?? Buffer.allocUnsafe(size);
    readSync(this.descriptor, bytes, 0, size, offset);
    return bytes;
  }

  #checkExtent(offset: number, size: number): void {
    if (offset + size > this.#size) throw new FileDamage('is cut short');
  }
}

const nodeAt = (page: Buffer, slot: number): number => PAGE.headerSize + shortAt(page, PAGE.headerSize + slot);

/** Whether one node's key is below another's. A key out of order would make reads skip entries. */
function precedes(page: Buffer, first: number, second: number): boolean {
  const firstSize = shortAt(page, first + NODE.keySize);
  const secondSize = shortAt(page, second + NODE.keySize);
  const end = NODE.headerSize + Math.min(firstSize, secondSize);
  for (let index = NODE.headerSize; index < end; index++) {
    const difference = (page[first + index] ?? 0) - (page[second + index] ?? 0);
    if (difference !== 0) return difference < 0;
  }
  return firstSize < secondSize;
}

const garbled = (page: number): FileDamage => new FileDamage(`is damaged in page ${page}`);
