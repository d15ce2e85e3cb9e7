import { dirname } from 'node:path';
import { runInSlices, type Task } from '../../base/events/index.ts';
import { type Cache, isInside, SourceFiles } from '../../base/files/index.ts';
import { Abend, type RegionPort, type Runtime, type StagedPrograms } from '../port/index.ts';
import { type ApplicationFiles, type ExaminedProgram, examineProgram, type Language } from './languages.ts';
import { applicationFiles } from './program-files.ts';

/** Runs each program in the runtime of its language. Systems that share one compile each program only once. */
export class Runtimes implements Runtime {
  readonly #loading = new Map<Language, Promise<Runtime>>();
  readonly #loaded = new Map<Language, Runtime>();
  readonly #known = new Map<string, ExaminedProgram>();
  #sourceFiles: SourceFiles;
  /** What each language staged last. */
  #staged = new Map<Language, { readonly files: readonly string[]; readonly programs: StagedPrograms }>();

  constructor(
    private readonly applications: readonly { readonly sourceFolders: readonly string[] }[],
    private readonly cache?: Cache,
  ) {
    this.#sourceFiles = new SourceFiles(cache);
  }

  async run(file: string, port: RegionPort, signal: AbortSignal): Promise<void> {
    const { language, defect } = this.#examine(file);
    if (!language.loadRuntime) throw new Abend('S806', defect ?? file);
    const runtime = this.#loaded.get(language) ?? (await this.#runtimeOf(language));
    return runtime.run(file, port, signal);
  }

  /** A program that its language refuses is passed over: that shows as its defect, and not as a fault. */
  async stage(files: readonly string[], edited?: ReadonlySet<string>): Promise<StagedPrograms> {
    if (!edited) this.#known.clear();
    for (const file of edited ?? []) this.#known.delete(file);
    const earlier = this.#staged;
    this.#staged = new Map();
    const all: StagedPrograms[] = [];
    for (const [language, own] of await runInSlices(this.#byLanguage(files))) {
      const last = earlier.get(language);
      const isSame =
        edited?.size === 0 && last?.files.length === own.length && own.every((f, i) => f === last.files[i]);
      const programs = isSame ? last.programs : await (await this.#runtimeOf(language)).stage?.(own, last && edited);
      if (!programs) continue;
      this.#staged.set(language, { files: own, programs });
      all.push(programs);
    }
    const install = (): void => {
      for (const programs of all) programs.install();
    };
    return { faults: all.flatMap(({ faults }) => faults), install };
  }

  async close(): Promise<void> {
    const closing = Array.from(this.#loading, async ([language, loading]) =>
      (this.#loaded.get(language) ?? (await loading)).close?.(),
    );
    await Promise.all(closing);
  }

  *#byLanguage(files: readonly string[]): Task<Map<Language, string[]>> {
    const groups = new Map<Language, string[]>();
    for (const file of files) {
      if (!this.#known.has(file)) yield;
      const { language, defect } = this.#examine(file);
      if (defect === undefined && !groups.get(language)?.push(file)) groups.set(language, [file]);
    }
    return groups;
  }

  #examine(file: string): ExaminedProgram {
    const examined = this.#known.get(file) ?? examineProgram(file);
    this.#known.set(file, examined);
    return examined;
  }

  async #runtimeOf(language: Language): Promise<Runtime> {
    const context = { cache: this.cache, filesOf: (file: string) => this.#filesOf(file) };
    const loading = this.#loading.get(language) ?? language.loadRuntime?.(context);
    if (!loading) throw new Error(`${language.name} has no runtime.`);
    this.#loading.set(language, loading);
    const runtime = await loading;
    this.#loaded.set(language, runtime);
    return runtime;
  }

  #filesOf(file: string): Promise<ApplicationFiles> {
    const owner = this.applications.find(({ sourceFolders }) => sourceFolders.some((each) => isInside(each, file)));
    const files = this.#sourceFiles;
    this.#sourceFiles = files.after();
    return runInSlices(applicationFiles(files, owner?.sourceFolders ?? [dirname(file)]));
  }
}
