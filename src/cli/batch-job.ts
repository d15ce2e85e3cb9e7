import { writeFileSync } from 'node:fs';
import type { Command } from 'commander';
import { type DecodedText, formatDiagnostic, jobSteps, linesOf, readCardFile } from '../base/cards/index.ts';
import type { CodePage } from '../base/codec/index.ts';
import { didYouMean, messageOf, UserError } from '../base/errors/index.ts';
import type { Psb } from '../base/gen/index.ts';
import { counted, printable } from '../base/text/index.ts';
import type { Libraries, ProgramEntry } from '../dc/libraries/index.ts';
import { type BatchOptions, loadedBy, runBatch, runScript } from '../operations/batch/index.ts';
import { startedAfresh } from '../operations/utilities/index.ts';
import type { ScriptEvent, ScriptOutcome, ScriptStatement } from '../programs/ddlt0/index.ts';
import { jsonLine, Listing, Punch, parseScript } from '../programs/ddlt0/index.ts';
import { isCobolFile } from '../programs/languages/index.ts';
import type { Abend } from '../programs/port/index.ts';
import { inputTransaction } from '../programs/regions/index.ts';
import type { Installation } from '../system/application/index.ts';
import { jobStepsOf } from '../system/check/index.ts';
import type { System } from '../system/lifecycle/index.ts';
import { loadSite } from './application-options.ts';
import { type CliContext, EXIT_FAILED, standardOutput, tell } from './context.ts';
import type { NamedFile } from './options.ts';
import { withSystemAt } from './with-system.ts';

interface JobOptions {
  readonly psb?: string;
  readonly bmp?: boolean;
  readonly in?: string;
  readonly dd?: readonly NamedFile[];
}

interface RunOptions extends JobOptions {
  readonly parm?: string;
  readonly restart?: string;
}

const HIGHEST_WARNING = 4;
const RESTART_FAILED = 'U0102';
const RERUN_WARNING =
  'Without --restart, this run starts from the beginning, and may repeat work that is already committed.';

export async function runBatchJob(name: string, command: Command, context: CliContext): Promise<void> {
  const options = command.opts<RunOptions>();
  const site = await loadSite(command, context);
  const entry = entryOf(site.installation, name, options.psb ?? psbOf(site.installation, name));
  await withSystemAt({ ...site, start: 'batch' }, context, async (system, signal) => {
    const { restartPoints } = system.control;
    const transaction = inputTransaction(system.resources, options.in);
    const type = transaction || options.bmp || isBmp(entry) ? 'BMP' : 'DLI';
    const stale = options.restart === undefined ? restartPoints.get(name) : undefined;
    if (stale) tell(context, `An earlier run of ${name} stopped after checkpoint ${stale.id}. ${RERUN_WARNING}`);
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
  if (!psb || loadedBy(psb.pcbs).length > 0) return false;
  const isDefined = macro.at.file !== psb.at.file || macro.at.line !== psb.at.line;
  return psb.pcbs.some(({ type }) => type === 'TP') || (isDefined && (psb.compatible || !isCobolFile(file)));
}

function batchOptions(name: string, options: RunOptions, context: CliContext): Omit<BatchOptions, 'type'> {
  const { dd, parm, restart } = options;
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
    report: (line) => tell(context, line),
    onSaved: (database, file) => tell(context, startedAfresh(database, file)),
  };
}

/** The PSB of the program's name, or else the only one that the applications' JCL runs it with. */
function psbOf({ applications, libraries, sourceFiles }: Installation, name: string): string {
  if (libraries.programs.get(name)?.psb) return name;
  const steps = applications.flatMap((application) => jobStepsOf(application, sourceFiles));
  const [only = name, another] = new Set(steps.filter(({ program }) => program === name).map(({ psb }) => psb));
  return another ? name : only;
}

function entryOf({ applications, libraries }: Installation, name: string, psb: string): ProgramEntry {
  const { programs } = libraries;
  const entry = programs.get(psb);
  const file = programs.get(name)?.file ?? applications.map(({ programFiles }) => programFiles.get(name)).find(Boolean);
  if (entry) return { ...entry, file, macro: { ...entry.macro, name } };
  throw missingPsb(libraries, psb, file && psb === name ? 'Name its PSB with --psb.' : undefined);
}

function abendLines({ macro, psb }: ProgramEntry, { code, message }: Abend, checkpoint: string | undefined): string[] {
  const cause = `${macro.name} abended with ${code}: ${message}`.split('\n');
  if (macro.type === 'TP')
    cause.push(`${macro.name} is an online program. To give it a message, enter its transaction.`);
  if (psb && loadedBy(psb.pcbs).length > 0) return [...cause, 'Nothing was loaded, and the old data is in place.'];
  const restart = checkpoint === undefined ? '' : ` --restart LAST goes on from checkpoint ${checkpoint}.`;
  return [...cause, `Its changes since its last sync point were backed out.${restart}`];
}

interface Ddlt0Options extends JobOptions {
  readonly json?: boolean;
}

/** A script that has been read and checked, with the PSB that it runs under. */
interface Script {
  readonly psb: Psb;
  readonly entry: ProgramEntry;
  readonly statements: readonly ScriptStatement[];
}

export async function runDdlt0(file: string, command: Command, context: CliContext): Promise<void> {
  const options = command.opts<Ddlt0Options>();
  const site = await loadSite(command, context);
  const script = readScript(file, options.psb, site.installation.libraries, context);
  const { cutShort, unequal } = await withSystemAt({ ...site, start: 'batch' }, context, (system) =>
    runAndList(system, script, options, context),
  );
  if (cutShort) tell(context, `The run ended early on ${cutShort}.`);
  if (unequal > 0) tell(context, `${counted(unequal, 'unequal compare')}.`);
  if (cutShort || unequal > 0) context.fail(EXIT_FAILED);
}

function readScript(file: string, psbName: string | undefined, libraries: Libraries, context: CliContext): Script {
  const source = readCardFile(file);
  const name = psbName?.toUpperCase() ?? psbInJob(file, source);
  const entry = libraries.programs.get(name);
  if (!entry?.psb) throw missingPsb(libraries, name);
  const { statements, diagnostics } = parseScript(file, source, entry.catalog.codePage);
  for (const diagnostic of diagnostics) context.stderr.write(`${formatDiagnostic(diagnostic)}\n`);
  if (diagnostics.some(({ severity }) => severity === 'error')) throw new UserError('The script was not run.');
  return { entry, psb: entry.psb, statements };
}

/** Runs a script, and writes its listing or JSON and its punched cards. */
async function runAndList(
  system: System,
  script: Script,
  options: Ddlt0Options,
  context: CliContext,
): Promise<ScriptOutcome> {
  const { entry, psb, statements } = script;
  const { codePage } = entry.catalog;
  const transaction = inputTransaction(system.resources, options.in);
  const files = new Map(options.dd);
  const output = standardOutput(context);
  const listing = options.json ? undefined : new Listing(psb, codePage);
  const punch = asksToPunch(statements) ? openPunch(files.get('PUNCHDD'), codePage, context) : undefined;
  if (listing) await output(listing.heading());
  const outcome = await runScript(system, entry, statements, {
    type: options.bmp || transaction ? 'BMP' : 'DLI',
    transaction,
    psb,
    punch,
    onEvent: (event) => output(listing ? listing.text(event) : jsonFor(event, codePage, context)),
    fileOf: (ddName) => files.get(ddName),
    signal: context.stopSignal(),
    onSaved: (name, unload) => tell(context, startedAfresh(name, unload)),
  });
  if (punch?.omissions) {
    tell(context, `PUNCHDD lacks binary data in ${counted(punch.omissions, 'place')}. N cards mark them.`);
  }
  if (listing) await output(listing.ending(outcome));
  return outcome;
}

/** What is not a call's own line goes to standard error. */
function jsonFor(event: ScriptEvent, codePage: CodePage, context: CliContext): string {
  if (event.kind === 'wto') tell(context, event.text);
  if (event.kind !== 'call') return '';
  const differences = [...event.pcbDifferences, ...event.dataDifferences].join(', ');
  if (differences) tell(context, `Call ${event.number}, ${event.call.func}, is unequal in ${differences}.`);
  return jsonLine(event, codePage);
}

function asksToPunch(statements: readonly ScriptStatement[]): boolean {
  return statements.some((each) =>
    each.kind === 'stack' ? asksToPunch(each.statements) : each.kind === 'punch' && each.keywords.length > 0,
  );
}

function openPunch(path: string | undefined, codePage: CodePage, context: CliContext): Punch | undefined {
  if (path === undefined) {
    tell(context, 'Nothing is punched. Give the cards a file with --dd PUNCHDD=FILE.');
    return undefined;
  }
  const write = (cards: string, flag: 'w' | 'a'): void => {
    try {
      writeFileSync(path, cards, { flag });
    } catch (error) {
      throw new UserError(`Cannot write ${path}: ${messageOf(error)}`);
    }
  };
  write('', 'w');
  return new Punch(codePage, (cards) => write(cards, 'a'));
}

function psbInJob(file: string, source: DecodedText): string {
  const steps = jobSteps(file, linesOf(source)).filter(({ program }) => program === 'DFSDDLT0');
  const [only, another] = new Set(steps.map(({ psb }) => psb));
  if (only && !another) return only;
  throw new UserError(`${file} names ${another ? 'more than one' : 'no'} PSB. Say which to use with --psb.`);
}

/** The refusal of a batch job whose PSB cannot be used. */
function missingPsb({ programs }: Libraries, name: string, hint?: string): UserError {
  const slip = programs.has(name) ? undefined : didYouMean(name, programs.keys());
  const remedy = hint ?? slip ?? 'Name the folder of its source with --app.';
  return new UserError(`PSB ${name} is missing or faulty. ${remedy}`);
}
