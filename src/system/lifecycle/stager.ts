import { type Diagnostic, formatDiagnostic } from '../../base/cards/diagnostic.ts';
import type { Staged } from '../../operations/operator/online-change/online-change.ts';
import type { Runtime } from '../../programs/port/runtime.ts';
import { type Installation, reinstall } from '../application/installation.ts';
import { programFilesOf } from '../application/readiness.ts';

const isError = ({ severity }: Diagnostic): boolean => severity === 'error';
const identityOf = ({ at, message }: Diagnostic): string => `${at.file} ${message}`;

/**
 * Holds the installation that a system runs on, and compiles the next for an online change. A fault that the running
 * one has too does not count against it, or one bad member would bar every change to the others.
 */
export class Stager {
  readonly #runtime: Runtime;
  #installation: Installation;
  #programFaults: readonly string[] = [];

  constructor(installation: Installation, runtime: Runtime) {
    this.#installation = installation;
    this.#runtime = runtime;
  }

  get installation(): Installation {
    return this.#installation;
  }

  /** Compiles the programs now, not at their first scheduling. Resolves with their errors. */
  async compilePrograms(): Promise<readonly string[]> {
    const programs = await this.#runtime.stage?.(programFilesOf(this.#installation));
    programs?.install();
    this.#programFaults = programs?.faults ?? [];
    return this.#programFaults;
  }

  async stage(): Promise<Staged> {
    const installation = reinstall(this.#installation);
    const programs = await this.#runtime.stage?.(programFilesOf(installation));
    const faults = programs?.faults ?? [];
    const known = new Set(this.#installation.diagnostics.filter(isError).map(identityOf));
    const errors = [
      ...installation.diagnostics.filter((each) => isError(each) && !known.has(identityOf(each))).map(formatDiagnostic),
      ...faults.filter((fault) => !this.#programFaults.includes(fault)),
    ];
    const install = (): void => {
      this.#installation = installation;
      this.#programFaults = faults;
      programs?.install();
    };
    return { libraries: installation.libraries, errors, install };
  }
}
