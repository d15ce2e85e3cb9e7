import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Diagnostic } from '../../base/cards/index.ts';
import type { CodePage } from '../../base/codec/index.ts';
import { runAtOnce, runInSlices, type Task } from '../../base/events/index.ts';
import { type Cache, packagePath, SourceFiles } from '../../base/files/index.ts';
import { compileFiles } from '../../base/gen/index.ts';
import type { MenuEntry } from '../../dialogs/menu/index.ts';
import { type Application, findApplication } from './application.ts';
import { type Group, type InstalledLibraries, librariesOf, transactionsOf } from './libraries.ts';

export interface InstallOptions {
  /** A folder, which need not exist, whose source takes the place of the applications' own of the same name. */
  readonly overrides?: string | undefined;
  /** The applications' folders are never to be written to, as under a flow. */
  readonly readOnly?: boolean | undefined;
  /** Keeps compiled definitions and programs from one run to the next. */
  readonly cache?: Cache | undefined;
}

/** Applications, compiled. It holds no state, so any number of systems can run on one. */
export interface Installation {
  readonly applications: readonly Application[];
  readonly options: InstallOptions;
  readonly libraries: InstalledLibraries;
  readonly menu: readonly MenuEntry[];
  /** The files that hold source. */
  readonly files: readonly string[];
  /** Whatever has an error is left out of the libraries. */
  readonly diagnostics: readonly Diagnostic[];
  /** What it was compiled from. The next compilation starts from there. */
  readonly sourceFiles: SourceFiles;
}

export function install(
  folders: readonly string[],
  options: InstallOptions = {},
  files = new SourceFiles(options.cache),
): Installation {
  const installation = runAtOnce(compile(folders, options, files));
  files.save();
  return installation;
}

/** The same applications, compiled from `files`, while the thread goes on with its other work. */
export function reinstall(installation: Installation, files: SourceFiles): Promise<Installation> {
  return runInSlices(compile(foldersOf(installation), installation.options, files, installation));
}

/** Where a data folder keeps the source that was generated for it. */
export const overridesIn = (dataFolder: string): string => join(dataFolder, 'source');

/** The installation as a system on `dataFolder` sees it. It is compiled again only if that folder has source. */
export function forDataFolder(installation: Installation, dataFolder: string, readOnly: boolean): Installation {
  const options = { ...installation.options, overrides: overridesIn(dataFolder), readOnly };
  const adapted = { ...installation, options };
  const hasSource = adapted.applications.some(({ codePage }) => existsSync(overridesFor(adapted, codePage) ?? ''));
  const isCurrent = installation.options.overrides === options.overrides || !hasSource;
  return isCurrent ? adapted : runAtOnce(compile(foldersOf(adapted), options, adapted.sourceFiles.after()));
}

/** Applications in another code page than the first's compile apart, and so have overrides of their own. */
export function overridesFor(
  { applications, options: { overrides } }: Pick<Installation, 'applications' | 'options'>,
  codePage: CodePage,
): string | undefined {
  if (!overrides) return undefined;
  return codePage.name === applications[0]?.codePage.name ? overrides : `${overrides}-${codePage.name}`;
}

const foldersOf = ({ applications }: Installation): string[] => applications.map(({ folder }) => folder);

/** With the `running` installation, the task is to be run in slices beside that one's system. */
function* compile(
  folders: readonly string[],
  options: InstallOptions,
  sourceFiles: SourceFiles,
  running?: Installation,
): Task<Installation> {
  const inBackground = running !== undefined;
  const applications: Application[] = [];
  for (const folder of folders) applications.push(yield* findApplication(sourceFiles, folder));
  const groups: Group[] = [];
  for (const codePage of new Map(applications.map(({ codePage }) => [codePage.name, codePage])).values()) {
    const members = applications.filter((application) => application.codePage.name === codePage.name);
    const folder = overridesFor({ applications, options }, codePage);
    const overrides = folder && existsSync(folder) ? folder : undefined;
    const paths = members.flatMap(({ sourceFolders }) => sourceFolders);
    const definitions = yield* compileFiles(sourceFiles, paths, { overrides, inBackground });
    groups.push({ applications: members, codePage, definitions });
  }
  const systemFormats = yield* compileFiles(sourceFiles, [packagePath('mfs', 'system')], { inBackground });
  yield;
  const libraries = librariesOf(groups, systemFormats.mfs, running?.libraries);
  let menu: readonly MenuEntry[] | undefined;
  return {
    applications,
    options,
    libraries,
    get menu() {
      menu ??= menuOf(groups);
      return menu;
    },
    files: ([] as string[]).concat(...groups.map(({ definitions }) => definitions.files)),
    diagnostics: groups.flatMap(({ definitions }) => definitions.diagnostics),
    sourceFiles,
  };
}

/** What the manifests put on the welcome menu and then, unless they say otherwise, every format and transaction. */
function menuOf(groups: readonly Group[]): MenuEntry[] {
  const entry = (label: string, description: string, enter: string): MenuEntry => ({ label, description, enter });
  const chosen = groups
    .flatMap(({ applications }) => applications)
    .flatMap(({ manifest }) => manifest.menu ?? [])
    .map(({ description = '', label, enter }) => entry(label, description, enter));
  const listed = groups.filter(({ applications }) => applications.some(({ manifest }) => manifest.fullMenu !== false));
  const formats = listed
    .flatMap(({ definitions }) => [...definitions.mfs.messages.packed.values()])
    .filter(({ type }) => type === 'OUTPUT')
    .map(({ name, format }) => entry(`/FOR ${name}`, `Show the format ${format}`, `/FORMAT ${name}`));
  const transactions = listed.flatMap(transactionsOf).map(({ code, program, spa }) => {
    return entry(code, `${spa ? 'Start a conversation with' : 'Send a transaction to'} program ${program}`, code);
  });
  const taken = new Set(chosen.map(({ enter }) => enter));
  return [...chosen, ...[...formats, ...transactions].filter(({ enter }) => !taken.has(enter))];
}
