// A deck is a part that is assembled by itself, and not as another's COPY member or macro.
import { dirname } from 'node:path';
import { Diagnostics, readStatements, type Statement, Tally } from '../../cards/index.ts';
import type { Task } from '../../events/index.ts';
import { kindOf, type SourceKind } from '../operations.ts';
import type { Part } from './recognise.ts';

export type LookupKind = 'member' | 'macro';

type Listed = Omit<Part, 'text'>;

export interface Deck<P> {
  readonly part: P;
  /** The members and macros that it drew on. */
  readonly used: readonly P[];
}

export interface ReadDeck extends Deck<Part> {
  readonly statements: readonly Statement[];
}

/** The parts by the names that COPY and macro calls know them by. */
export class MemberLibrary<P extends Listed> {
  readonly parts: readonly P[];
  readonly #indexes: { [Kind in LookupKind]?: Map<string, P[]> } = {};

  constructor(parts: readonly P[]) {
    this.parts = parts;
  }

  /** A COBOL copybook, or the file `from` itself, may have the same name as the member. */
  find(kind: LookupKind, name: string, from: string): P | undefined {
    this.#indexes[kind] ??= byMember(kind === 'member' ? this.parts : this.parts.filter(isLibraryMacro));
    const candidates = this.#indexes[kind].get(name);
    if (!candidates || candidates.length === 1) return candidates?.[0];
    const merit = ({ content, file }: P): number =>
      4 * Number(file !== from) + 2 * Number(content !== 'other') + Number(dirname(file) === dirname(from));
    return candidates.reduce((best, next) => (merit(next) > merit(best) ? next : best));
  }

  /** Whether a part holds definitions, or draws on one that does. */
  leadsToDefinitions(start: P): boolean {
    if (start.content === 'definitions') return true;
    const reached = new Set([start]);
    for (const part of reached) {
      if (part.content === 'definitions') return true;
      for (const next of this.#drawnOnBy(part)) if (next) reached.add(next);
    }
    return false;
  }

  /** A file of macro calls alone looks like nothing, until its first operation is found to be a macro. */
  #drawnOnBy({ content, copies, calls, file }: P): (P | undefined)[] {
    if (content !== 'cards') return [this.find('macro', calls[0] ?? '', file)];
    const members = copies.map((name) => this.find('member', name, file));
    return [...members, ...calls.map((name) => this.find('macro', name, file))];
  }
}

/** A library may hold IMS's own macros, which must not replace the compilers. */
const isLibraryMacro = ({ macro, member }: Listed): boolean => macro === member && !kindOf(member);

function byMember<P extends Listed>(parts: readonly P[]): Map<string, P[]> {
  const index = new Map<string, P[]>();
  for (const part of parts) if (!index.get(part.member)?.push(part)) index.set(part.member, [part]);
  return index;
}

/** Collects the decks of a library as they are read, and tells which parts are still worth reading. */
export class DeckList<P extends Listed, D extends Deck<P>> {
  readonly #library: MemberLibrary<P>;
  readonly #decks: D[] = [];
  /** The members of a deck that passed a limit would each pass it again. */
  readonly #abandoned = new Set<P>();
  readonly #used = new Set<P>();
  #last: D | undefined;

  constructor(library: MemberLibrary<P>) {
    this.#library = library;
  }

  isWanted(part: P): boolean {
    return !this.#last && !this.#abandoned.has(part) && this.#library.leadsToDefinitions(part);
  }

  /** A deck `isLast` if it has passed a limit on all the source. It then holds the report of that. */
  add(deck: D, { isEmpty, isLast }: { readonly isEmpty: boolean; readonly isLast: boolean }): void {
    this.#decks.push(deck);
    if (isLast) this.#last = deck;
    for (const member of deck.used) {
      this.#used.add(member);
      if (isEmpty) this.#abandoned.add(member);
    }
  }

  /** Without those that have turned out to be the members of others. */
  get decks(): readonly D[] {
    if (this.#used.size === 0) return this.#decks;
    const dropped = new Set(this.#decks.filter((deck) => deck !== this.#last && this.#used.has(deck.part)));
    const covered = new Set<P>();
    for (const deck of this.#decks) if (!dropped.has(deck)) for (const part of deck.used) covered.add(part);
    // Members that copy each other in a ring would otherwise all drop out, and their fault with them.
    for (const deck of dropped) {
      if (covered.has(deck.part)) continue;
      dropped.delete(deck);
      for (const part of deck.used) covered.add(part);
    }
    return this.#decks.filter((deck) => !dropped.has(deck));
  }
}

/** The statements of each deck, without compiling them or reporting their faults. */
export function* readDecks(parts: readonly Part[]): Task<readonly ReadDeck[]> {
  const library = new MemberLibrary(parts);
  const list = new DeckList<Part, ReadDeck>(library);
  const tally = new Tally();
  for (const part of parts) {
    if (!list.isWanted(part)) continue;
    yield;
    const used = new Set<Part>();
    const finder = (kind: LookupKind) => (name: string, from: string) => {
      const found = library.find(kind, name, from);
      if (found) used.add(found);
      return found;
    };
    const statements = readStatements(part, new Diagnostics(), finder('member'), finder('macro'), tally);
    list.add({ part, used: [...used], statements }, { isEmpty: statements.length === 0, isLast: tally.isExhausted });
  }
  return list.decks;
}

/** One DBD, one PSB, or a run of MFS or stage 1 statements. It has no END. */
export interface Unit {
  readonly kind: SourceKind;
  readonly statements: Statement[];
}

/** These start a unit even in the middle of one of another kind. Any other foreign macro is an error in its unit. */
const OPENERS = ['DBD', 'PCB', 'MSG', 'FMT', 'APPLCTN', 'DATABASE'];
const CLOSERS = ['DBDGEN', 'FINISH', 'PSBGEN', 'END'];

export function splitUnits(statements: readonly Statement[]): Unit[] {
  const units: Unit[] = [];
  let unplaced: Statement[] = [];
  let isClosed = true;
  for (const statement of statements) {
    const { operation } = statement;
    const kind = kindOf(operation);
    const current = units.at(-1);
    if (kind && startsUnit(operation, kind, current, isClosed)) {
      units.push({ kind, statements: unplaced });
      unplaced = [];
      isClosed = false;
    }
    const owner = units.at(-1)?.statements ?? unplaced;
    if (operation !== 'END') owner.push(statement);
    else if (statement.faulty) markLast(owner, statement);
    isClosed ||= CLOSERS.includes(operation);
  }
  return units;
}

function startsUnit(operation: string, kind: SourceKind, current: Unit | undefined, isClosed: boolean): boolean {
  if (!current || operation === 'DBD') return true;
  if (isClosed) return kind !== current.kind || operation === 'PCB' || operation === 'PSBGEN' || isRun(kind);
  return kind !== current.kind && OPENERS.includes(operation);
}

function isRun(kind: SourceKind): boolean {
  return kind === 'mfs' || kind === 'stage1';
}

function markLast(statements: Statement[], { incomplete }: Statement): void {
  const last = statements.pop();
  if (last) statements.push({ ...last, faulty: true, ...(incomplete && { incomplete }) });
}
