import { Buffer } from 'node:buffer';
import { compareKeys } from '../../store/bytes.ts';
import type { Entry, Table } from '../../store/table.ts';

const HIGHEST_BYTE = 0xff;

/** The lowest key that is above every key starting with `prefix`. */
export function after(prefix: Buffer): Buffer {
  let length = prefix.length;
  while (prefix[length - 1] === HIGHEST_BYTE) length--;
  const key = Buffer.allocUnsafe(length);
  for (let i = 0; i < length; i++) key[i] = prefix[i] ?? 0;
  key[length - 1] = (prefix[length - 1] ?? 0) + 1;
  return key;
}

export function isBelow(key: Buffer, other: Buffer): boolean {
  return compareKeys(key, other) < 0;
}

export function startsWith(key: Buffer, prefix: Buffer): boolean {
  return prefix.equals(key.subarray(0, prefix.length));
}

/** The entries with `from <= key < before`. The table may be changed between them. */
export function* entriesIn(table: Table, from: Buffer, before = after(from)): Generator<Entry> {
  for (let entry = table.first(from, before); entry; entry = table.first(after(entry.key), before)) yield entry;
}
