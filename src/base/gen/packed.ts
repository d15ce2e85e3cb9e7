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

/** Values by name, each made when it is first asked for. */
export class LazyMap<Source, T> implements ReadonlyMap<string, T> {
  readonly #made = new Map<string, T>();

  constructor(
    private content: ReadonlyMap<string, Source> | Archive,
    private readonly make: (source: Source) => T,
  ) {}

  /** What the values are made from. */
  get packed(): ReadonlyMap<string, Source> {
    if ('index' in this.content) this.content = fromArchive(this.content);
    return this.content;
  }

  get(name: string): T | undefined {
    const source = this.packed.get(name);
    if (source && !this.#made.has(name)) this.#made.set(name, this.make(source));
    return source && this.#made.get(name);
  }

  get size(): number {
    return this.packed.size;
  }

  has(name: string): boolean {
    return this.packed.has(name);
  }

  keys(): MapIterator<string> {
    return this.packed.keys();
  }

  *values(): MapIterator<T> {
    for (const [, value] of this) yield value;
  }

  entries(): MapIterator<[string, T]> {
    return this[Symbol.iterator]();
  }

  *[Symbol.iterator](): MapIterator<[string, T]> {
    for (const name of this.keys()) yield [name, this.get(name) as T];
  }

  forEach(visit: (value: T, name: string, map: ReadonlyMap<string, T>) => void): void {
    for (const [name, value] of this) visit(value, name, this);
  }
}

/** Definitions by name, each unpacked when it is asked for. */
export class PackedMap<T extends NamedDefinition, Shown extends keyof T = never> extends LazyMap<Packed<T, Shown>, T> {
  constructor(content: ReadonlyMap<string, Packed<T, Shown>> | Archive) {
    super(content, unpack<T>);
  }

  /** A copy in which `newer` takes the place of the definitions of the same names. */
  with(newer: PackedMap<T, Shown>): PackedMap<T, Shown> {
    const all = new Map(this.packed);
    for (const [name, packed] of newer.packed) all.set(name, packed);
    return new PackedMap(all);
  }

  /** The names of the definitions that are not those of `older`. Undefined if any has come or gone. */
  editedSince(older: PackedMap<T, Shown>): string[] | undefined {
    if (older === this) return [];
    const edited: string[] = [];
    for (const packed of this.packed.values()) if (packed !== older.packed.get(packed.name)) edited.push(packed.name);
    return this.size === older.size && edited.every((name) => older.has(name)) ? edited : undefined;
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
