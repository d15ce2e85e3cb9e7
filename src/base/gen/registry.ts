import { type Diagnostics, formatLocation, type SourceLocation } from '../cards/diagnostic.ts';

/** Whether a definition at this place takes the place of one of the same name elsewhere. */
export type Overrides = (at: SourceLocation) => boolean;

/** The definitions of one kind, by name. One with errors keeps its name taken, but is not handed out. */
export class Registry<T extends { readonly at: SourceLocation }> {
  readonly sound = new Map<string, T>();
  readonly #first = new Map<string, T>();
  readonly #kind: string;
  readonly #diagnostics: Diagnostics;
  readonly #overrides: Overrides;

  /** `kind` is, say, "DBD". */
  constructor(kind: string, diagnostics: Diagnostics, overrides: Overrides) {
    this.#overrides = overrides;
    this.#kind = kind;
    this.#diagnostics = diagnostics;
  }

  has(name: string): boolean {
    return this.#first.has(name);
  }

  /**
   * Of two definitions that differ, neither is used: a guess could misread stored data. In two files they are no
   * error, since a repository may hold variants that IMS never sees together.
   */
  add(name: string, definition: T, isSound: boolean): void {
    if (name === '') return;
    const first = this.#first.get(name);
    const precedence = first ? Number(this.#overrides(definition.at)) - Number(this.#overrides(first.at)) : 1;
    if (precedence < 0) return;
    if (!first || precedence > 0) {
      this.#first.set(name, definition);
      if (isSound) this.sound.set(name, definition);
      else this.sound.delete(name);
      return;
    }
    const message = `The ${this.#kind} ${name} is defined twice: here and at ${formatLocation(first.at)}.`;
    if (withoutPlaces(first) === withoutPlaces(definition)) {
      this.#diagnostics.warn(definition.at, message, 'The two agree. Remove one.');
    } else {
      const severity = first.at.file === definition.at.file ? 'error' : 'warning';
      const cure = 'The two differ, so neither is used. Remove or rename one, or give only the folder that you mean.';
      this.#diagnostics.report(severity, definition.at, message, cure);
      this.sound.delete(name);
    }
  }

  /** Warns of a name that nothing defines. A faulty definition has had its own report. */
  refer(name: string, at: SourceLocation): T | undefined {
    if (name !== '' && !this.has(name))
      this.#diagnostics.warn(at, `The ${this.#kind} ${name} is not among the sources given.`);
    return this.sound.get(name);
  }

  /** Replaces each definition by what `check` makes of it, and withdraws those in which it finds an error. */
  revise(check: (definition: T) => T): void {
    const verdicts = [...this.sound].map(([name, definition]) => {
      const errorsBefore = this.#diagnostics.errorCount;
      return { name, revised: check(definition), isSound: this.#diagnostics.errorCount === errorsBefore };
    });
    for (const { name, revised, isSound } of verdicts) {
      if (isSound) this.sound.set(name, revised);
      else this.sound.delete(name);
    }
  }
}

function withoutPlaces(definition: unknown): string {
  return JSON.stringify(definition, (key, value: unknown) => (key === 'at' ? undefined : value));
}
