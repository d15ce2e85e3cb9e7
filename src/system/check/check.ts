import { realpathSync, statSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { type Diagnostic, formatDiagnostic } from '../../base/cards/index.ts';
import { UserError } from '../../base/errors/index.ts';
import { runAtOnce } from '../../base/events/index.ts';
import { type Cache, SourceFiles } from '../../base/files/index.ts';
import { compileFiles, type Definitions } from '../../base/gen/index.ts';
import { printable } from '../../base/text/index.ts';
import { COBC_MISSING } from '../../programs/cobol/index.ts';
import { findPrograms, programDefect, Runtimes } from '../../programs/languages/index.ts';
import { hasManifest, type Installation, install, readApplication } from '../application/index.ts';
import { missingParts, missingSubprograms, nextSteps } from './advice.ts';
import { survey } from './survey.ts';

interface Finding {
  /** A note is no fault: it says what to do next. */
  readonly severity: 'error' | 'warning' | 'note';
  /** Ready to show. It may have several lines. */
  readonly text: string;
}

export interface CheckResult {
  readonly definitions: Definitions;
  readonly findings: readonly Finding[];
}

function finding(severity: Finding['severity'], text: string): Finding {
  return { severity, text: text.replace(/[^\n]+/g, (line) => printable(line)) };
}

const findingOf = (each: Diagnostic): Finding => ({ severity: each.severity, text: formatDiagnostic(each) });

/**
 * Compiles the source at `paths`. A folder with a manifest or with programs is an application, and is also checked for
 * what it lacks before it can run.
 */
export async function check(paths: readonly string[], cache?: Cache): Promise<CheckResult> {
  const files = new SourceFiles(cache);
  const folders = paths.filter((path) => statSync(path, { throwIfNoEntry: false })?.isDirectory());
  const hasPrograms = (folder: string): boolean => runAtOnce(findPrograms(files, [folder])).length > 0;
  const applications = folders.filter((folder) => hasManifest(folder) || hasPrograms(folder));
  const faults: string[] = [];
  const included = [...new Set(applications)].flatMap((folder) => {
    try {
      return readApplication(folder, files).sourceFolders;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      faults.push(error.message);
      return [];
    }
  });
  const definitions = runAtOnce(compileFiles(files, [...paths, ...included]));
  files.save();
  const isRunnable = faults.length === 0 && applications.length > 0;
  const findings = [
    ...definitions.diagnostics.map(findingOf),
    ...[...emptyFolderErrors(folders, definitions), ...faults].map((text) => finding('error', text)),
    ...(isRunnable ? await readinessOf(install(applications, { cache }, files), definitions) : []),
  ];
  return { definitions, findings };
}

async function readinessOf(installation: Installation, { mfs }: Definitions): Promise<Finding[]> {
  const programs = survey(installation);
  const jobPsbs = programs.flatMap(({ step }) => step?.psb ?? []);
  const unscheduled = new Map(programs.filter(({ psb }) => !psb).map(({ file }) => [file, programDefect(file)]));
  const compilable = [...unscheduled].flatMap(([file, defect]) => (defect ? [] : file));
  const defects = [...unscheduled.values()].filter((defect) => defect && defect !== COBC_MISSING);
  const runnable = programs.filter(({ file }) => [undefined, COBC_MISSING].includes(programDefect(file)));
  const runtimes = new Runtimes(installation.applications, installation.options.cache);
  const staged = await runtimes.stage([...installation.libraries.programFiles, ...compilable]);
  await runtimes.close();
  return [
    ...[...missingParts(installation, jobPsbs), ...missingSubprograms(runnable, programs)].map(findingOf),
    ...defects.map((defect) => finding('warning', `warning: A program cannot run: ${defect}.`)),
    ...staged.faults.map((text) => finding('error', text)),
    ...nextSteps(installation, runnable, mfs).map((note) => finding('note', `note: ${note}`)),
  ];
}

/** For folders with neither a manifest nor source. One that holds a faulty file has had its error already. */
function emptyFolderErrors(folders: readonly string[], { files, diagnostics }: Definitions): string[] {
  const faulty = diagnostics.filter(({ severity }) => severity === 'error').map(({ at }) => at.file);
  const places = [...new Set([...files, ...faulty].map(dirname))].map((folder) => realpathSync(folder) + sep);
  return folders
    .filter((folder) => !hasManifest(folder))
    .filter((folder) => !places.some((place) => place.startsWith(join(realpathSync(folder), sep))))
    .map((folder) => `${folder}: error: There is no DBD, PSB, MFS or stage 1 source here.`);
}
