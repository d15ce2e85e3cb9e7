// The second half of a compilation: joins what the decks define, and checks the definitions against each other.
import { join, sep } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { type Diagnostic, Diagnostics } from '../cards/diagnostic.ts';
import { isTimeToYield, type Task } from '../events/task.ts';
import { digestOf } from '../files/stamp.ts';
import type { PackedDbd, Units } from './compile-deck.ts';
import { checkLinks, checkLogicalDbd } from './dbd/check-links.ts';
import type { Dbd } from './dbd/definition.ts';
import type { Definitions } from './definitions.ts';
import type { CompiledMfs } from './mfs/compile-mfs.ts';
import { linkMfs } from './mfs/link-mfs.ts';
import { type Packed, PackedMap, pack, unpack } from './packed.ts';
import type { Psb } from './psb/definition.ts';
import { linkPsb } from './psb/link-psb.ts';
import { References } from './references.ts';
import { type Checker, checkEach, type NoteInput, type Overrides, Registry, warnOfMissing } from './registry.ts';
import { linkStage1 } from './stage1/resources.ts';

interface LinkedKind<Valid> {
  readonly valid: Valid;
  /** It has the names of the faulty ones too. */
  readonly defined: { has(name: string): boolean };
  readonly diagnostics: Diagnostics;
}

type LinkedDbds = LinkedKind<Definitions['dbds']>;

interface LinkedMfs extends Pick<Definitions, 'mfs'> {
  readonly diagnostics: Diagnostics;
  readonly decks: readonly CompiledMfs[];
  /** The names that more than one deck defines or refers to. */
  readonly shared: ReadonlySet<string>;
}

/** Links the same source time after time. A kind of definition whose inputs are the same as last time is not redone. */
export class Linker {
  readonly #overrides: Overrides;
  readonly #last = new Map<string, { readonly inputs: readonly unknown[]; readonly result: unknown }>();
  #formats: LinkedMfs | undefined;

  /** The definitions in the folder `overrides` take the place of any others of the same name. */
  constructor(overrides: string | undefined) {
    const prefix = overrides && join(overrides, sep);
    this.#overrides = ({ file }) => prefix !== undefined && file.startsWith(prefix);
  }

  *link(units: Units, diagnostics: Diagnostics): Task<Omit<Definitions, 'files' | 'diagnostics'>> {
    const overrides = this.#overrides;
    const dbds = yield* this.#reuse('DBD', units.dbds, linkDbds(units.dbds, overrides));
    const psbs = yield* this.#reuse('PSB', [dbds, ...units.psbs], linkPsbs(units.psbs, dbds, overrides));
    const stage1 = yield* this.#reuse('stage 1', units.stage1, linkStage1(units.stage1, overrides));
    const formats = (this.#formats && (yield* relinkMfs(units.mfs, this.#formats))) ?? (yield* linkAllMfs(units.mfs));
    this.#formats = formats;
    for (const kind of [dbds, psbs, stage1]) diagnostics.addAll(kind.diagnostics.all);
    yield* checkFaultyPsbs(units.faultyPsbs, dbds, diagnostics);
    diagnostics.addAll(formats.diagnostics.all);

    const { system } = stage1;
    for (const { name, at } of system.databases) {
      if (!dbds.defined.has(name)) warnOfMissing('DBD', name, at, diagnostics);
    }
    for (const { name, at, generatedPsb } of system.programs) {
      if (!generatedPsb && !psbs.defined.has(name)) warnOfMissing('PSB', name, at, diagnostics);
    }
    return { dbds: dbds.valid, psbs: psbs.valid, mfs: formats.mfs, system };
  }

  *#reuse<T>(kind: string, inputs: readonly unknown[], task: Task<T>): Task<T> {
    const last = this.#last.get(kind);
    const isSame = last?.inputs.length === inputs.length && inputs.every((input, i) => input === last.inputs[i]);
    if (isSame) return last.result as T;
    yield;
    const result = yield* task;
    this.#last.set(kind, { inputs, result });
    return result;
  }
}

function* linkAllMfs(decks: readonly CompiledMfs[]): Task<LinkedMfs> {
  const linked = yield* linkMfs(decks);
  const [seen, shared] = [new Set<string>(), new Set<string>()];
  for (const [turn, deck] of decks.entries()) {
    if (isTimeToYield(turn)) yield;
    for (const name of namesIn(deck)) (seen.has(name) ? shared : seen).add(name);
  }
  return { ...linked, decks, shared };
}

/** A saved deck that shares no name with another is linked by itself. Undefined if all must be linked again. */
function* relinkMfs(decks: readonly CompiledMfs[], last: LinkedMfs): Task<LinkedMfs | undefined> {
  const [deck, ...others] = decks.filter((each, i) => each !== last.decks[i]);
  if (decks.length !== last.decks.length || others.length > 0) return undefined;
  if (!deck) return last;
  const old = last.decks[decks.indexOf(deck)] as CompiledMfs;
  const [before, after] = [yield* linkMfs([old]), yield* linkMfs([deck])];
  const isClean = before.diagnostics.all.length === 0 && after.diagnostics.all.length === 0;
  const isAlone = [...namesIn(deck)].every((name) => !last.shared.has(name));
  if (!isClean || !isAlone || !isDeepStrictEqual(outlineOf(old), outlineOf(deck))) return undefined;
  const { formats, messages, tables } = last.mfs;
  const mfs = {
    formats: formats.with(after.mfs.formats),
    messages: messages.with(after.mfs.messages),
    tables: tables.with(after.mfs.tables),
  };
  return { ...last, mfs, decks };
}

/** All that the other decks' links could depend on. */
function outlineOf(deck: CompiledMfs): unknown {
  const kinds = [deck.tables, deck.formats, deck.messages];
  return [namesIn(deck), kinds.map((kind) => kind.map(({ name, isValid }) => [name, isValid]))];
}

/** Those that it defines, and those that its checks have looked up. */
function namesIn({ tables, formats, messages }: CompiledMfs): Set<string> {
  const names = new Set<string>();
  for (const { name, check } of [...tables, ...formats, ...messages]) {
    names.add(name);
    for (const input of check?.inputs ?? []) names.add(input.name);
  }
  return names;
}

/** Physical DBDs come first, so that what builds on them meets only valid ones. */
function* linkDbds(candidates: Units['dbds'], overrides: Overrides): Task<LinkedDbds> {
  const diagnostics = new Diagnostics();
  const defined = new Registry<PackedDbd>('DBD', diagnostics, overrides);
  for (const candidate of candidates) defined.add(candidate);
  const valid = new Map(Array.from(defined.valid, ([name, { definition }]) => [name, definition]));
  const linked: LinkedDbds = { valid: new PackedMap<Dbd, 'organisation' | 'areas'>(valid), defined, diagnostics };
  for (const isLogical of [false, true]) {
    const chosen = [...defined.valid.values()].filter(
      ({ definition }) => (definition.organisation === 'LOGICAL') === isLogical,
    );
    const check = isLogical ? checkLogicalDbd : checkLinks;
    const checker = againstDbds<PackedDbd>(linked, (dbd, references) => void check(unpack(dbd), references));
    const passed = yield* checkEach(chosen, checker, diagnostics);
    for (const { name } of chosen) if (!passed.has(name)) valid.delete(name);
  }
  return linked;
}

function* linkPsbs(psbs: Units['psbs'], dbds: LinkedDbds, overrides: Overrides): Task<LinkedKind<PackedMap<Psb>>> {
  const diagnostics = new Diagnostics();
  const defined = new Registry<Packed<Psb>>('PSB', diagnostics, overrides);
  for (const candidate of psbs) defined.add(candidate);
  const valid = yield* checkEach(defined.valid.values(), psbChecker(dbds), diagnostics);
  return { valid: new PackedMap(valid), defined, diagnostics };
}

/** So that one run reports every fault. On a line that already has an error, another would only repeat it. */
function* checkFaultyPsbs(psbs: Units['faultyPsbs'], dbds: LinkedDbds, into: Diagnostics): Task<void> {
  if (psbs.length === 0) return;
  const found = new Diagnostics();
  yield* checkEach(psbs, psbChecker(dbds), found);
  const lineOf = ({ at }: Diagnostic): string => `${at.file}:${at.line}`;
  const faultyLines = new Set(into.all.filter(({ severity }) => severity === 'error').map(lineOf));
  into.addAll(found.all.filter((diagnostic) => !faultyLines.has(lineOf(diagnostic))));
}

function psbChecker(dbds: LinkedDbds): Checker<Packed<Psb>> {
  return againstDbds(dbds, (psb, references) => {
    const linked = pack(linkPsb(unpack(psb), references));
    return linked.digest === psb.digest ? undefined : linked;
  });
}

function againstDbds<T>(
  { valid: { packed: valid }, defined }: LinkedDbds,
  check: (definition: T, references: References) => T | undefined,
): Checker<T> {
  let versionOfAll: string | undefined;
  return {
    versionOf(kind, name) {
      if (kind === 'DBD') return valid.get(name)?.digest ?? (defined.has(name) ? 'faulty' : 'missing');
      versionOfAll ??= digestOf(Array.from(valid.values(), ({ digest }) => digest).join());
      return versionOfAll;
    },
    check(definition, diagnostics, note) {
      const dbds = new WatchedDbds(valid, note);
      const isDefined = (name: string): boolean => dbds.has(name) || defined.has(name);
      return check(definition, new References(dbds, diagnostics, isDefined));
    },
  };
}

/** Notes each name that is looked up, and each pass over all the DBDs. */
class WatchedDbds extends PackedMap<Dbd> {
  constructor(
    dbds: ReadonlyMap<string, PackedDbd>,
    private readonly note: NoteInput,
  ) {
    super(dbds);
  }

  override has(name: string): boolean {
    this.note('DBD', name);
    return super.has(name);
  }

  override get(name: string): Dbd | undefined {
    return this.has(name) ? super.get(name) : undefined;
  }

  override values(): MapIterator<Dbd> {
    this.note('all DBDs', '');
    return super.values();
  }
}
