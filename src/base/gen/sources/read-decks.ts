import { dirname } from 'node:path';
import { Diagnostics } from '../../cards/diagnostic.ts';
import { Tally } from '../../cards/macros/budget.ts';
import { readStatements } from '../../cards/read-statements.ts';
import type { Statement } from '../../cards/statement.ts';
import { kindOf } from '../operations.ts';
import type { Part } from './recognise.ts';

export interface ReadDeck {
  readonly part: Part;
  readonly statements: readonly Statement[];
  /** The members and macros that it drew on. */
  readonly used: ReadonlySet<Part>;
}

interface JudgedDeck extends ReadDeck {
  readonly diagnostics: Diagnostics;
}

/** Reads each part that holds definitions or draws on one that does. What another part copies is not read alone. */
export function readDecks(parts: readonly Part[], diagnostics: Diagnostics): ReadDeck[] {
  const library = new Library(parts);
  const tally = new Tally();
  const decks = readEach(
    parts.filter((part) => library.leadsToDefinitions(part)),
    library,
    tally,
  );
  const usedByAny = new Set(decks.flatMap(({ used }) => [...used]));
  // The deck that exhausted the tally holds the report of it.
  const last = tally.isExhausted ? decks.at(-1) : undefined;
  const kept = new Set(decks.filter((deck) => deck === last || !usedByAny.has(deck.part)));
  // Members that copy each other in a ring would otherwise all drop out, and their fault with them.
  const covered = new Set([...kept].flatMap(({ used }) => [...used]));
  for (const deck of decks.filter((candidate) => !kept.has(candidate))) {
    if (covered.has(deck.part)) continue;
    kept.add(deck);
    for (const part of deck.used) covered.add(part);
  }
  const result = decks.filter((deck) => kept.has(deck));
  for (const deck of result) diagnostics.addAll(deck.diagnostics.all);
  return result;
}

function readEach(parts: readonly Part[], library: Library, tally: Tally): JudgedDeck[] {
  const decks: JudgedDeck[] = [];
  // The members of a deck that passed a limit would each pass it again.
  const abandoned = new Set<Part>();
  for (const part of parts) {
    if (tally.isExhausted || abandoned.has(part)) continue;
    const deck = read(part, library, tally);
    if (deck.statements.length === 0) for (const member of deck.used) abandoned.add(member);
    decks.push(deck);
  }
  return decks;
}

function read(part: Part, library: Library, tally: Tally): JudgedDeck {
  const diagnostics = new Diagnostics();
  const used = new Set<Part>();
  const use = (member: Part | undefined): Part | undefined => {
    if (member) used.add(member);
    return member;
  };
  const statements = readStatements(
    part,
    diagnostics,
    (name, from) => use(library.member(name, from)),
    (name, from) => use(library.macro(name, from)),
    tally,
  );
  return { part, statements, used, diagnostics };
}

/** The parts by the names that COPY and macro calls know them by. */
class Library {
  readonly #members = new Map<string, Part[]>();
  readonly #macros = new Map<string, Part[]>();

  constructor(parts: readonly Part[]) {
    const add = (index: Map<string, Part[]>, name: string, part: Part): void => {
      if (!index.get(name)?.push(part)) index.set(name, [part]);
    };
    for (const part of parts) {
      add(this.#members, part.member, part);
      // A library may hold IMS's own macros, which must not replace the compilers.
      if (part.macro === part.member && !kindOf(part.macro)) add(this.#macros, part.macro, part);
    }
  }

  member(name: string, from: string): Part | undefined {
    return likeliest(this.#members.get(name), from);
  }

  macro(name: string, from: string): Part | undefined {
    return likeliest(this.#macros.get(name), from);
  }

  leadsToDefinitions(start: Part): boolean {
    const reached = new Set([start]);
    for (const part of reached) {
      if (part.content === 'definitions') return true;
      for (const next of this.#drawnOnBy(part)) if (next) reached.add(next);
    }
    return false;
  }

  /** A file of macro calls alone looks like nothing, until its first operation is found to be a macro. */
  #drawnOnBy({ content, copies, calls, file }: Part): (Part | undefined)[] {
    if (content !== 'cards') return [this.macro(calls[0] ?? '', file)];
    return [...copies.map((name) => this.member(name, file)), ...calls.map((name) => this.macro(name, file))];
  }
}

/** A COBOL copybook or the asking file itself may bear the same name as the member. */
function likeliest(candidates: readonly Part[] | undefined, from: string): Part | undefined {
  const merit = ({ content, file }: Part): number =>
    4 * Number(file !== from) + 2 * Number(content !== 'other') + Number(dirname(file) === dirname(from));
  return candidates?.reduce((best, candidate) => (merit(candidate) > merit(best) ? candidate : best));
}
