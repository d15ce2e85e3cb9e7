import { didYouMean, messageOf, UserError } from '../../../base/errors/index.ts';
import type { SegmentType } from '../../../db/dli/index.ts';
import { bytesOfHex, bytesOfText, type GivenField, SegmentFormat, segmentLayoutOf } from '../../../db/fields/index.ts';
import { faultAt, type SegmentSink } from './segment-sink.ts';
import type { TextStream } from './text-stream.ts';

type JsonObject = Readonly<Record<string, unknown>>;

const isObject = (value: unknown): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Loads one database record from each line. docs/loading.md gives the format. */
export async function* readJsonLines(stream: TextStream, sink: SegmentSink): AsyncGenerator<void> {
  const root = new SegmentReader(sink.database.root, sink);
  let number = 0;
  for await (const lines of stream.lines()) {
    try {
      for (const line of lines) {
        number++;
        if (line.trim() !== '') root.load(unwrapped(parseRecord(line), sink.database.root.name));
      }
    } catch (thrown) {
      throw faultAt(stream.path, number, thrown);
    }
    yield;
  }
}

function parseRecord(line: string): JsonObject {
  let cause = 'this is not an object';
  try {
    const record: unknown = JSON.parse(line);
    if (isObject(record)) return record;
  } catch (thrown) {
    cause = `this is not JSON (${messageOf(thrown)})`;
  }
  throw new UserError(`${cause}. JSON Lines has one whole record, in braces, on each line`);
}

function unwrapped(record: JsonObject, rootName: string): unknown {
  const [name, other] = Object.keys(record);
  const inner = name?.toUpperCase() === rootName && other === undefined ? record[name] : undefined;
  return typeof inner === 'object' && inner !== null ? inner : record;
}

/** What one JSON object says. */
interface Contents {
  raw?: Buffer;
  readonly fields: GivenField[];
  readonly children: [SegmentReader, unknown][];
}

class SegmentReader {
  readonly #format: SegmentFormat;
  readonly #children: ReadonlyMap<string, SegmentReader>;

  constructor(
    private readonly type: SegmentType,
    private readonly sink: SegmentSink,
  ) {
    this.#format = new SegmentFormat(segmentLayoutOf(type.definition), type.database.codePage);
    this.#children = new Map(type.children.map((child) => [child.name, new SegmentReader(child, sink)]));
  }

  /** Loads one occurrence, or an array of them, with their dependents. */
  load(occurrences: unknown): void {
    for (const occurrence of Array.isArray(occurrences) ? occurrences : [occurrences]) {
      if (!isObject(occurrence)) throw new UserError(`each ${this.type.name} must be an object, in braces`);
      const contents: Contents = { fields: [], children: [] };
      for (const name in occurrence) this.#note(contents, name, occurrence[name]);
      this.sink.append(this.type, this.#format.encode(contents.fields, contents.raw));
      if (contents.children.length > 1) contents.children.sort(([a], [b]) => a.type.code - b.type.code);
      for (const [child, value] of contents.children) child.load(value);
    }
  }

  #note(contents: Contents, name: string, value: unknown): void {
    if (value === null) return;
    if (name === '$hex' || name === '$text') {
      if (contents.raw) throw new UserError(`${this.type.name} has both $hex and $text`);
      contents.raw = this.#raw(name, value);
    } else if (name === '$fields' && isObject(value)) {
      for (const field in value) if (value[field] !== null) contents.fields.push(this.#field(field, value[field]));
    } else if (typeof value === 'object') {
      contents.children.push([this.#child(name), value]);
    } else {
      contents.fields.push(this.#field(name, value));
    }
  }

  #raw(name: '$hex' | '$text', value: unknown): Buffer {
    const what = `${name} of ${this.type.name}`;
    if (typeof value !== 'string') throw new UserError(`${what} must be a string`);
    return name === '$hex' ? bytesOfHex(value, what) : bytesOfText(value, this.#format.codePage, what);
  }

  #field(name: string, value: unknown): GivenField {
    const field = this.#format.field(name);
    if (!field && this.#children.has(name)) throw new UserError(`segment ${name} must be an object or an array`);
    if (!field) throw this.#unknown(`field ${name}`, didYouMean(name, this.#format.fieldNames));
    if (typeof value === 'string' || typeof value === 'number') return { field, value };
    throw new UserError(`${name} must be a string or a number`);
  }

  #child(name: string): SegmentReader {
    const child = this.#children.get(name.toUpperCase());
    const [real] = child?.type.definition.sources ?? [];
    if (real) throw new UserError(`${name} is a virtual logical child. Load it as ${real.segment} in ${real.dbd}`);
    if (child) return child;
    if (this.#format.field(name)) throw new UserError(`${name} must be a string or a number`);
    throw this.#unknown(`child segment ${name}`, didYouMean(name, [...this.#children.keys(), this.type.name]));
  }

  #unknown(what: string, remedy: string | undefined): UserError {
    const known = [...this.#format.fieldNames, ...this.#children.keys(), '$text', '$hex'];
    return new UserError(`${this.type.name} has no ${what}. ${remedy ?? `It takes ${known.join(', ')}.`}`);
  }
}
