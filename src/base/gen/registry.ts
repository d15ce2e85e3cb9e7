// Definitions by name, and the checks of one against others.
import { type Diagnostic, Diagnostics, formatLocation, type SourceLocation } from '../cards/index.ts';
import { isTimeToYield, type Task } from '../events/index.ts';
import { isSameDefinition } from './packed.ts';

/** Whether a definition at this place takes the place of one of the same name elsewhere. */
export type Overrides = (at: SourceLocation) => boolean;

/** A definition as its own file gives it. It is plain data, and is cached with that file. */
export interface Candidate<T> {
  readonly name: string;
  readonly definition: T;
  /** Whether its own source is free of errors. */
  readonly isValid: boolean;
  /** The last check of it against other definitions. */
  check?: Check<T>;
}

/** Something that a check looked up, and what it found. */
type Input = Readonly<Record<'kind' | 'name' | 'version', string>>;

interface Check<T> {
  readonly inputs: readonly Input[];
  readonly diagnostics: readonly Diagnostic[];
  readonly hasErrors: boolean;
  /** What the check made of the definition, if it changed it. */
  readonly revised: T | undefined;
}

/** A check must call this for all that it looks up, or its result would be reused when it should not be. */
export type NoteInput = (kind: string, name: string) => void;

export interface Checker<T> {
  /** A text that changes whenever this input does. */
  versionOf(kind: string, name: string): string;
  /** It may return a revised definition. Its diagnostics may not give the places of other definitions. */
  check(definition: T, diagnostics: Diagnostics, note: NoteInput): T | undefined;
}

/** The definitions of one kind, by name. One with errors keeps its name taken, but is not handed out. */
export class Registry<T extends { readonly at: SourceLocation }> {
  readonly valid = new Map<string, Candidate<T>>();
  readonly #first = new Map<string, T>();

  /** `kind` is, say, "DBD". */
  constructor(
    private readonly kind: string,
    private readonly diagnostics: Diagnostics,
    private readonly overrides: Overrides,
  ) {}

  has(name: string): boolean {
    return this.#first.has(name);
  }

  /**
   * Of two definitions that differ, neither is used: a guess could misread stored data. In two files they are no
   * error, since a repository may hold variants that IMS never sees together.
   */
  add(candidate: Candidate<T>): void {
    const { name, definition, isValid } = candidate;
    if (name === '') return;
    const first = this.#first.get(name);
    const precedence = first ? Number(this.overrides(definition.at)) - Number(this.overrides(first.at)) : 1;
    if (precedence < 0) return;
    if (!first || precedence > 0) {
      this.#first.set(name, definition);
      if (isValid) this.valid.set(name, candidate);
      else this.valid.delete(name);
      return;
    }
    const message = `The ${this.kind} ${name} is defined twice: here and at ${formatLocation(first.at)}.`;
    if (isSameDefinition(first, definition)) {
      this.diagnostics.warn(definition.at, message, 'The two agree. Remove one.');
    } else {
      const severity = first.at.file === definition.at.file ? 'error' : 'warning';
      const remedy = 'The two differ, so neither is used. Remove or rename one, or give only the folder that you mean.';
      this.diagnostics.report(severity, definition.at, message, remedy);
      this.valid.delete(name);
    }
  }
}

/** For a name that nothing defines. A faulty definition has had its own report. */
export function warnOfMissing(kind: string, name: string, at: SourceLocation, diagnostics: Diagnostics): void {
  if (name !== '') diagnostics.warn(at, `The ${kind} ${name} is not among the sources given.`);
}

/** Returns those that pass, by name. A definition is checked again only if something that it looked up has changed. */
export function* checkEach<T>(
  candidates: Iterable<Candidate<T>>,
  checker: Checker<T>,
  diagnostics: Diagnostics,
): Task<Map<string, T>> {
  const passed = new Map<string, T>();
  for (const candidate of candidates) {
    if (isTimeToYield(passed.size)) yield;
    let { check } = candidate;
    if (!check || isStale(check, checker)) {
      yield;
      check = runCheck(candidate.definition, checker);
      candidate.check = check;
    }
    if (check.diagnostics.length > 0) diagnostics.addAll(check.diagnostics);
    if (!check.hasErrors) passed.set(candidate.name, check.revised ?? candidate.definition);
  }
  return passed;
}

/** Whether something that a check looked up has changed since. */
export const isStale = <T>({ inputs }: Check<T>, checker: Checker<T>): boolean =>
  inputs.some(({ kind, name, version }) => checker.versionOf(kind, name) !== version);

function runCheck<T>(definition: T, checker: Checker<T>): Check<T> {
  const diagnostics = new Diagnostics();
  const inputs = new Map<string, Input>();
  const revised = checker.check(definition, diagnostics, (kind, name) => {
    inputs.set(`${kind} ${name}`, { kind, name, version: checker.versionOf(kind, name) });
  });
  return { inputs: [...inputs.values()], diagnostics: diagnostics.all, hasErrors: diagnostics.errorCount > 0, revised };
}
