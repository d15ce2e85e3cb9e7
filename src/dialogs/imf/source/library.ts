import * as v from 'valibot';
import type { Diagnostic, SourceFile } from '../../../base/cards/index.ts';
import { runInSlices, type Task } from '../../../base/events/index.ts';
import { stampOf } from '../../../base/files/index.ts';
import { compileHeld, compileTexts, type Definitions } from '../../../base/gen/index.ts';
import type { AdminHost } from '../../admin/index.ts';
import type { Panels } from '../../panels/index.ts';
import { type Definition, KINDS, referencesOf, titleOf } from './definition.ts';
import { type ExternalProgram, externalProgramsOf } from './external-programs.ts';
import { readMacros, textOfMacros } from './macro.ts';
import { indexSource, type SavedDefinition } from './source-index.ts';

const DRAFT_PREFIX = 'draft ';
const StoredDraft = v.object({
  kind: v.picklist(KINDS),
  name: v.pipe(v.string(), v.regex(/^[A-Z0-9@#$]{1,8}$/)),
  source: v.string(),
  /** The source that the draft began from. Empty for a new definition. */
  base: v.string(),
});

/** The definitions as one user sees them: those in the source files, and that user's drafts on top. */
export class Library {
  /** By title, as of the last `refresh`. */
  saved: ReadonlyMap<string, SavedDefinition> = new Map();
  #external: readonly ExternalProgram[] | undefined;

  constructor(
    readonly host: AdminHost,
    private readonly panels: Panels,
  ) {}

  get external(): readonly ExternalProgram[] {
    this.#external ??= externalProgramsOf(this.host.system.resources.libraries);
    return this.#external;
  }

  /** Reads the files, and again if one changes meanwhile: a definition is saved to the lines it was read from. */
  async refresh(): Promise<void> {
    const stamps = (): string => this.host.installedSource().files.map(stampOf).join();
    let before: string;
    do {
      before = stamps();
      this.saved = await this.#run(indexSource(this.host.installedSource()));
    } while (stamps() !== before);
    this.#external = undefined;
  }

  /** By title. */
  drafts(): Map<string, Definition> {
    const drafts = [...this.panels.profile.entries()].flatMap(([entry, value]) => {
      if (!entry.startsWith(DRAFT_PREFIX) || !v.is(StoredDraft, value)) return [];
      return { kind: value.kind, name: value.name, macros: readMacros(value.source.split('\n')).macros };
    });
    return byTitle(drafts);
  }

  /** By title. */
  current(): Map<string, Definition> {
    return new Map([...this.saved, ...this.drafts()]);
  }

  /** A draft that is the same as the saved definition is dropped. */
  saveDraft(draft: Definition): void {
    const { kind, name, macros } = draft;
    const [source, saved] = [textOfMacros(macros), this.#savedText(draft)];
    const base = this.#stored(draft)?.base ?? saved;
    this.panels.profile.set(DRAFT_PREFIX + titleOf(draft), source === saved ? undefined : { kind, name, source, base });
  }

  dropDraft(draft: Definition): void {
    this.panels.profile.set(DRAFT_PREFIX + titleOf(draft), undefined);
  }

  /** Whether someone has changed the definition's source since the draft began. */
  isStale(draft: Definition): boolean {
    const stored = this.#stored(draft);
    return stored !== undefined && stored.base !== this.#savedText(draft);
  }

  /** Compiles a definition with all that it depends on, drafts included. */
  compileWith(definition: Definition): Definitions {
    return compileAll(withReferences([definition], this.current().set(titleOf(definition), definition)));
  }

  /** `compileAll` for a whole application. */
  compileInSlices(definitions: Iterable<Definition>): Promise<Definitions> {
    return this.#run(compileHeld(Array.from(definitions, sourceOf), true));
  }

  /** Other terminals are served meanwhile. */
  #run<T>(task: Task<T>): Promise<T> {
    return this.host.system.control.track(runInSlices(task));
  }

  #stored(draft: Definition): v.InferOutput<typeof StoredDraft> | undefined {
    return this.panels.profile.get(DRAFT_PREFIX + titleOf(draft), StoredDraft);
  }

  #savedText(draft: Definition): string {
    const saved = this.saved.get(titleOf(draft));
    return saved ? textOfMacros(saved.macros) : '';
  }
}

export function byTitle(definitions: Iterable<Definition>): Map<string, Definition> {
  return new Map(Array.from(definitions, (definition) => [titleOf(definition), definition]));
}

/** These definitions, and those among `others` that they refer to, directly or not. */
export function withReferences(starts: readonly Definition[], others: ReadonlyMap<string, Definition>): Definition[] {
  const reached = byTitle(starts);
  for (const definition of reached.values()) {
    for (const title of referencesOf(definition)) {
      const other = others.get(title);
      if (other && !reached.has(title)) reached.set(title, other);
    }
  }
  return [...reached.values()];
}

/** Runs the usual compilers. In the diagnostics, each definition's title stands for its file. */
export function compileAll(definitions: Iterable<Definition>): Definitions {
  return compileTexts(Array.from(definitions, sourceOf));
}

const sourceOf = (one: Definition): SourceFile => ({ file: titleOf(one), text: textOfMacros(one.macros) });

export function errorsIn({ diagnostics }: Definitions): Diagnostic[] {
  return diagnostics.filter(({ severity }) => severity === 'error');
}
