// A large application has thousands of definitions, of which one run uses a few. So each is kept as compressed bytes
// beside the little that lists and links need, and is unpacked when it is first used.
import { deserialize, serialize } from 'node:v8';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { SourceLocation } from '../cards/index.ts';
import { digestOf } from '../files/index.ts';

export interface NamedDefinition {
  readonly name: string;
  readonly at: SourceLocation;
}

/** Plain data. The properties `Shown` can be read without unpacking it. */
export type Packed<T extends NamedDefinition, Shown extends keyof T = never> = NamedDefinition &
  Pick<T, Shown> & {
    /** The same for two definitions that differ only in where they stand. */
    readonly digest: string;
    readonly bytes: Uint8Array;
    /** Never set. It lets TypeScript infer what `unpack` returns. */
    readonly content?: T;
  };

/** Many packed definitions in a form that is quick to read: V8's own is slow for many small objects. */
export interface Archive {
  /** JSON, in which each definition has the offset of its end in place of its bytes. */
  readonly index: string;
  readonly bytes: Uint8Array;
}

const unpacked = new WeakMap<object, NamedDefinition>();

export function pack<T extends NamedDefinition, Shown extends keyof T = never>(
  definition: T,
  ...shown: Shown[]
): Packed<T, Shown> {
  const packed = {
    name: definition.name,
    at: definition.at,
    ...(Object.fromEntries(shown.map((key) => [key, definition[key]])) as Pick<T, Shown>),
    digest: digestOf(JSON.stringify(definition, (key, value: unknown) => (key === 'at' ? undefined : value))),
    // A copy, as zlib returns a part of a much larger buffer.
    bytes: new Uint8Array(deflateRawSync(serialize(definition), { level: 1 })),
  };
  unpacked.set(packed, definition);
  return packed;
}

/** It gives the same object each time. */
export function unpack<T extends NamedDefinition>(packed: Packed<T>): T {
  const definition = unpacked.get(packed) ?? { ...deserialize(inflateRawSync(packed.bytes)), at: packed.at };
  unpacked.set(packed, definition);
  return definition;
}

/** Definitions by name, each unpacked when it is asked for. */
export class PackedMap<T extends NamedDefinition, Shown extends keyof T = never> implements ReadonlyMap<string, T> {
  constructor(private content: ReadonlyMap<string, Packed<T, Shown>> | Archive) {}

  get packed(): ReadonlyMap<string, Packed<T, Shown>> {
    if ('index' in this.content) this.content = fromArchive(this.content);
    return this.content;
  }

  get size(): number {
    return this.packed.size;
  }

  has(name: string): boolean {
    return this.packed.has(name);
  }

  get(name: string): T | undefined {
    const packed = this.packed.get(name);
    return packed && unpack<T>(packed);
  }

  /** A copy in which `newer` takes the place of the definitions of the same names. */
  with(newer: PackedMap<T, Shown>): PackedMap<T, Shown> {
    const all = new Map(this.packed);
    for (const [name, packed] of newer.packed) all.set(name, packed);
    return new PackedMap(all);
  }

  keys(): MapIterator<string> {
    return this.packed.keys();
  }

  *values(): MapIterator<T> {
    for (const packed of this.packed.values()) yield unpack<T>(packed);
  }

  *entries(): MapIterator<[string, T]> {
    for (const [name, packed] of this.packed) yield [name, unpack<T>(packed)];
  }

  [Symbol.iterator](): MapIterator<[string, T]> {
    return this.entries();
  }

  forEach(visit: (definition: T, name: string, map: ReadonlyMap<string, T>) => void): void {
    for (const [name, definition] of this) visit(definition, name, this);
  }
}

export function toArchive(definitions: ReadonlyMap<string, Pick<Packed<NamedDefinition>, 'bytes'>>): Archive {
  const all = [...definitions.values()];
  let end = 0;
  const entries = all.map((packed) => {
    end += packed.bytes.length;
    return { ...packed, bytes: end };
  });
  return { index: JSON.stringify(entries), bytes: Buffer.concat(all.map(({ bytes }) => bytes)) };
}

function fromArchive<P>({ index, bytes }: Archive): Map<string, P> {
  const { buffer, byteOffset } = bytes;
  const definitions = new Map<string, P>();
  let start = 0;
  for (const entry of JSON.parse(index)) {
    const end = entry.bytes;
    entry.bytes = new Uint8Array(buffer, byteOffset + start, end - start);
    definitions.set(entry.name, entry);
    start = end;
  }
  return definitions;
}

/** Whether two pieces of plain data are equal but for their places in the source. */
export function isSameDefinition(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return false;
  const [left, right] = [a as Record<string, unknown>, b as Record<string, unknown>];
  if (left.digest !== undefined) return left.digest === right.digest;
  for (const key in left) if (key !== 'at' && !isSameDefinition(left[key], right[key])) return false;
  for (const key in right) if (!(key in left) && right[key] !== undefined) return false;
  return true;
}
