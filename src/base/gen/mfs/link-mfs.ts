// Checks the references between formats, messages and tables, which may cross files.
import { Diagnostics, type SourceLocation } from '../../cards/index.ts';
import { didYouMean } from '../../errors/index.ts';
import type { Task } from '../../events/index.ts';
import { digestOf } from '../../files/index.ts';
import { type NamedDefinition, type Packed, PackedMap, unpack } from '../packed.ts';
import { type Candidate, type Checker, checkEach, type NoteInput } from '../registry.ts';
import type { CompiledFormat } from './compile-format.ts';
import type { CompiledMfs, PackedMessage } from './compile-mfs.ts';
import type { ControlTable, DevicePage, Format, LogicalPage, MessageDescriptor, MfsDefinitions } from './definition.ts';

/** All that the source defines. A name that maps to undefined had errors, which have been reported. */
interface Names {
  readonly TABLE: ByName<Packed<ControlTable>>;
  readonly FMT: ByName<Packed<CompiledFormat>>;
  readonly MSG: ByName<PackedMessage>;
}

type ByName<T> = ReadonlyMap<string, Candidate<T> | undefined>;

const ELSEWHERE = 'Put its source among the paths given.';
/** Each hint compares every name, so there are no more hints after this many diagnostics. */
const MAX_HINTS = 200;

/** IMS supplies the blocks that are named so. */
const isSystemName = (name: string): boolean => name.startsWith('DFS');

export function* linkMfs(decks: readonly CompiledMfs[]): Task<{ mfs: MfsDefinitions; diagnostics: Diagnostics }> {
  const diagnostics = new Diagnostics();
  const inDecks = <K extends keyof CompiledMfs>(key: K): CompiledMfs[K][] => decks.map((deck) => deck[key]);
  const names: Names = {
    TABLE: byName(inDecks('tables'), diagnostics),
    FMT: byName(inDecks('formats'), diagnostics),
    MSG: byName(inDecks('messages'), diagnostics),
  };
  yield;
  const formats = yield* checkEach(valid(names.FMT), checkerOf(names, diagnostics, checkTableReferences), diagnostics);
  yield;
  const checker = checkerOf<MessageDescriptor, PackedMessage>(names, diagnostics, checkMessageReferences);
  const messages = yield* checkEach(valid(names.MSG), checker, diagnostics);
  const tables = new Map(valid(names.TABLE).map(({ name, definition }) => [name, definition]));
  const mfs = {
    formats: new PackedMap<Format>(formats),
    messages: new PackedMap<MessageDescriptor, 'type' | 'format'>(messages),
    tables: new PackedMap<ControlTable>(tables),
  };
  return { mfs, diagnostics };
}

/** Of two with one name, the first valid one is kept. */
function byName<T extends NamedDefinition>(lists: (readonly Candidate<T>[])[], diagnostics: Diagnostics): ByName<T> {
  const found = new Map<string, Candidate<T> | undefined>();
  for (const candidate of lists.flat()) {
    const first = found.get(candidate.name)?.definition.at;
    if (!first) found.set(candidate.name, candidate.isValid ? candidate : undefined);
    else {
      const message = `${candidate.name} is already defined at ${first.file}:${first.line}, so this one is ignored.`;
      diagnostics.warn(candidate.definition.at, message, 'Rename or remove one.');
    }
  }
  return found;
}

function valid<T>(candidates: ByName<T>): Candidate<T>[] {
  return [...candidates.values()].filter((candidate) => candidate !== undefined);
}

/** `earlier` has the faults of the definitions before this one, on whose number the hints depend. */
function checkerOf<T extends NamedDefinition, P extends Packed<T>>(
  names: Names,
  earlier: Diagnostics,
  check: (definition: T, catalog: MfsCatalog, diagnostics: Diagnostics) => void,
): Checker<P> {
  const givesHints = (): boolean => earlier.all.length < MAX_HINTS;
  let versionOfNames: string | undefined;
  return {
    versionOf(kind, name) {
      if (kind === 'hints') {
        versionOfNames ??= digestOf([...names.FMT.keys(), '', ...names.MSG.keys()].join());
        return givesHints() ? versionOfNames : 'none';
      }
      const known: ByName<{ digest: string }> = names[kind as keyof Names];
      return known.get(name)?.definition.digest ?? (known.has(name) ? 'faulty' : 'missing');
    },
    check(definition, diagnostics, note) {
      const catalog = new MfsCatalog(names, note, () => givesHints() && diagnostics.all.length < MAX_HINTS);
      check(unpack<T>(definition), catalog, diagnostics);
      return undefined;
    },
  };
}

/** The other definitions, as one check sees them. */
class MfsCatalog {
  constructor(
    private readonly names: Names,
    private readonly note: NoteInput,
    private readonly givesHints: () => boolean,
  ) {}

  has(kind: keyof Names, name: string): boolean {
    this.note(kind, name);
    return this.names[kind].has(name);
  }

  format(name: string): CompiledFormat | undefined {
    this.note('FMT', name);
    const packed = this.names.FMT.get(name)?.definition;
    return packed && unpack(packed);
  }

  message(name: string): PackedMessage | undefined {
    this.note('MSG', name);
    return this.names.MSG.get(name)?.definition;
  }

  hint(name: string, among: 'FMT' | 'MSG' | ReadonlySet<string>): string | undefined {
    this.note('hints', '');
    if (!this.givesHints()) return undefined;
    return didYouMean(name, typeof among === 'string' ? this.names[among].keys() : among);
  }
}

function checkTableReferences(format: Format, catalog: MfsCatalog, diagnostics: Diagnostics): void {
  const fields = format.devices.flatMap(({ pages }) => pages.flatMap((page) => page.fields));
  for (const [at, { controlTable }] of new Map(fields.map((field) => [field.at, field]))) {
    if (controlTable === undefined || catalog.has('TABLE', controlTable)) continue;
    diagnostics.warn(at, `OPCTL names the TABLE ${controlTable}, which is not defined.`, ELSEWHERE);
  }
}

/** IMS compiles each block by itself and ignores an MFLD that has no DFLD, so most of these are warnings. */
function checkMessageReferences(message: MessageDescriptor, catalog: MfsCatalog, diagnostics: Diagnostics): void {
  if (!catalog.has('FMT', message.format) && !isSystemName(message.format)) {
    const remedy = catalog.hint(message.format, 'FMT') ?? ELSEWHERE;
    diagnostics.warn(message.at, `SOR names the FMT ${message.format}, which is not defined.`, remedy);
  }
  // One page for each NXT: the first that has it.
  const pages = new Map(message.pages.toReversed().map((page) => [page.next, page]));
  for (const page of pages.values()) checkNext(message, page, catalog, diagnostics);
  const format = catalog.format(message.format);
  if (!format || format.isPartial) return;
  for (const page of message.pages) checkFields(page, format, catalog, diagnostics);
}

function checkNext(message: MessageDescriptor, page: LogicalPage, catalog: MfsCatalog, diagnostics: Diagnostics): void {
  const { next: name, at } = page;
  if (name === undefined) return;
  const next = catalog.message(name);
  const wanted = message.type === 'INPUT' ? 'MOD' : 'MID';
  if (!catalog.has('MSG', name) && !isSystemName(name)) {
    const remedy = catalog.hint(name, 'MSG') ?? ELSEWHERE;
    diagnostics.warn(at, `NXT names the ${wanted} ${name}, which is not defined.`, remedy);
  } else if (next?.type === message.type) {
    diagnostics.warn(at, `NXT must name a ${wanted}, but ${name} has TYPE=${next.type}.`);
  } else if (next?.type === 'INPUT' && next.format !== message.format) {
    const cause = `NXT names ${name}, whose format is ${next.format} and not ${message.format}.`;
    diagnostics.warn(at, cause, 'Give a MOD and the MID after it the same SOR.');
  }
}

function devicePagesOf(page: LogicalPage, format: Format, diagnostics: Diagnostics): DevicePage[] {
  const all = format.devices.flatMap(({ pages }) => pages);
  const names = all.flatMap(({ name }) => name ?? []);
  const missing = page.devicePages.filter((name) => !names.includes(name));
  for (const name of missing) {
    const remedy = didYouMean(name, names) ?? 'Label a DPAGE with that name.';
    diagnostics.error(page.at, `SOR names ${name}, which is not a DPAGE of ${format.name}.`, remedy);
  }
  const isFree = page.devicePages.length === 0 || missing.length > 0;
  return isFree ? all : all.filter(({ name }) => page.devicePages.includes(name ?? ''));
}

function checkFields(page: LogicalPage, format: Format, catalog: MfsCatalog, diagnostics: Diagnostics): void {
  const pages = devicePagesOf(page, format, diagnostics);
  const names = format.devices.flatMap(({ keyField, idleFields }) => [keyField, ...idleFields]);
  for (const { fields, cursors } of pages) {
    for (const { name } of fields) names.push(name);
    for (const { field } of cursors) names.push(field);
  }
  const known = new Set(names.filter((name) => name !== undefined));
  const fields = [...page.password, ...page.segments.flatMap((segment) => segment.fields)];
  const references = [...fields, { deviceField: page.prompt?.field, at: page.at }];
  // All the repetitions of a DO come from one statement, which gets only one warning.
  const reported = new Set<SourceLocation>();
  for (const { deviceField, at } of references) {
    if (deviceField === undefined || known.has(deviceField) || reported.has(at)) continue;
    reported.add(at);
    const remedy =
      catalog.hint(deviceField, known) ?? 'Add that DFLD, or leave the name out to keep the bytes as filler.';
    diagnostics.warn(at, `${deviceField} is not a DFLD of ${format.name}, so no data passes through it.`, remedy);
  }
}
