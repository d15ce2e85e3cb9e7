import type { Command } from 'commander';
import { printable } from '../base/text/text.ts';
import type { ProgramEntry } from '../dc/libraries/libraries.ts';
import { type BatchOptions, loadedBy, runBatch } from '../operations/batch/batch-run.ts';
import { startedAfresh } from '../operations/utilities/unload.ts';
import { isCobolFile } from '../programs/languages/languages.ts';
import type { Abend } from '../programs/port/call-port.ts';
import { inputTransaction } from '../programs/regions/region.ts';
import type { Installation } from '../system/application/installation.ts';
import { jobStepsOf } from '../system/check/survey.ts';
import { loadSite } from './application-options.ts';
import { type CliContext, EXIT_FAILED, tell } from './context.ts';
import { missingPsb } from './missing-psb.ts';
import type { NamedFile } from './options.ts';
import { withSystemAt } from './with-system.ts';

export interface RunOptions {
  readonly psb?: string;
  readonly bmp?: boolean;
  readonly in?: string;
  readonly dd?: readonly NamedFile[];
  readonly parm?: string;
  readonly restart?: string;
}

const HIGHEST_WARNING = 4;
const RESTART_FAILED = 'U0102';

export async function runBatchJob(
  name: string,
  options: RunOptions,
  command: Command,
  context: CliContext,
): Promise<void> {
  const site = await loadSite(command, context);
  const entry = entryOf(site.installation, name, options.psb ?? psbOf(site.installation, name));
  await withSystemAt({ ...site, start: 'batch' }, context, async (system, signal) => {
    const { restartPoints } = system.control;
    const transaction = options.in === undefined ? undefined : inputTransaction(system.resources, options.in);
    const type = transaction || options.bmp || isBmp(entry) ? 'BMP' : 'DLI';
    const stale = options.restart === undefined ? restartPoints.get(name) : undefined;
    if (stale) tell(context, rerunWarning(name, stale.id));
    const abend = await runBatch(system, entry, { ...batchOptions(name, options, context), type, transaction, signal });
    if (!abend) return;
    const point = restartPoints.get(name);
    const mayRestart = point !== stale && abend.code !== RESTART_FAILED;
    for (const line of abendLines(entry, abend, mayRestart ? point?.id : undefined)) tell(context, line);
    context.fail(EXIT_FAILED);
  });
}

/**
 * Only JCL would say for sure. A program is taken for a BMP if it can send messages, or if stage 1 defines it, unless
 * it is one that does not expect the I/O PCB in its list.
 */
function isBmp({ macro, psb, file = '' }: ProgramEntry): boolean {
  if (!psb || loadedBy(psb).length > 0) return false;
  const isDefined = macro.at.file !== psb.at.file || macro.at.line !== psb.at.line;
  return psb.pcbs.some(({ type }) => type === 'TP') || (isDefined && (psb.compatible || !isCobolFile(file)));
}

function batchOptions(
  name: string,
  { dd, parm, restart }: RunOptions,
  context: CliContext,
): Omit<BatchOptions, 'type'> {
  const files = new Map(dd);
  return {
    parameter: parm,
    checkpointId: restart?.replace(/^last$/i, 'LAST'),
    fileOf(ddName) {
      if (!files.has(ddName)) tell(context, `DD ${ddName} has no file. Give it one with --dd ${ddName}=FILE.`);
      return files.get(ddName);
    },
    onReturnCode(code) {
      if (code !== 0) tell(context, `${name} ended with return code ${code}.`);
      if (code > HIGHEST_WARNING) context.fail(EXIT_FAILED);
    },
    print: (line) => context.stdout.write(`${line.replace(/[^\n\t\f]+/g, (text) => printable(text))}\n`),
    onSaved: (database, file) => tell(context, startedAfresh(database, file)),
  };
}

/** The PSB of the program's name, or else the only one that the applications' JCL runs it with. */
function psbOf({ applications, libraries, sourceFiles }: Installation, name: string): string {
  if (libraries.programs.get(name)?.psb) return name;
  const steps = applications
    .flatMap((application) => jobStepsOf(application, sourceFiles))
    .filter(({ program }) => program === name);
  const [only = name, another] = new Set(steps.map(({ psb }) => psb));
  return another ? name : only;
}

function entryOf({ applications, libraries }: Installation, name: string, psb: string): ProgramEntry {
  const { programs } = libraries;
  const entry = programs.get(psb);
  const file = programs.get(name)?.file ?? applications.map(({ programFiles }) => programFiles.get(name)).find(Boolean);
  if (entry) return { ...entry, file, macro: { ...entry.macro, name } };
  throw missingPsb(libraries, psb, file && psb === name ? 'Name its PSB with --psb.' : undefined);
}

function rerunWarning(name: string, checkpoint: string): string {
  return (
    `An earlier run of ${name} stopped after checkpoint ${checkpoint}. Without --restart, this run starts from the ` +
    'beginning, and may repeat work that is already committed.'
  );
}

function abendLines({ macro, psb }: ProgramEntry, { code, message }: Abend, checkpoint: string | undefined): string[] {
  const cause = `${macro.name} abended with ${code}: ${message}`.split('\n');
  if (macro.type === 'TP')
    cause.push(`${macro.name} is an online program. To give it a message, enter its transaction.`);
  if (psb && loadedBy(psb).length > 0) return [...cause, 'Nothing was loaded, and the old data is in place.'];
  const restart = checkpoint === undefined ? '' : ` --restart LAST goes on from checkpoint ${checkpoint}.`;
  return [...cause, `Its changes since its last sync point were backed out.${restart}`];
}
