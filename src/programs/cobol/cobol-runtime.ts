import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { messageOf } from '../../base/errors/user-error.ts';
import { Abend } from '../port/call-port.ts';
import type { RegionPort } from '../port/region-port.ts';
import type { Runtime, StagedPrograms } from '../port/runtime.ts';
import { BuildCache, type Module } from './build/build-cache.ts';
import { Unit } from './build/unit.ts';
import { ProgramRun } from './region/program-run.ts';
import { RegionProcess } from './region/region-process.ts';
import { Library } from './source/library.ts';

export interface CobolOptions {
  /** Where compiled programs are kept. It is made when the first is compiled. */
  readonly cacheFolder: string;
  /** The package's cobol/ folder. */
  readonly regionSource: string;
  /** The folders of a program's application, where its copybooks and subprograms are. */
  readonly foldersOf: (file: string) => readonly string[];
}

const MOST_IDLE_REGIONS = 8;

/** Runs COBOL programs in region processes. Each is compiled when it is scheduled, if it or a copybook has changed. */
export class CobolRuntime implements Runtime {
  readonly #foldersOf: CobolOptions['foldersOf'];
  readonly #cache: BuildCache;
  /** By source file: the last version that compiled. */
  readonly #modules = new Map<string, Module>();
  /** By the calling program's file and the name that it calls. */
  readonly #subprograms = new Map<string, string>();
  readonly #regions = new Set<RegionProcess>();
  #idleRegions: RegionProcess[] = [];

  constructor({ cacheFolder, regionSource, foldersOf }: CobolOptions) {
    this.#foldersOf = foldersOf;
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
      this.#rest(region);
    } catch (error) {
      region.close();
      await region.gone;
      throw error;
    } finally {
      run.finish();
    }
  }

  /** Compiles these programs, and the subprograms that they call by a literal. */
  async stage(files: readonly string[]): Promise<StagedPrograms> {
    const compiled = new Map<string, Module>();
    const faults = new Set<string>();
    const pending = new Map(files.map((file) => [file, new Library(this.#foldersOf(file))]));
    for (const [file, library] of pending) {
      try {
        const module = await this.#cache.module(new Unit(file, library));
        compiled.set(file, module);
        const called = [...module.unit.called].flatMap((name) => library.subprogram(name) ?? []);
        for (const subprogram of called) pending.set(subprogram, library);
      } catch (error) {
        for (const fault of messageOf(error).split('\n')) faults.add(fault);
      }
    }
    const install = (): void => {
      this.#subprograms.clear();
      for (const [file, module] of compiled) this.#modules.set(file, module);
    };
    return { faults: [...faults], install };
  }

  /** Resolves when every region's process has gone. */
  async close(): Promise<void> {
    const regions = [...this.#regions];
    for (const region of regions) region.close();
    await Promise.all(regions.map(({ gone }) => gone));
  }

  /** As in an online change, a version that does not compile leaves the one before it in place. */
  async #current(file: string, program: string, port: RegionPort): Promise<Module> {
    const known = this.#modules.get(file);
    if (known && !known.unit.isStale && existsSync(known.path)) return known;
    try {
      const module = await this.#cache.module(new Unit(file, new Library(this.#foldersOf(program))));
      this.#modules.set(file, module);
      return module;
    } catch (error) {
      for (const line of messageOf(error).split('\n')) port.print(line);
      if (!known) throw error;
      port.print(`${file} does not compile, so its last good version runs.`);
      return known;
    }
  }

  async #subprogram(program: string, name: string, port: RegionPort): Promise<Module | undefined> {
    const key = `${name} ${program}`;
    const file = this.#subprograms.get(key) ?? new Library(this.#foldersOf(program)).subprogram(name);
    if (file) this.#subprograms.set(key, file);
    return file ? this.#current(file, program, port) : undefined;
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

  #rest(region: RegionProcess): void {
    region.isIdle = true;
    if (this.#idleRegions.push(region) > MOST_IDLE_REGIONS) this.#idleRegions.shift()?.close();
  }
}

/** The job log has every error, so the abend gives only the first. */
function notLoaded(error: unknown): never {
  throw new Abend('S806', messageOf(error).replace(/\n.*/s, ''));
}
