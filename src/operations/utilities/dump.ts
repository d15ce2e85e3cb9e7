// The dump utility: a database as an indented tree, or as JSON Lines that load again.
import { codePageNamed } from '../../base/codec/index.ts';
import { hexOf, printable, safeJson } from '../../base/text/index.ts';
import type { WalkedSegment } from '../../db/dli/index.ts';
import type { GivenField, Layout } from '../../db/fields/index.ts';
import { EXACT_DIGITS, isNumeric, SegmentFormat, treeLine } from '../../db/fields/index.ts';
import type { OpenDatabases, Output, ProgressOptions } from '../databases/index.ts';
import { readableLayout, scanDatabase } from './scan.ts';

interface DumpOptions extends ProgressOptions {
  /** JSON Lines that load again, in place of the tree. */
  readonly json?: boolean | undefined;
  readonly onWarning?: ((message: string) => void) | undefined;
}

/** Writes a database with its fields decoded, and returns the number of its segments. The text is safe to show. */
export async function dumpDatabase(
  opened: OpenDatabases,
  name: string,
  output: Output,
  options: DumpOptions = {},
): Promise<number> {
  const [layout, mismatch] = await readableLayout(opened, name);
  const { onWarning } = options;
  if (mismatch) onWarning?.(`DBD ${name} does not fit the data (${mismatch}), so this shows it as it was loaded.`);
  const codePage = codePageNamed(layout.codePage);
  const formats = new Map(layout.segments.map((segment) => [segment.name, new SegmentFormat(segment, codePage)]));
  const records = options.json ? new JsonRecords(layout) : undefined;
  let deleted = 0;
  let hasPointers = false;
  const textOf = (segment: WalkedSegment): string => {
    const format = formats.get(segment.segment) as SegmentFormat;
    if (segment.deleted) deleted++;
    hasPointers ||= Boolean(segment.subsetPointers?.length);
    return records ? records.add(segment, format) : treeLine(segment, format);
  };
  const count = await scanDatabase(opened.store, layout, { ...options, activity: `Dumping ${name}`, output }, textOf);
  if (!records) return count;
  await output(records.end());
  if (deleted > 0)
    onWarning?.(`${deleted} segments are deleted on one of their paths. Only an unload keeps that state.`);
  if (hasPointers) onWarning?.('Subset pointers are set. Only an unload keeps them.');
  return count;
}

/** Turns segments in hierarchic order into JSON Lines as they come, so a record of any size takes no memory. */
class JsonRecords {
  /** The names of the segments whose objects are still open, from the root down. */
  readonly #open: string[] = [];
  readonly #parents: ReadonlyMap<string, string | undefined>;
  #isBare = false;

  constructor({ segments }: Layout) {
    this.#parents = new Map(segments.map(({ name, parent }) => [name, parent]));
  }

  add({ segment, level, data }: WalkedSegment, format: SegmentFormat): string {
    const isTwin = level > 1 && this.#open[level - 1] === segment;
    const comma = this.#isBare && level > this.#open.length ? '' : ',';
    const closing = this.#closeTo(isTwin ? level : level - 1);
    const name = safeJson(segment);
    const opening = level === 1 ? `{${name}:` : `${comma}${name}:[`;
    const members = this.#members(data, format);
    this.#open[level - 1] = segment;
    this.#isBare = members.length === 0;
    return `${closing}${isTwin ? '},' : opening}{${members.join(',')}`;
  }

  end(): string {
    return this.#closeTo(0);
  }

  #closeTo(level: number): string {
    let text = '';
    for (; this.#open.length > level; this.#open.pop()) text += this.#open.length === 1 ? '}}\n' : '}]';
    return text;
  }

  /** The raw bytes are added only where the fields would not give them all back. */
  #members(data: Buffer, format: SegmentFormat): string[] {
    const given = format.decode(data).flatMap(({ field, value }) => (value === undefined ? [] : [{ field, value }]));
    const isAlsoChildName = ({ field }: GivenField): boolean => this.#parents.get(field.name) === format.layout.name;
    const ambiguous = given.filter(isAlsoChildName).map(member);
    return [
      ...given.filter((one) => !isAlsoChildName(one)).map(member),
      ...(ambiguous.length > 0 ? [`"$fields":{${ambiguous.join(',')}}`] : []),
      ...(format.reproduces(given, data) ? [] : [rawMember(data, format)]),
    ];
  }
}

function member({ field, value }: GivenField): string {
  const isNumber = isNumeric(field) && String(value).replace(/\D/g, '').length <= EXACT_DIGITS;
  return `${safeJson(field.name)}:${isNumber ? value : safeJson(value)}`;
}

function rawMember(data: Buffer, { start, codePage }: SegmentFormat): string {
  const bytes = data.subarray(start);
  const text = codePage.decode(bytes);
  return printable(text) === text ? `"$text":${safeJson(text)}` : `"$hex":"${hexOf(bytes)}"`;
}
