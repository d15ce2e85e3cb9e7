// The second half of a compilation: joins what the decks define, and checks the definitions against each other.
import { join, sep } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { type Diagnostic, Diagnostics } from '../cards/index.ts';
import { isTimeToYield, type Task } from '../events/index.ts';
import { digestOf } from '../files/index.ts';
import type { PackedDbd, Units } from './compile-deck.ts';
import { checkLinks, checkLogicalDbd } from './dbd/check-links.ts';
import type { Dbd, Dbds } from './dbd/definition.ts';
import type { Definitions } from './definitions.ts';
import type { CompiledMfs } from './mfs/compile-mfs.ts';
import { linkMfs } from './mfs/link-mfs.ts';
import { type Packed, PackedMap, pack, unpack } from './packed.ts';
import type { Psb } from './psb/definition.ts';
import { linkPsb } from './psb/link-psb.ts';
import { References } from './references.ts';
import { type Checker, checkEach, isStale, type Overrides, Registry, warnOfMissing } from './registry.ts';
import { linkStage1 } from './stage1/resources.ts';

interface LinkedKind<Valid> {
  readonly valid: Valid;
  /** It has the names of the faulty ones too. */
  readonly defined: { has(name: string): boolean };
  readonly diagnostics: Diagnostics;
}

type LinkedDbds = LinkedKind<Definitions['dbds']>;
type LinkedPsbs = LinkedKind<Definitions['psbs']>;

interface LinkedMfs extends Pick<Definitions, 'mfs'> {
  readonly diagnostics: Diagnostics;
  /** The names that more than one deck defines or refers to. */
  readonly shared: ReadonlySet<string>;
}

interface LastLink {
  readonly units: Units;
  readonly dbds: LinkedDbds;
  readonly psbs: LinkedPsbs;
  readonly stage1: Pick<Definitions, 'system'> & { readonly diagnostics: Diagnostics };
  readonly formats: LinkedMfs;
}

/**
 * Links the same source time after time. A kind of definition whose inputs are the same as last time is not redone.
 * A `relink` function redoes only what has changed, and returns undefined if that might not equal a whole link.
 */
export class Linker {
  readonly #overrides: Overrides;
  #last: LastLink | undefined;

  /** The definitions in the folder `overrides` take the place of any others of the same name. */
  constructor(overrides: string | undefined) {
    const prefix = overrides && join(overrides, sep);
    this.#overrides = ({ file }) => prefix !== undefined && file.startsWith(prefix);
  }

  *link(units: Units, diagnostics: Diagnostics): Task<Omit<Definitions, 'files' | 'diagnostics'>> {
    const [overrides, last] = [this.#overrides, this.#last];
    const isKept = (kind: keyof Units): boolean => changesBetween<object>(last?.units[kind], units[kind])?.length === 0;
    const dbds = last && isKept('dbds') ? last.dbds : yield* linkDbds(units.dbds, overrides);
    const psbs = (yield* relinkPsbs(last, units.psbs, dbds)) ?? (yield* linkPsbs(units.psbs, dbds, overrides));
    yield;
    const stage1 = last && isKept('stage1') ? last.stage1 : yield* linkStage1(units.stage1, overrides);
    yield;
    const formats = (yield* relinkMfs(last, units.mfs)) ?? (yield* linkAllMfs(units.mfs));
    this.#last = { units, dbds, psbs, stage1, formats };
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
}

/** The old and the new item wherever two lists differ, or one is to be `redone`. Undefined if their lengths differ. */
function changesBetween<T>(before: T[] | undefined, after: T[], redone?: (item: T) => boolean): [T, T][] | undefined {
  if (before?.length !== after.length) return undefined;
  const changes: [T, T][] = [];
  after.forEach((item, i) => {
    if (item !== before[i] || redone?.(item)) changes.push([before[i] as T, item]);
  });
  return changes;
}

function* linkAllMfs(decks: readonly CompiledMfs[]): Task<LinkedMfs> {
  const linked = yield* linkMfs(decks);
  const [seen, shared] = [new Set<string>(), new Set<string>()];
  for (const [turn, deck] of decks.entries()) {
    if (isTimeToYield(turn)) yield;
    for (const name of namesIn(deck)) (seen.has(name) ? shared : seen).add(name);
  }
  return { ...linked, shared };
}

/** A deck that shares no name with another can be linked by itself. */
function* relinkMfs(last: LastLink | undefined, decks: Units['mfs']): Task<LinkedMfs | undefined> {
  const changes = changesBetween(last?.units.mfs, decks);
  if (!last || !changes || changes.length > 1) return undefined;
  if (!changes[0]) return last.formats;
  const [old, deck] = changes[0];
  const [before, after] = [yield* linkMfs([old]), yield* linkMfs([deck])];
  const isClean = before.diagnostics.all.length === 0 && after.diagnostics.all.length === 0;
  const isAlone = [...namesIn(deck)].every((name) => !last.formats.shared.has(name));
  if (!isClean || !isAlone || !isDeepStrictEqual(outlineOf(old), outlineOf(deck))) return undefined;
  const [all, own] = [last.formats.mfs, after.mfs];
  const [formats, messages] = [all.formats.with(own.formats), all.messages.with(own.messages)];
  return { ...last.formats, mfs: { formats, messages, tables: all.tables.with(own.tables) } };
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
  const all = [...defined.valid.values()];
  const valid = new Map(all.map(({ name, definition }) => [name, definition]));
  const linked: LinkedDbds = { valid: new PackedMap<Dbd, 'organisation' | 'areas'>(valid), defined, diagnostics };
  for (const isLogical of [false, true]) {
    const chosen = all.filter(({ definition }) => (definition.organisation === 'LOGICAL') === isLogical);
    const check = isLogical ? checkLogicalDbd : checkLinks;
    const checker = againstDbds<PackedDbd>(linked, (dbd, references) => void check(unpack(dbd), references));
    const passed = yield* checkEach(chosen, checker, diagnostics);
    for (const { name } of chosen) if (!passed.has(name)) valid.delete(name);
  }
  return linked;
}

function* linkPsbs(psbs: Units['psbs'], dbds: LinkedDbds, overrides: Overrides = () => false): Task<LinkedPsbs> {
  const diagnostics = new Diagnostics();
  const defined = new Registry<Packed<Psb>>('PSB', diagnostics, overrides);
  for (const candidate of psbs) defined.add(candidate);
  const valid = yield* checkEach(defined.valid.values(), psbChecker(dbds), diagnostics);
  return { valid: new PackedMap(valid), defined, diagnostics };
}

/** Nothing refers to what a PSB holds, so those that are edited or use an edited DBD can be linked without the rest. */
function* relinkPsbs(last: LastLink | undefined, all: Units['psbs'], dbds: LinkedDbds): Task<LinkedPsbs | undefined> {
  // A PSB's last check may be another linker's, so it has to hold for the earlier DBDs too.
  const checkers = last && last.dbds !== dbds ? [dbds, last.dbds].map(psbChecker) : [];
  const isRedone = ({ check }: Units['psbs'][number]): boolean => checkers.some((one) => check && isStale(check, one));
  const changes = changesBetween(last?.units.psbs, all, isRedone);
  if (!last || !changes || changes.some(([old, psb]) => old.name !== psb.name)) return undefined;
  if (changes.length === 0) return last.psbs;
  const [old, fresh] = [changes.map(([psb]) => psb), changes.map(([, psb]) => psb)];
  const names = new Set(fresh.map(({ name }) => name));
  if (all.filter(({ name }) => names.has(name)).length > names.size) return undefined;
  const [before, after] = [yield* linkPsbs(old, last.dbds), yield* linkPsbs(fresh, dbds)];
  const isClean = [before, after].every((each) => each.valid.size === names.size && each.diagnostics.all.length === 0);
  return isClean ? { ...last.psbs, valid: last.psbs.valid.with(after.valid) } : undefined;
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
  { valid, defined }: LinkedDbds,
  check: (definition: T, references: References) => T | undefined,
): Checker<T> {
  let versionOfAll: string | undefined;
  return {
    versionOf(kind, name) {
      if (kind === 'DBD') return valid.packed.get(name)?.digest ?? (defined.has(name) ? 'faulty' : 'missing');
      versionOfAll ??= digestOf(Array.from(valid.packed.values(), ({ digest }) => digest).join());
      return versionOfAll;
    },
    check(definition, diagnostics, note) {
      const noted = (name: string): string => {
        note('DBD', name);
        return name;
      };
      const dbds: Dbds = {
        has: (name) => valid.has(noted(name)),
        get: (name) => valid.get(noted(name)),
        values() {
          note('all DBDs', '');
          return valid.values();
        },
      };
      return check(definition, new References(dbds, diagnostics, (name) => defined.has(noted(name))));
    },
  };
}
