import { basename } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Diagnostic, formatDiagnostic } from '../../base/cards/index.ts';
import type { SourceFiles } from '../../base/files/index.ts';
import type { Staged } from '../../operations/operator/index.ts';
import type { Runtime, StagedPrograms } from '../../programs/port/index.ts';
import { type Installation, reinstall } from '../application/index.ts';

const isError = ({ severity }: Diagnostic): boolean => severity === 'error';
const identityOf = ({ at, message }: Diagnostic): string => `${at.file} ${message}`;

/**
 * Holds the installation that a system runs on, and compiles the next for an online change. A fault that the running
 * one has too does not count against it, or one bad member would bar every change to the others.
 */
export class Stager {
  #programFaults: readonly string[] = [];
  /** The files as the last compilation saw them, whether or not it was installed. */
  #files: SourceFiles;
  /** Whether the runtime has seen every change to a program's files up to then. */
  #isRuntimeCurrent = false;
  #lastCompilation: Promise<unknown> = Promise.resolve();
  /** Set while the programs are compiled for the first time, which may take minutes. */
  #firstPrograms: Promise<unknown> | undefined;

  constructor(
    public installation: Installation,
    private readonly runtime: Runtime,
  ) {
    this.#files = installation.sourceFiles;
  }

  /**
   * Compiles the programs now, not at their first scheduling, and resolves with their errors. It also loads what is
   * cached for each file, which a start does without and the first save would otherwise wait for.
   */
  async compilePrograms(): Promise<readonly string[]> {
    const { compiling } = await this.#inTurn(async () => {
      await this.#firstPrograms;
      this.#files = this.#files.after();
      // Whatever fails here is reported when a change is prepared.
      await reinstall(this.installation, this.#files).catch(() => undefined);
      const compiling = this.#installPrograms();
      this.#firstPrograms = compiling.catch(() => undefined);
      this.#isRuntimeCurrent = true;
      return { compiling };
    });
    await compiling;
    return this.#programFaults;
  }

  /** With `changed`, the paths that a watcher has reported since the last time, no other file is looked at. */
  async stage(changed?: ReadonlySet<string>): Promise<Staged> {
    const [installation, programs] = await this.#inTurn(() => this.#compile(changed));
    const faults = programs?.faults ?? [];
    const known = new Set(this.installation.diagnostics.filter(isError).map(identityOf));
    // The first compilation of the programs may already have seen the save.
    const isInSavedFile = (fault: string): boolean =>
      [...(changed ?? [])].some((path) => fault.includes(`${basename(path)}:`));
    const errors = [
      ...installation.diagnostics.filter((each) => isError(each) && !known.has(identityOf(each))).map(formatDiagnostic),
      ...faults.filter((fault) => !this.#programFaults.includes(fault) || isInSavedFile(fault)),
    ];
    const install = (): void => {
      this.installation = installation;
      if (programs) this.#programFaults = faults;
      programs?.install();
    };
    return { libraries: installation.libraries, errors, install };
  }

  async #compile(changed: ReadonlySet<string> | undefined): Promise<[Installation, StagedPrograms | undefined]> {
    this.#files = this.#files.after(changed);
    const edited = this.#isRuntimeCurrent ? this.#files.edited : undefined;
    this.#isRuntimeCurrent = false;
    const installation = await reinstall(this.installation, this.#files);
    await nextTurn();
    const others = edited && new Set([...edited].filter((file) => !installation.files.includes(file)));
    // A saved definition need not wait for the programs, as none of them is made from it.
    const skipsPrograms = this.#firstPrograms !== undefined && others?.size === 0;
    if (!skipsPrograms) await this.#firstPrograms;
    const { programFiles } = installation.libraries;
    const programs = skipsPrograms ? undefined : await this.runtime.stage?.(programFiles, others);
    this.#isRuntimeCurrent = true;
    return [installation, programs];
  }

  async #installPrograms(): Promise<void> {
    const programs = await this.runtime.stage?.(this.installation.libraries.programFiles);
    programs?.install();
    this.#programFaults = programs?.faults ?? [];
    this.#firstPrograms = undefined;
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.#lastCompilation.then(work);
    this.#lastCompilation = done.catch(() => undefined);
    return done;
  }
}
