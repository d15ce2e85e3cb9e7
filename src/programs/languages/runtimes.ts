import { dirname } from 'node:path';
import { type Cache, userCacheFolder } from '../../base/files/cache.ts';
import { isInside, packagePath } from '../../base/files/package-folder.ts';
import type { Application } from '../../system/application/application.ts';
import type { RegionPort } from '../port/region-port.ts';
import type { Runtime, StagedPrograms } from '../port/runtime.ts';
import { TypeScriptRuntime } from '../typescript/typescript-runtime.ts';
import { isCobolFile } from './program-files.ts';

/** Runs each program in the runtime of its language. Systems that share one compile each program only once. */
export class Runtimes implements Runtime {
  readonly #applications: readonly Application[];
  readonly #typescript: TypeScriptRuntime;
  #cobol: Promise<Required<Runtime>> | undefined;

  constructor(applications: readonly Application[], cache?: Cache) {
    this.#applications = applications;
    this.#typescript = new TypeScriptRuntime(cache);
  }

  async run(file: string, port: RegionPort, signal: AbortSignal): Promise<void> {
    const runtime = isCobolFile(file) ? await this.#cobolRuntime() : this.#typescript;
    return runtime.run(file, port, signal);
  }

  async stage(files: readonly string[]): Promise<StagedPrograms> {
    const cobol = files.filter(isCobolFile);
    const staged = [await this.#typescript.stage(files.filter((file) => !cobol.includes(file)))];
    if (cobol.length > 0) staged.push(await (await this.#cobolRuntime()).stage(cobol));
    const install = (): void => {
      for (const each of staged) each.install();
    };
    return { faults: staged.flatMap(({ faults }) => faults), install };
  }

  async close(): Promise<void> {
    this.#typescript.close();
    await (await this.#cobol)?.close();
  }

  #cobolRuntime(): Promise<Required<Runtime>> {
    this.#cobol ??= import('../cobol/cobol-runtime.ts').then(
      ({ CobolRuntime }) =>
        new CobolRuntime({
          cacheFolder: userCacheFolder(),
          regionSource: packagePath('cobol'),
          foldersOf: (file) => this.#foldersOf(file),
        }),
    );
    return this.#cobol;
  }

  #foldersOf(file: string): readonly string[] {
    const owner = this.#applications.find(({ sourceFolders }) => sourceFolders.some((each) => isInside(each, file)));
    return owner?.sourceFolders ?? [dirname(file)];
  }
}
