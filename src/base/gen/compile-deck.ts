// The first half of a compilation: one deck by itself, with the members and macros that it draws on. All that goes in
// and comes out is plain data, so the result can be cached, and the work can be done on another thread.
import type { Diagnostic, SourceFile, Statement } from '../cards/index.ts';
import { Diagnostics, readStatements, Tally } from '../cards/index.ts';
import { EXPANSION_LIMITS, MAX_MFS_STATEMENTS } from '../limits/index.ts';
import { compileDbd } from './dbd/compile-dbd.ts';
import type { Dbd } from './dbd/definition.ts';
import { type CompiledMfs, compileMfs } from './mfs/compile-mfs.ts';
import { kindOf } from './operations.ts';
import { type Packed, pack } from './packed.ts';
import { compilePsb } from './psb/compile-psb.ts';
import type { Psb } from './psb/definition.ts';
import type { Candidate } from './registry.ts';
import { type LookupKind, type MemberLibrary, splitUnits, type Unit } from './sources/decks.ts';
import type { PartOutline } from './sources/source-reader.ts';
import { compileMacros } from './stage1/compile-macros.ts';
import { compileCommands, readCreateCommands } from './stage1/create-commands.ts';
import { type Stage1, Stage1Builder } from './stage1/resources.ts';

export type PackedDbd = Packed<Dbd, 'organisation' | 'areas'>;

/** What some decks define, before it is linked. */
export interface Units {
  readonly dbds: Candidate<PackedDbd>[];
  readonly psbs: Candidate<Packed<Psb>>[];
  /** Those of `psbs` that are worth checking against their DBDs in spite of their errors. */
  readonly faultyPsbs: Candidate<Packed<Psb>>[];
  readonly mfs: CompiledMfs[];
  readonly stage1: Stage1[];
}

/** Amounts that count against the limits on all the source together. */
export type Spending = Tally['used'] & { mfs: number };

export interface CompiledDeck {
  /** The id that its part had when it was read. */
  readonly id: string;
  readonly lookups: readonly Lookup[];
  readonly spent: Spending;
  /** It passed a limit on all the source, so it depends on what the decks before it spent. */
  readonly isOverLimit: boolean;
  /** No further deck is worth reading. */
  readonly isLast: boolean;
  readonly isEmpty: boolean;
  readonly diagnostics: readonly Diagnostic[];
  readonly units: Units;
}

/** A search for a member or a macro. */
export interface Lookup {
  readonly kind: LookupKind;
  readonly name: string;
  readonly from: string;
  /** The id of the part. */
  readonly found: string | undefined;
}

/** A part's text as it is now, with the id that it has now. */
export type ReadPart = (part: PartOutline) => SourceFile & { readonly id: string };

export const SPENDING_LIMITS: Readonly<Spending> = {
  steps: EXPANSION_LIMITS.steps.all,
  statements: EXPANSION_LIMITS.statements.all,
  operands: EXPANSION_LIMITS.operands.all,
  characters: EXPANSION_LIMITS.characters.all,
  faults: EXPANSION_LIMITS.faults.all,
  mfs: MAX_MFS_STATEMENTS,
};
const SPENDING_UNITS = Object.keys(SPENDING_LIMITS) as (keyof Spending)[];

export const noSpending = (): Spending => ({ ...new Tally().used, mfs: 0 });
export const noUnits = (): Units => ({ dbds: [], psbs: [], faultyPsbs: [], mfs: [], stage1: [] });

/** Adds `factor` times `amount` to `total`, and returns that. */
export function spend(total: Spending, amount: Spending, factor = 1): Spending {
  for (const unit of SPENDING_UNITS) total[unit] += factor * amount[unit];
  return total;
}

/** Whether spending `more` would stay within the limits on all the source. */
export function hasRoom(spent: Spending, more: Spending): boolean {
  return SPENDING_UNITS.every((unit) => spent[unit] + more[unit] <= SPENDING_LIMITS[unit]);
}

/** `before` is what the decks before it have spent. */
export function compileDeck(
  part: PartOutline,
  library: MemberLibrary<PartOutline>,
  read: ReadPart,
  before: Spending,
): CompiledDeck {
  const diagnostics = new Diagnostics();
  const tally = new Tally();
  Object.assign(tally.used, before);
  const lookups = new Map<string, Lookup>();
  const finder = (kind: LookupKind) => (name: string, from: string) => {
    // No library can replace one of IMS's own macros, so the deck does not depend on that search.
    if (kind === 'macro' && kindOf(name)) return undefined;
    const found = library.find(kind, name, from);
    const source = found && read(found);
    lookups.set(`${kind} ${name} ${from}`, { kind, name, from, found: source?.id });
    return source;
  };
  const source = read(part);
  const statements = readStatements(source, diagnostics, finder('member'), finder('macro'), tally);

  const units = noUnits();
  let mfs = before.mfs;
  for (const unit of splitUnits(statements)) {
    if (unit.kind !== 'mfs') compileUnit(unit, units, diagnostics);
    else {
      units.mfs.push(compileMfs(unit.statements, MAX_MFS_STATEMENTS - mfs, diagnostics));
      mfs += units.mfs.at(-1)?.length ?? 0;
    }
  }
  return {
    id: source.id,
    lookups: [...lookups.values()],
    spent: spend({ ...tally.used, mfs }, before, -1),
    isOverLimit: tally.isExhausted || units.mfs.some(({ length }) => length === undefined),
    isLast: tally.isExhausted,
    isEmpty: statements.length === 0,
    diagnostics: diagnostics.all,
    units,
  };
}

export interface CompiledScripts {
  /** The ids of all the scripts, joined. */
  readonly id: string;
  readonly stage1: Stage1;
  readonly diagnostics: readonly Diagnostic[];
}

/** Files of CREATE commands compile together, since a command may take another file's resource as its model. */
export function compileScripts(parts: readonly PartOutline[], read: ReadPart): CompiledScripts {
  const resources = new Stage1Builder(new Diagnostics());
  const scripts = parts.map(read);
  const commands = scripts.flatMap((script) => readCreateCommands(script, resources.diagnostics));
  compileCommands(commands, resources);
  return { id: scripts.map(({ id }) => id).join(), stage1: resources.compiled, diagnostics: resources.diagnostics.all };
}

function compileUnit({ kind, statements }: Unit, units: Units, reported: Diagnostics): void {
  if (kind === 'stage1') {
    const resources = new Stage1Builder(reported);
    compileMacros(statements, resources);
    units.stage1.push(resources.compiled);
    return;
  }
  // What seems to be wrong or missing may be supplied by the COPY member that was not found.
  const isIncomplete = statements.some(({ incomplete }) => incomplete);
  const diagnostics = new Diagnostics();
  const psb = kind === 'psb' ? compilePsb(statements, diagnostics) : undefined;
  const dbds = kind === 'dbd' ? compileDbds(statements, diagnostics) : [];
  if (!isIncomplete) reported.addAll(diagnostics.all);
  const isValid = (isIncomplete || diagnostics.errorCount === 0) && !statements.some(({ faulty }) => faulty);
  for (const dbd of dbds) units.dbds.push({ name: dbd.name, definition: pack(dbd, 'organisation', 'areas'), isValid });
  if (!psb) return;
  const candidate = { name: psb.name, definition: pack(psb), isValid };
  units.psbs.push(candidate);
  if (!isValid && !isIncomplete) units.faultyPsbs.push(candidate);
}

function compileDbds(statements: readonly Statement[], diagnostics: Diagnostics): Dbd[] {
  const header = statements.find(({ operation }) => operation === 'DBD');
  const body = statements.filter((statement) => statement !== header);
  if (header) return compileDbd(header, body, diagnostics);

  const [first] = statements;
  const message = 'No DBD statement comes before this one, and no file copies it.';
  const remedy = 'Start with DBD NAME=name,ACCESS=organisation, or give the file that copies this one too.';
  const isMember = !statements.some(({ operation }) => operation === 'DBDGEN');
  if (first) diagnostics.report(isMember ? 'warning' : 'error', first.at, message, remedy);
  return [];
}
