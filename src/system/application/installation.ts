import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Diagnostic } from '../../base/cards/diagnostic.ts';
import { type CodePage, codePageNamed } from '../../base/codec/code-page.ts';
import type { Cache } from '../../base/files/cache.ts';
import type { Libraries } from '../../dc/libraries/libraries.ts';
import type { MenuEntry } from '../../dialogs/menu/welcome-menu.ts';
import type { Application } from './application.ts';
import { compileApplications, overrideFolder } from './compile-applications.ts';
import { librariesOf } from './libraries.ts';
import { menuEntriesOf } from './menu-entries.ts';

export interface InstallOptions {
  /** A folder, which need not exist, whose source takes the place of the applications' own of the same name. */
  readonly overrides?: string | undefined;
  /** The applications' folders are never to be written to, as under a flow. */
  readonly readOnly?: boolean | undefined;
  /** Keeps the samples' compiled definitions and programs from one run to the next. */
  readonly cache?: Cache | undefined;
}

/** Applications, compiled. It holds no state, so any number of systems can run on one. */
export interface Installation {
  readonly applications: readonly Application[];
  readonly options: InstallOptions;
  readonly libraries: Libraries;
  readonly menu: readonly MenuEntry[];
  /** The files that hold source. */
  readonly files: readonly string[];
  /** Whatever has an error is left out of the libraries. */
  readonly diagnostics: readonly Diagnostic[];
}

export function install(folders: readonly string[], options: InstallOptions = {}): Installation {
  const compiled = compileApplications(folders, options.overrides, options.cache);
  const applications = compiled.applications.map((each) => ({ ...each, codePage: codePageNamed(each.codePage) }));
  const groups = Array.from(compiled.definitions, ([name, definitions]) => ({
    applications: applications.filter(({ codePage }) => codePage.name === name),
    codePage: codePageNamed(name),
    definitions,
  }));
  return {
    applications,
    options,
    libraries: librariesOf(groups, compiled.systemFormats),
    menu: menuEntriesOf(groups),
    files: groups.flatMap(({ definitions }) => definitions.files),
    diagnostics: groups.flatMap(({ definitions }) => definitions.diagnostics),
  };
}

/** The same applications, compiled from their files as they are now. */
export function reinstall({ applications, options }: Installation): Installation {
  return install(
    applications.map(({ folder }) => folder),
    options,
  );
}

/** Where a data folder keeps the source that was generated for it. */
export function overridesIn(dataFolder: string): string {
  return join(dataFolder, 'source');
}

/** The installation as a system on `dataFolder` sees it. It is compiled again only if that folder has source. */
export function forDataFolder(installation: Installation, dataFolder: string, readOnly: boolean): Installation {
  const options = { ...installation.options, overrides: overridesIn(dataFolder), readOnly };
  const adapted = { ...installation, options };
  const hasSource = adapted.applications.some(({ codePage }) => existsSync(overridesFor(adapted, codePage) ?? ''));
  const isCurrent = installation.options.overrides === options.overrides || !hasSource;
  return isCurrent ? adapted : reinstall(adapted);
}

export function overridesFor(
  { applications, options: { overrides } }: Pick<Installation, 'applications' | 'options'>,
  codePage: CodePage,
): string | undefined {
  return overrides && overrideFolder(overrides, codePage.name, applications[0]?.codePage.name);
}
