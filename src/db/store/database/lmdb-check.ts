// LMDB trusts its files: a page that is missing or garbled kills the process with a signal. So the tree is walked
// here first, with ordinary reads. The layout is that of LMDB's data version 2 on 64-bit little-endian machines.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import type { Entry } from '../table.ts';

export class FileDamage extends Error {}

const MAGIC = 0xbeefc0de;
const DATA_VERSION = 2;
const META_PAGES = 2;
const META = {
  magic: 24,
  version: 28,
  pageSize: 48,
  freeTree: 48,
  mainTree: 96,
  lastPage: 144,
  commit: 152,
  size: 168,
};
const TREE = { depth: 6, root: 40 };
const PAGE = { flags: 18, slotBytes: 20, freeEnd: 22, headerSize: 24 };
const PAGE_KIND = { branch: 1, leaf: 2, overflow: 4, mask: 0xf };
const NODE = { flags: 4, keySize: 6, headerSize: 8, inOverflow: 1 };
const DEEPEST_TREE = 32;

const longAt = (bytes: Buffer, offset: number): number => Number(bytes.readBigUInt64LE(offset));
/** Quicker than Buffer's method, which counts over millions of entries. Beyond the end it reads zeros. */
const shortAt = (bytes: Buffer, offset: number): number => (bytes[offset] ?? 0) | ((bytes[offset + 1] ?? 0) << 8);

/**
 * Checks an LMDB file's structure and returns its first entry. Throws a FileDamage that says what is wrong. Of a file
 * above `fullCheckBytes` that has its full length, only the branch pages and the first leaf are read.
 */
export function checkLmdbFile(path: string, fullCheckBytes: number): Entry | undefined {
  const descriptor = openSync(path, 'r+');
  try {
    return new TreeCheck(descriptor, fullCheckBytes).run();
  } catch (error) {
    throw error instanceof RangeError ? new FileDamage('has a garbled page') : error;
  } finally {
    closeSync(descriptor);
  }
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

  run(): Entry | undefined {
    this.#checkTree(META.mainTree);
    const first = this.#first;
    this.#checkTree(META.freeTree);
    return first;
  }

  #readMeta(offset: number): Buffer {
    const meta = this.#read(offset, META.size);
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
