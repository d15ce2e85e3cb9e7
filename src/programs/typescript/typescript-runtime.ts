import type { Cache } from '../../base/files/index.ts';
import { PROGRAM_LIMITS, type ProgramLimits } from '../../base/limits/index.ts';
import type { RegionPort, Runtime, StagedPrograms } from '../port/index.ts';
import type { CompiledProgram, Script } from './compiled-program.ts';
import { GuardedProgram, type ProgramOwner } from './guarded-program.ts';
import { ProgramLibrary } from './program-library.ts';
import type { ProgramProcess } from './program-process.ts';

/**
 * Runs TypeScript and JavaScript programs. A program runs on the system's thread, where a call costs least, under a
 * guard. It runs in a process of its own if it uses what the guard cannot watch, or once it has tripped the guard. So
 * does a BMP that commits as it goes: it could not be run again after a trip, and terminals would wait for it.
 */
export class TypeScriptRuntime implements Runtime {
  readonly #limits: ProgramLimits;
  readonly #library: ProgramLibrary;
  /** The versions that have tripped the guard. */
  readonly #moved = new WeakSet<CompiledProgram>();
  /** Loaded copies that no region is using. */
  #idleCopies = new WeakMap<CompiledProgram, GuardedProgram[]>();
  /** The one that has been idle longest comes first. */
  #idleProcesses: ProgramProcess[] = [];
  readonly #busyProcesses = new Set<ProgramProcess>();

  constructor(cache?: Cache, limits: Partial<ProgramLimits> = {}) {
    this.#limits = { ...PROGRAM_LIMITS, ...limits };
    this.#library = new ProgramLibrary(cache, (old) => this.#closeIdleProcesses(({ program }) => program === old));
  }

  async run(file: string, port: RegionPort, signal: AbortSignal): Promise<void> {
    const program = this.#library.installed(file) ?? (await port.untimed(this.#library.load(file)));
    signal.throwIfAborted();
    const commitsAsItGoes = port.onlineBmp && (program.mayCommit || port.onlineBmp.readsQueue);
    const script = commitsAsItGoes || this.#moved.has(program) ? undefined : program.guarded;
    if (script) await this.#runOnThread(program, script, port, signal);
    else await this.#runInProcess(file, program, port, signal);
  }

  stage(files: readonly string[], edited?: ReadonlySet<string>): Promise<StagedPrograms> {
    return this.#library.stage(files, edited);
  }

  close(): void {
    this.#closeIdleProcesses(() => true);
    for (const busy of this.#busyProcesses) busy.close();
  }

  async #runOnThread(program: CompiledProgram, script: Script, port: RegionPort, signal: AbortSignal): Promise<void> {
    if (!this.#idleCopies.has(program)) this.#idleCopies.set(program, []);
    const reused = this.#idleCopies.get(program)?.pop();
    const copy = reused && !reused.hasFailed ? reused : new GuardedProgram(program, script, this.#ownerOf(program));
    await copy.run(port, signal);
    this.#idleCopies.get(program)?.push(copy);
  }

  #ownerOf(program: CompiledProgram): ProgramOwner {
    return {
      limits: this.#limits,
      move: () => {
        if (this.#moved.has(program)) return false;
        this.#moved.add(program);
        this.#idleCopies.delete(program);
        return true;
      },
      dropIdleCopies: () => {
        this.#idleCopies = new WeakMap();
      },
    };
  }

  async #runInProcess(file: string, program: CompiledProgram, port: RegionPort, signal: AbortSignal): Promise<void> {
    const own = this.#takeIdleProcess(program) ?? (await this.#startProcess(program, port, signal));
    this.#busyProcesses.add(own);
    try {
      await own.run(port, signal);
    } finally {
      this.#busyProcesses.delete(own);
      if (this.#library.installed(file) === program && own.isAlive) this.#idleProcesses.push(own);
      else own.close();
      const surplus = this.#idleProcesses.length - this.#limits.idleProcesses;
      if (surplus > 0) this.#closeIdleProcesses((_, index) => index < surplus);
    }
  }

  #takeIdleProcess(wanted: CompiledProgram): ProgramProcess | undefined {
    const index = this.#idleProcesses.findLastIndex(({ program, isAlive }) => program === wanted && isAlive);
    return index < 0 ? undefined : this.#idleProcesses.splice(index, 1)[0];
  }

  async #startProcess(program: CompiledProgram, port: RegionPort, signal: AbortSignal): Promise<ProgramProcess> {
    const { ProgramProcess } = await port.untimed(import('./program-process.ts'));
    signal.throwIfAborted();
    return new ProgramProcess(program, this.#limits);
  }

  #closeIdleProcesses(isUnwanted: (idle: ProgramProcess, index: number) => boolean): void {
    for (const idle of this.#idleProcesses.filter(isUnwanted)) idle.close();
    this.#idleProcesses = this.#idleProcesses.filter(({ isAlive }) => isAlive);
  }
}
