import { resolve } from 'node:path';
import { messageOf } from '../../base/errors/user-error.ts';
import type { Cache } from '../../base/files/cache.ts';
import { isInside, packagePath } from '../../base/files/package-folder.ts';
import type { RegionPort } from '../port/region-port.ts';
import type { Runtime, StagedPrograms } from '../port/runtime.ts';
import { Attention } from './attention.ts';
import { type CompiledProgram, compileTypeScript } from './compile.ts';
import { LoadedProgram } from './loaded-program.ts';
import type { RegionThread } from './region-thread.ts';

/**
 * Runs TypeScript and JavaScript programs. Each is compiled when it is first scheduled, and again at an online change.
 */
export class TypeScriptRuntime implements Runtime {
  readonly #isTrusted: (file: string) => boolean;
  readonly #compiler: typeof compileTypeScript;
  readonly #compiled = new Map<string, Promise<CompiledProgram>>();
  readonly #inThisThread = new WeakMap<CompiledProgram, LoadedProgram>();
  readonly #threads = new Set<RegionThread>();
  readonly #attention = new Attention();
  #idleThreads: RegionThread[] = [];

  /**
   * A trusted program is known never to loop without a call, so it runs on the system's own thread, which is faster.
   */
  constructor(cache?: Cache, isTrusted = (file: string): boolean => isInside(packagePath('programs'), file)) {
    this.#isTrusted = isTrusted;
    this.#compiler = (file) => (cache && isTrusted(file) ? compileThrough(cache, file) : compileTypeScript(file));
  }

  async run(file: string, port: RegionPort, signal: AbortSignal): Promise<void> {
    const compiled = await port.untimed(this.#compiled.get(file) ?? this.#compile(file));
    if (!this.#isTrusted(file)) return this.#runInThread(compiled, port, signal);
    const program = this.#inThisThread.get(compiled) ?? new LoadedProgram(compiled);
    this.#inThisThread.set(compiled, program);
    return program.run(port);
  }

  async stage(files: readonly string[]): Promise<StagedPrograms> {
    const results = await Promise.allSettled(files.map(this.#compiler));
    return {
      faults: [...new Set(results.flatMap((result) => (result.status === 'rejected' ? messageOf(result.reason) : [])))],
      install: () => {
        for (const result of results) {
          if (result.status === 'fulfilled') this.#compiled.set(result.value.file, Promise.resolve(result.value));
        }
      },
    };
  }

  close(): void {
    for (const thread of this.#threads) thread.close();
    this.#threads.clear();
  }

  /** A failure is not kept, so a program that has been mended runs after /START. */
  #compile(file: string): Promise<CompiledProgram> {
    const compiled = this.#compiler(file);
    this.#compiled.set(file, compiled);
    compiled.catch(() => this.#compiled.delete(file));
    return compiled;
  }

  async #runInThread(compiled: CompiledProgram, port: RegionPort, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    this.#idleThreads = this.#idleThreads.filter(({ isAlive }) => isAlive);
    const thread = this.#idleThreads.pop() ?? (await this.#newThread(signal));
    try {
      await port.untimed(thread.started);
      await thread.run(compiled, port, signal);
    } finally {
      if (thread.isAlive) this.#idleThreads.push(thread);
      else this.#threads.delete(thread);
    }
  }

  async #newThread(signal: AbortSignal): Promise<RegionThread> {
    const { RegionThread } = await import('./region-thread.ts');
    signal.throwIfAborted();
    const thread = new RegionThread(this.#attention);
    this.#threads.add(thread);
    return thread;
  }
}

/** A sample's first transaction then need not wait for esbuild to start. */
async function compileThrough(cache: Cache, file: string): Promise<CompiledProgram> {
  const sourcesOf = ({ folder, sources }: CompiledProgram): string[] =>
    sources.map((source) => resolve(folder, source));
  return { ...(await cache.through(resolve(file), () => compileTypeScript(file), sourcesOf)), file };
}
