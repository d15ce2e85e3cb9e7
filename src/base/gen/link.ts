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
import { type Checker, checkEach, type Overrides, Registry, warnOfMissing } from './registry.ts';
import { linkStage1 } from './stage1/resources.ts';

interface LinkedKind<Valid> {
  readonly valid: Valid;
  /** It has the names of the faulty ones too. */
  readonly defined: { has(name: string): boolean };
  readonly diagnostics: Diagnostics;
}

type PsbCandidate = Units['psbs'][number];
type LinkedDbds = LinkedKind<Definitions['dbds']>;
type LinkedPsbs = LinkedKind<Definitions['psbs']>;

/** Links one input in place of another, and nothing else. Undefined if that might not give what a whole link does. */
type Relink<Input, Linked> = (last: Linked, old: Input, fresh: Input) => Task<Linked | undefined>;

interface LinkedMfs extends Pick<Definitions, 'mfs'> {
  readonly diagnostics: Diagnostics;
  /** The names that more than one deck defines or refers to. */
  readonly shared: ReadonlySet<string>;
}

/** Links the same source time after time. A kind of definition whose inputs are the same as last time is not redone. */
export class Linker {
  readonly #overrides: Overrides;
  readonly #last = new Map<string, { readonly inputs: readonly unknown[]; readonly result: unknown }>();

  /** The definitions in the folder `overrides` take the place of any others of the same name. */
  constructor(overrides: string | undefined) {
    const prefix = overrides && join(overrides, sep);
    this.#overrides = ({ file }) => prefix !== undefined && file.startsWith(prefix);
  }

  *link(units: Units, diagnostics: Diagnostics): Task<Omit<Definitions, 'files' | 'diagnostics'>> {
    const overrides = this.#overrides;
    const lastDbds = this.#last.get('DBD')?.result;
    const dbds = yield* this.#reuse('DBD', units.dbds, linkDbds(units.dbds, overrides));
    if (dbds !== lastDbds) this.#last.delete('PSB');
    const relinkPsb = psbRelinker(units.psbs, dbds);
    const psbs = yield* this.#reuse('PSB', units.psbs, linkPsbs(units.psbs, dbds, overrides), relinkPsb);
    const stage1 = yield* this.#reuse('stage 1', units.stage1, linkStage1(units.stage1, overrides));
    const formats = yield* this.#reuse('MFS', units.mfs, linkAllMfs(units.mfs), relinkMfs);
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

  *#reuse<Input, T>(kind: string, inputs: readonly Input[], task: Task<T>, relink?: Relink<Input, T>): Task<T> {
    const last = this.#last.get(kind) as { inputs: readonly Input[]; result: T } | undefined;
    let result: T | undefined;
    if (last?.inputs.length === inputs.length) {
      const [fresh, ...others] = inputs.filter((input, i) => input !== last.inputs[i]);
      if (!fresh) return last.result;
      const old = last.inputs[inputs.indexOf(fresh)] as Input;
      if (relink && others.length === 0) result = yield* relink(last.result, old, fresh);
    }
    yield;
    result ??= yield* task;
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
  return { ...linked, shared };
}

/** A deck that shares no name with another can be linked by itself. */
function* relinkMfs(last: LinkedMfs, old: CompiledMfs, deck: CompiledMfs): Task<LinkedMfs | undefined> {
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
  return { ...last, mfs };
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

function* linkPsbs(psbs: Units['psbs'], dbds: LinkedDbds, overrides: Overrides = () => false): Task<LinkedPsbs> {
  const diagnostics = new Diagnostics();
  const defined = new Registry<Packed<Psb>>('PSB', diagnostics, overrides);
  for (const candidate of psbs) defined.add(candidate);
  const valid = yield* checkEach(defined.valid.values(), psbChecker(dbds), diagnostics);
  return { valid: new PackedMap(valid), defined, diagnostics };
}

/** Nothing refers to what a PSB holds, so one that has its name to itself can be linked alone. */
function psbRelinker(all: Units['psbs'], dbds: LinkedDbds): Relink<PsbCandidate, LinkedPsbs> {
  return function* (last, old, psb) {
    if (old.name !== psb.name || all.some((other) => other.name === psb.name && other !== psb)) return undefined;
    const [before, after] = [yield* linkPsbs([old], dbds), yield* linkPsbs([psb], dbds)];
    const isClean = [before, after].every(({ valid, diagnostics }) => valid.size > 0 && diagnostics.all.length === 0);
    return isClean ? { ...last, valid: last.valid.with(after.valid) } : undefined;
  };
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
