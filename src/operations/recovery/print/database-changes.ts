import { hexLiteral, hexOf, printable, tableLines } from '../../../base/text/index.ts';
import { codeAt, decodeSegment, describeKey, kindPrefix, type SegmentType } from '../../../db/dli/index.ts';
import { type Change, decodeId } from '../../../db/store/index.ts';
import type { DatabaseSources } from '../../databases/index.ts';

const BYTES_PER_LINE = 16;

const isKind = (key: Buffer, kind: 'segment' | 'link'): boolean => key[0] === kindPrefix(kind)[0];

function typeOf(databases: DatabaseSources, { database, key }: Change): SegmentType | undefined {
  const catalog = databases.get(database)?.catalog;
  const types = catalog?.dbds.has(database) ? catalog.database(database).types : [];
  if (isKind(key, 'link')) return types[(key[1] ?? 0) - 1];
  return isKind(key, 'segment') ? types[codeAt(key) - 1] : undefined;
}

/** The segment's name and own key if the DBD is available, and otherwise the stored key. */
export function describeEntry(databases: DatabaseSources, change: Change): string {
  const { key, before, after } = change;
  const type = typeOf(databases, change);
  const value = after ?? before;
  if (!type || !value) return `entry ${hexLiteral(key)}`;
  if (isKind(key, 'link')) return `link to ${type.name}`;
  const ownKey = type.keyIn(decodeSegment(type, undefined, key, value).data);
  return ownKey.length > 0 ? `${type.name} ${describeKey(ownKey, type.database.codePage)}` : type.name;
}

export function describeChange(databases: DatabaseSources, change: Change, withImages: boolean): string[] {
  const { database, key, before, after } = change;
  if (!key[0]) return [`${database} last segment id is ${decodeId(after)}`];
  const call = before ? (after ? 'REPL' : 'DLET') : 'ISRT';
  const images = withImages ? [...image(databases, change, 'before'), ...image(databases, change, 'after')] : [];
  return [`${database} ${call} ${describeEntry(databases, change)}`, ...images];
}

function image(databases: DatabaseSources, change: Change, side: 'before' | 'after'): string[] {
  const value = change[side];
  if (!value) return [];
  const type = isKind(change.key, 'segment') ? typeOf(databases, change) : undefined;
  const data = type ? decodeSegment(type, undefined, change.key, value).data : value;
  const rows = Array.from({ length: Math.ceil(data.length / BYTES_PER_LINE) }, (_, line) => {
    const bytes = data.subarray(line * BYTES_PER_LINE, (line + 1) * BYTES_PER_LINE);
    const text = type ? `*${printable(type.database.codePage.decode(bytes))}*` : '';
    const words = hexOf(bytes).replace(/.{8}(?!$)/g, '$& ');
    return [line === 0 ? side : '', words, text];
  });
  return tableLines(rows, [{ width: 6 }, { width: 35, margin: 1 }, { margin: 1 }]);
}
