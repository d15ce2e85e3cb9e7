import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { messageOf } from '../../base/errors/index.ts';
import { Abend, type RegionPort, type Runtime, type StagedPrograms } from '../port/index.ts';
import { BuildCache, type CobolModule } from './build/build-cache.ts';
import { CompilationUnit } from './build/unit.ts';
import { ProgramRun } from './region/program-run.ts';
import { RegionProcess } from './region/region-process.ts';
import { CobolLibrary, type LibraryFiles } from './source/library.ts';
import { isSystemRoutine } from './source/outline.ts';

export interface CobolOptions {
  /** Where compiled programs are kept. It is made when the first is compiled. */
  readonly cacheFolder: string;
  /** The package's cobol/ folder. */
  readonly regionSource: string;
  /** The files of a program's application as they are now, among which its copybooks and subprograms are. */
  readonly filesOf: (file: string) => Promise<LibraryFiles>;
}

/** One file at an online change. It has no unit if its source could not be read, and no module if it has faults. */
interface StagedModule {
  readonly unit?: CompilationUnit | undefined;
  readonly module?: CobolModule;
  readonly faults: readonly string[];
  /** The files of the programs that it calls by a literal, by name. */
  readonly subprograms: ReadonlyMap<string, string>;
}

const MAX_IDLE_REGIONS = 8;

/** Runs COBOL programs in region processes. Each is compiled when it is scheduled, if it or a copybook has changed. */
export class CobolRuntime implements Runtime {
  readonly #libraryOf: (program: string) => Promise<CobolLibrary>;
  readonly #cache: BuildCache;
  /** By source file: the last version that compiled. */
  readonly #modules = new Map<string, CobolModule>();
  /** By the calling program's file and the name that it calls. */
  readonly #subprograms = new Map<string, string>();
  /** By file: those of the last online change that was prepared. */
  #attempts = new Map<string, StagedModule>();
  /** Closing raises it, which ends any staging that is under way. */
  #timesClosed = 0;
  readonly #regions = new Set<RegionProcess>();
  #idleRegions: RegionProcess[] = [];

  constructor({ cacheFolder, regionSource, filesOf }: CobolOptions) {
    this.#libraryOf = async (program) => new CobolLibrary(await filesOf(program));
    this.#cache = new BuildCache(cacheFolder, regionSource);
  }

  async run(file: string, port: RegionPort, signal: AbortSignal): Promise<void> {
    if (port.codePage.isEbcdic) {
      throw new Abend('S806', `${file}: COBOL works in ASCII here. Set "codePage" to "ascii" in imslab.json`);
    }
    const loading = Promise.all([this.#current(file, file, port), this.#cache.region()]);
    const [main, executable] = await port.untimed(loading).catch(notLoaded);
    signal.throwIfAborted();

    const run = new ProgramRun(port, main, (name) => port.untimed(this.#subprogram(file, name, port)).catch(notLoaded));
    const region = this.#takeRegion(executable);
    const aborted = once(signal, 'abort').then(() => signal.throwIfAborted());
    try {
      await Promise.race([run.runIn(region), aborted]);
      this.#release(region);
    } catch (error) {
      region.close();
      await region.gone;
      throw error;
    } finally {
      run.finish();
    }
  }

  /** Compiles these programs, and the subprograms that they call by a literal. */
  async stage(files: readonly string[], edited?: ReadonlySet<string>): Promise<StagedPrograms> {
    const timesClosed = this.#timesClosed;
    const attempts = new Map<string, StagedModule>();
    const libraries: CobolLibrary[] = [];
    const libraryOf = async (program: string): Promise<CobolLibrary> => {
      const library = libraries.find((each) => each.has(program)) ?? (await this.#libraryOf(program));
      if (!libraries.includes(library)) libraries.push(library);
      return library;
    };
    // Each file, with the main program whose library it uses.
    const pending = new Map(files.map((file) => [file, file]));
    for (const [file, program] of pending) {
      if (this.#timesClosed !== timesClosed) break;
      const last = this.#attempts.get(file);
      const attempt = last && isUnaffected(last, edited) ? last : await this.#attempt(file, await libraryOf(program));
      attempts.set(file, attempt);
      for (const subprogram of attempt.subprograms.values()) pending.set(subprogram, program);
    }
    this.#attempts = attempts;
    const install = (): void => {
      this.#subprograms.clear();
      for (const [file, { module, subprograms }] of attempts) {
        if (module) this.#modules.set(file, module);
        for (const [name, subprogram] of subprograms) this.#subprograms.set(`${name} ${file}`, subprogram);
      }
    };
    return { faults: [...new Set([...attempts.values()].flatMap(({ faults }) => faults))], install };
  }

  /** Resolves when every region's process has gone. */
  async close(): Promise<void> {
    this.#timesClosed++;
    const regions = [...this.#regions];
    for (const region of regions) region.close();
    await Promise.all(regions.map(({ gone }) => gone));
  }

  async #attempt(file: string, library: CobolLibrary): Promise<StagedModule> {
    await nextTurn();
    let unit: CompilationUnit | undefined;
    try {
      unit = new CompilationUnit(file, library);
      const module = await this.#cache.module(unit);
      const subprograms = new Map<string, string>();
      for (const name of unit.called) {
        const found = isSystemRoutine(name) ? undefined : library.subprogram(name);
        if (found) subprograms.set(name, found);
      }
      return { unit, module, faults: [], subprograms };
    } catch (error) {
      return { unit, faults: messageOf(error).split('\n'), subprograms: new Map() };
    }
  }

  /** As in an online change, a version that does not compile leaves the one before it in place. */
  async #current(file: string, program: string, port: RegionPort): Promise<CobolModule> {
    const known = this.#modules.get(file);
    if (known && !known.unit.isStale && existsSync(known.path)) return known;
    try {
      const module = await this.#cache.module(new CompilationUnit(file, await this.#libraryOf(program)));
      this.#modules.set(file, module);
      return module;
    } catch (error) {
      for (const line of messageOf(error).split('\n')) port.print(line);
      if (!known) throw error;
      port.print(`${file} does not compile, so its last good version runs.`);
      return known;
    }
  }

  async #subprogram(program: string, name: string, port: RegionPort): Promise<CobolModule | undefined> {
    const key = `${name} ${program}`;
    const file = this.#subprograms.get(key) ?? (await this.#libraryOf(program)).subprogram(name);
    if (!file) return undefined;
    this.#subprograms.set(key, file);
    return this.#current(file, program, port);
  }

  #takeRegion(executable: string): RegionProcess {
    this.#idleRegions = this.#idleRegions.filter(({ isAlive }) => isAlive);
    const region = this.#idleRegions.pop() ?? this.#startRegion(executable);
    region.isIdle = false;
    return region;
  }

  #startRegion(executable: string): RegionProcess {
    const region = new RegionProcess(executable);
    this.#regions.add(region);
    void region.gone.then(() => this.#regions.delete(region));
    return region;
  }

  #release(region: RegionProcess): void {
    region.isIdle = true;
    if (this.#idleRegions.push(region) > MAX_IDLE_REGIONS) this.#idleRegions.shift()?.close();
  }
}

/** An edit to a subprogram counts, since it may have lost the name that it is called by. */
function isUnaffected({ unit, subprograms }: StagedModule, edited: ReadonlySet<string> | undefined): boolean {
  if (!unit || !edited) return false;
  const called = [...subprograms.values()];
  return ![...edited].some((file) => unit.isMadeFrom(file) || called.includes(file));
}

/** The job log has every error, so the abend gives only the first. */
function notLoaded(error: unknown): never {
  throw new Abend('S806', messageOf(error).replace(/\n.*/s, ''));
}
