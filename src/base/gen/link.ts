// The second half of a compilation: joins what the decks define, and checks the definitions against each other.
import { type Diagnostic, Diagnostics } from '../cards/diagnostic.ts';
import type { Task } from '../events/task.ts';
import { digestOf } from '../files/stamp.ts';
import type { PackedDbd, Units } from './compile-deck.ts';
import { checkLinks, checkLogicalDbd } from './dbd/check-links.ts';
import type { Dbd } from './dbd/definition.ts';
import type { Definitions } from './definitions.ts';
import { linkMfs } from './mfs/link-mfs.ts';
import { type Packed, PackedMap, pack, unpack } from './packed.ts';
import type { Psb } from './psb/definition.ts';
import { linkPsb } from './psb/link-psb.ts';
import { References } from './references.ts';
import { type Candidate, type Checker, checkEach, type Overrides, Registry, warnOfMissing } from './registry.ts';
import { linkStage1 } from './stage1/resources.ts';

interface LinkedKind<T> {
  readonly valid: ReadonlyMap<string, T>;
  /** It has the names of the faulty ones too. */
  readonly defined: { has(name: string): boolean };
  readonly diagnostics: Diagnostics;
}

/** Links the same source time after time. A kind of definition whose inputs are the same as last time is not redone. */
export class Linker {
  readonly #overrides: Overrides;
  readonly #last = new Map<string, { readonly inputs: readonly unknown[]; readonly result: unknown }>();

  constructor(overrides: Overrides) {
    this.#overrides = overrides;
  }

  *link(units: Units, diagnostics: Diagnostics): Task<Omit<Definitions, 'files' | 'diagnostics'>> {
    const overrides = this.#overrides;
    const dbds = yield* this.#reuse('DBD', units.dbds, linkDbds(units.dbds, overrides));
    const psbs = yield* this.#reuse('PSB', [dbds, ...units.psbs], linkPsbs(units.psbs, dbds, overrides));
    const stage1 = yield* this.#reuse('stage 1', units.stage1, linkStage1(units.stage1, overrides));
    const formats = yield* this.#reuse('MFS', units.mfs, linkMfs(units.mfs));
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
    return {
      dbds: new PackedMap<Dbd, 'organisation' | 'areas'>(dbds.valid),
      psbs: new PackedMap<Psb>(psbs.valid),
      mfs: formats.mfs,
      system,
    };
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

/** Physical DBDs come first, so that what builds on them meets only valid ones. */
function* linkDbds(candidates: readonly Candidate<PackedDbd>[], overrides: Overrides): Task<LinkedKind<PackedDbd>> {
  const diagnostics = new Diagnostics();
  const defined = new Registry<PackedDbd>('DBD', diagnostics, overrides);
  for (const candidate of candidates) defined.add(candidate);
  const valid = new Map(Array.from(defined.valid, ([name, { definition }]) => [name, definition]));
  for (const isLogical of [false, true]) {
    const chosen = [...defined.valid.values()].filter(
      ({ definition }) => (definition.organisation === 'LOGICAL') === isLogical,
    );
    const checker = againstDbds<PackedDbd>({ valid, defined }, (dbd, references) => {
      (isLogical ? checkLogicalDbd : checkLinks)(unpack<Dbd>(dbd), references);
      return undefined;
    });
    const passed = yield* checkEach(chosen, checker, diagnostics);
    for (const { name } of chosen) if (!passed.has(name)) valid.delete(name);
  }
  return { valid, defined, diagnostics };
}

function* linkPsbs(
  candidates: readonly Candidate<Packed<Psb>>[],
  dbds: LinkedKind<PackedDbd>,
  overrides: Overrides,
): Task<LinkedKind<Packed<Psb>>> {
  const diagnostics = new Diagnostics();
  const defined = new Registry<Packed<Psb>>('PSB', diagnostics, overrides);
  for (const candidate of candidates) defined.add(candidate);
  return { valid: yield* checkEach(defined.valid.values(), psbChecker(dbds), diagnostics), defined, diagnostics };
}

/** So that one run reports every fault. On a line that already has an error, another would only repeat it. */
function* checkFaultyPsbs(psbs: Units['faultyPsbs'], dbds: LinkedKind<PackedDbd>, into: Diagnostics): Task<void> {
  if (psbs.length === 0) return;
  const found = new Diagnostics();
  yield* checkEach(psbs, psbChecker(dbds), found);
  const lineOf = ({ at }: Diagnostic): string => `${at.file}:${at.line}`;
  const faultyLines = new Set(into.all.filter(({ severity }) => severity === 'error').map(lineOf));
  into.addAll(found.all.filter((diagnostic) => !faultyLines.has(lineOf(diagnostic))));
}

function psbChecker(dbds: LinkedKind<PackedDbd>): Checker<Packed<Psb>> {
  return againstDbds(dbds, (psb, references) => {
    const linked = pack(linkPsb(unpack(psb), references));
    return linked.digest === psb.digest ? undefined : linked;
  });
}

function againstDbds<T>(
  { valid, defined }: Omit<LinkedKind<PackedDbd>, 'diagnostics'>,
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
      const dbds = new WatchedDbds(valid, (name) => (name === undefined ? note('all DBDs', '') : note('DBD', name)));
      const isDefined = (name: string): boolean => dbds.has(name) || defined.has(name);
      return check(definition, new References(dbds, diagnostics, isDefined));
    },
  };
}

/** Reports each name that is looked up, and undefined when all the DBDs are gone through. */
class WatchedDbds extends PackedMap<Dbd> {
  readonly #onUse: (name?: string) => void;

  constructor(dbds: ReadonlyMap<string, PackedDbd>, onUse: (name?: string) => void) {
    super(dbds);
    this.#onUse = onUse;
  }

  override has(name: string): boolean {
    this.#onUse(name);
    return super.has(name);
  }

  override get(name: string): Dbd | undefined {
    this.#onUse(name);
    return super.get(name);
  }

  override values(): MapIterator<Dbd> {
    this.#onUse();
    return super.values();
  }
}
