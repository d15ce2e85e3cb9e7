// Keeps the compiled version of each program, and compiles a program again only when its source has changed.
import { resolve } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { messageOf } from '../../base/errors/index.ts';
import { type Cache, identityOf, isSettled, stampFrom, stampOf, statsOf } from '../../base/files/index.ts';
import type { StagedPrograms } from '../port/index.ts';
import { compileTypeScript } from './compile.ts';
import type { CompiledProgram } from './compiled-program.ts';

const COMPILES_AT_ONCE = 4;
/** How long staging keeps the system's thread at a time. */
const SLICE_MS = 10;

interface Version {
  readonly program: CompiledProgram;
  /** Of each of its inputs. Undefined for one that was so new that a further edit might not show. */
  readonly stamps: readonly (string | undefined)[];
}

const isSameProgram = (a: CompiledProgram, b: CompiledProgram): boolean => JSON.stringify(a) === JSON.stringify(b);

export class ProgramLibrary {
  readonly #installed = new Map<string, Version>();
  /** The newest version of each file, which may be staged and not installed. */
  readonly #latest = new Map<string, Version>();
  readonly #loading = new Map<string, Promise<CompiledProgram>>();
  /** Of the programs' inputs, whose paths have no links. */
  readonly #stamps = new Map<string, string>();

  constructor(
    private readonly cache: Cache | undefined,
    private readonly onReplaced: (program: CompiledProgram) => void,
  ) {}

  /** The version that is to be scheduled, if there is one yet. */
  installed(file: string): CompiledProgram | undefined {
    return this.#installed.get(file)?.program;
  }

  /** Gives a program its first version. A failure is not kept, so a program that has been fixed runs after /START. */
  load(file: string): Promise<CompiledProgram> {
    const loading = this.#loading.get(file) ?? this.#installFirst(file).finally(() => this.#loading.delete(file));
    this.#loading.set(file, loading);
    return loading;
  }

  /** With `edited`, every other file is taken to have the stamp that it had at the last staging. */
  async stage(files: readonly string[], edited?: ReadonlySet<string>): Promise<StagedPrograms> {
    const stamps = this.#stamps;
    if (!edited) stamps.clear();
    for (const file of edited ?? []) stamps.delete(identityOf(file));
    const stampOnce = (path: string): string => stamps.get(path) ?? stamps.set(path, stampOf(path)).get(path) ?? '';
    const versions = new Map<string, Version>();
    const faults = new Map<string, string>();
    await forEachInSlices([...new Set(files)], async (file) => {
      try {
        versions.set(file, await this.#current(file, stampOnce));
      } catch (error) {
        faults.set(file, messageOf(error));
      }
    });
    return {
      faults: [...new Set(files.flatMap((file) => faults.get(file) ?? []))],
      install: () => {
        for (const [file, version] of versions) this.#install(file, version);
      },
    };
  }

  async #installFirst(file: string): Promise<CompiledProgram> {
    const version = await this.#current(file, stampOf);
    if (!this.#installed.has(file)) this.#install(file, version);
    return this.installed(file) ?? version.program;
  }

  #install(file: string, version: Version): void {
    const old = this.installed(file);
    this.#installed.set(file, version);
    if (old && old !== version.program) this.onReplaced(old);
  }

  /** A program whose files were saved without a change stays the same object, and so keeps its loaded copies. */
  async #current(file: string, stampNow: (path: string) => string): Promise<Version> {
    const known = this.#latest.get(file);
    if (known?.program.inputs.every((input, index) => stampNow(input) === known.stamps[index])) return known;
    const readAt = Date.now();
    const path = resolve(file);
    const compile = (): Promise<CompiledProgram> => compileTypeScript(path);
    const compiled = await (this.cache?.through(`program ${path}`, compile, ({ inputs }) => inputs) ?? compile());
    const program = known && isSameProgram(known.program, compiled) ? known.program : compiled;
    const stamps = program.inputs.map(statsOf).map((each) => (isSettled(each, readAt) ? stampFrom(each) : undefined));
    for (const input of program.inputs) this.#stamps.delete(input);
    this.#latest.set(file, { program, stamps });
    return { program, stamps };
  }
}

/** Works on a few items at once, and lets the event loop turn even if the work never waits. */
async function forEachInSlices<T>(items: readonly T[], work: (item: T) => Promise<void>): Promise<void> {
  const rest = items.values();
  let sliceEnd = performance.now() + SLICE_MS;
  const workOnRest = async (): Promise<void> => {
    for (const item of rest) {
      await work(item);
      if (performance.now() < sliceEnd) continue;
      await nextTurn();
      if (performance.now() > sliceEnd) sliceEnd = performance.now() + SLICE_MS;
    }
  };
  await Promise.all(Array.from({ length: COMPILES_AT_ONCE }, workOnRest));
}
