// What `imslab test` does: it chooses the flows, runs them, reports the results, and watches for changes.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Command } from 'commander';
import { messageOf, UserError } from '../../base/errors/index.ts';
import { findFiles, isInside, statsOf } from '../../base/files/index.ts';
import { printable } from '../../base/text/index.ts';
import { type Driver, localDriver, remoteDriver } from '../../clients/driver/index.ts';
import type { GoldenPolicy, TestCase, TestResult } from '../../clients/flow/index.ts';
import {
  Coverage,
  casesOf,
  coverageLines,
  explanationOf,
  findFlowFiles,
  Goldens,
  hasPassed,
  htmlReport,
  isFlowName,
  junitReport,
  resultLine,
  runCase,
  summaryOf,
  tryFlow,
} from '../../clients/flow/index.ts';
import { COBC_MISSING, hasCobc } from '../../programs/cobol/index.ts';
import { isCobolFile, Runtimes } from '../../programs/languages/index.ts';
import type { Application, Installation } from '../../system/application/index.ts';
import { loadSite } from '../application-options.ts';
import { type CliContext, EXIT_FAILED, print } from '../context.ts';
import { remoteHostOf } from '../options.ts';
import { canShowLive, ProgressDisplay } from '../progress.ts';
import { applicationsOfFlows, driverOptionsOf, type TestOptions } from './flow-settings.ts';

/** What the cases of one run share. */
interface TestRun {
  readonly installation: Installation;
  readonly options: TestOptions;
  readonly goldens: Goldens;
  readonly signal: AbortSignal;
}

/** Polling sees every editor's way of saving, and works on network and container mounts, which `fs.watch` does not. */
const POLL_MS = 300;
const GREEN = '\x1b[32m';
const RED = '\x1b[31m';
const PLAIN = '\x1b[0m';

export async function runTests(paths: readonly string[], command: Command, context: CliContext): Promise<void> {
  const options = command.opts<TestOptions>();
  if (!options.host && (options.tls || options.ca)) throw new UserError('--tls and --ca need --host.');
  const signal = context.stopSignal();
  const reports = [options.junit ?? [], options.html ?? []].flat();
  const runOnce = async (watched?: WatchedFiles): Promise<boolean> => {
    // Each path must hold a flow, so that a mistyped one cannot go unnoticed.
    const named = paths.flatMap((path) => findFlowFiles([path]));
    const { installation } = await loadSite(command, context, applicationsOfFlows(named));
    const { applications } = installation;
    const searched = paths.length > 0 ? paths : applications.map(({ folder }) => shortened(folder, context.cwd));
    const cases = runnableCases(casesIn(searched, options.filter), applications, context);
    const flowFiles = [...new Set(cases.flatMap(({ flow }) => flow.files))];
    checkReportFiles(reports, flowFiles);
    watched?.add([...paths, ...flowFiles, ...applications.flatMap(({ sourceFolders }) => sourceFolders)]);
    const goldens = new Goldens(goldenPolicyOf(options, context));
    const allPassed = await runCases(cases, { installation, options, goldens, signal }, context);
    watched?.accept([...reports, ...goldens.written]);
    return allPassed;
  };
  if (options.watch) await watch(runOnce, signal, context);
  else if (!(await runOnce())) context.fail(EXIT_FAILED);
}

function shortened(folder: string, cwd: string): string {
  return isAbsolute(folder) && folder.startsWith(cwd) ? relative(cwd, folder) || '.' : folder;
}

function casesIn(paths: readonly string[], filter = ''): TestCase[] {
  const all = findFlowFiles(paths).flatMap(casesOf);
  const cases = all.filter(({ name }) => name.toLowerCase().includes(filter.toLowerCase()));
  if (cases.length === 0) throw new UserError(`No flow has ${filter} in its name.`);
  return cases;
}

/** Without GnuCOBOL, a COBOL sample's flows are skipped, unless they are all there is or this is CI. */
function runnableCases(cases: TestCase[], applications: readonly Application[], context: CliContext): TestCase[] {
  const cobol = applications.filter((each) => each.isInPackage && [...each.programFiles.values()].some(isCobolFile));
  const kept = cases.filter(({ flow }) => !cobol.some(({ folder }) => isInside(folder, flow.files[0] ?? '')));
  if (context.env.CI || kept.length === 0 || kept.length === cases.length || hasCobc()) return cases;
  context.stderr.write(`Skipped ${cases.length - kept.length} flows of the COBOL sample. ${COBC_MISSING}.\n`);
  return kept;
}

async function runCases(cases: readonly TestCase[], run: TestRun, context: CliContext): Promise<boolean> {
  const { installation, options, goldens, signal } = run;
  const coverage = options.coverage ? new Coverage(installation) : undefined;
  const driverOptions = driverOptionsOf(options);
  const remote = options.host && { ...driverOptions, ...remoteHostOf(options.host, options) };
  const runtime = new Runtimes(installation.applications, context.cache);
  const openDriver = async (): Promise<Driver> => {
    const driver = remote ? remoteDriver(remote) : await localDriver({ installation, runtime, tryFlow }, driverOptions);
    coverage?.follow(driver);
    return driver;
  };
  const settings = { openDriver, goldens, signal, env: context.env, keepScreenshots: options.html !== undefined };
  const printer = new ResultPrinter(context, cases.length);
  const { results } = printer;
  try {
    for (const testCase of cases) {
      printer.starting(testCase);
      const result = await runCase(testCase, settings);
      if (signal.aborted) break;
      printer.finished(result);
    }
  } finally {
    await printer.close();
    await runtime.close();
  }

  const counts = coverage?.counts() ?? [];
  const left = cases.length - results.length;
  const notes = [...counts.flatMap(coverageLines), ...Array.from(goldens.written, (file) => `Wrote ${file}`)];
  print(context, '', ...notes, ...(left > 0 ? [`Stopped with ${left} not run.`] : []), summaryOf(results));
  if (options.junit) writeReport(options.junit, junitReport(results));
  if (options.html) writeReport(options.html, htmlReport(results, counts));
  return left === 0 && results.every(hasPassed);
}

function goldenPolicyOf({ update }: TestOptions, { env }: CliContext): GoldenPolicy {
  if (update) return 'update';
  return env.CI && env.CI !== 'false' && env.CI !== '0' ? 'check' : 'create';
}

/** On a terminal, a live line and then the results, with failures last. Elsewhere, each result as it comes. */
class ResultPrinter {
  readonly results: TestResult[] = [];
  readonly #progress: ProgressDisplay | undefined;

  constructor(
    private readonly context: CliContext,
    private readonly total: number,
  ) {
    const isLive = context.stdout.isTTY && canShowLive(context);
    this.#progress = isLive ? new ProgressDisplay(context) : undefined;
  }

  starting({ name }: TestCase): void {
    const done = this.results.length;
    const failed = this.results.filter((result) => !hasPassed(result)).length;
    const activity = `${done + 1} of ${this.total}, ${failed} failed: ${name}`;
    this.#progress?.show({ activity, segments: 0, fraction: done / this.total });
  }

  finished(result: TestResult): void {
    this.results.push(result);
    if (!this.#progress) this.#print(result);
  }

  async close(): Promise<void> {
    if (!this.#progress) return;
    await this.#progress.close();
    const failed = this.results.filter((result) => !hasPassed(result));
    for (const result of [...this.results.filter(hasPassed), ...failed]) this.#print(result);
  }

  #print(result: TestResult): void {
    const { stdout, env } = this.context;
    const isColoured = this.#progress && !env.NO_COLOR;
    const colour = hasPassed(result) ? GREEN : RED;
    const line = resultLine(result).replace(/^\w+/, (word) => (isColoured ? colour + word + PLAIN : word));
    stdout.write(hasPassed(result) ? `${line}\n` : `${line}\n${explanationOf(result)}\n\n`);
  }
}

/** Called before any flow runs, since `imslab test --html flows/*.flow` would overwrite the first flow. */
function checkReportFiles(reports: readonly string[], flowFiles: readonly string[]): void {
  const read = new Set(flowFiles.map((file) => resolve(file)));
  for (const [index, report] of reports.entries()) {
    const refuse = (cause: string): never => {
      throw new UserError(`Cannot write a report to ${report}: ${cause}. Give the report a file of its own.`);
    };
    if (isFlowName(report) || read.has(resolve(report))) refuse('that is a flow, or a file that one reads');
    if (statsOf(report)?.isDirectory()) refuse('that is a folder');
    if (reports.slice(0, index).some((other) => resolve(other) === resolve(report)))
      refuse('the other report goes there');
  }
}

function writeReport(file: string, text: string): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  } catch (error) {
    throw new UserError(`Cannot write ${file}: ${messageOf(error)}`);
  }
}

/** When each file was last changed, by its absolute path. */
type Times = Map<string, number | undefined>;

/** The files and folders that runs have read. */
export class WatchedFiles {
  readonly #paths = new Set<string>();
  #seen: Times = new Map();

  /** From now on a change counts, also one that is made while a run is under way. */
  add(paths: readonly string[]): void {
    for (const path of paths) this.#paths.add(path);
    this.#seen = new Map([...timesOf(paths), ...this.#seen]);
  }

  /** What a run wrote itself must not trigger another. */
  accept(written: readonly string[]): void {
    const now = timesOf([...this.#paths]);
    for (const file of timesOf(written).keys()) if (now.has(file)) this.#seen.set(file, now.get(file));
  }

  async nextChange(signal: AbortSignal): Promise<void> {
    const before = this.#seen;
    while (isDeepStrictEqual(this.#seen, before) && !signal.aborted) {
      await pause(POLL_MS);
      this.#seen = timesOf([...this.#paths]);
    }
  }
}

function timesOf(paths: readonly string[]): Times {
  const files = findFiles(paths.filter(existsSync), () => {});
  return new Map(files.map(({ file }) => [resolve(file), statsOf(file)?.mtimeMs]));
}

/** Runs now and after every change, until the signal aborts. A UserError ends only the first run. */
async function watch(
  run: (files: WatchedFiles) => Promise<unknown>,
  signal: AbortSignal,
  { stdout, stderr }: CliContext,
): Promise<void> {
  const files = new WatchedFiles();
  await run(files);
  while (!signal.aborted) {
    stdout.write('\nWatching for changes. Ctrl-C ends it.\n\n');
    await files.nextChange(signal);
    if (signal.aborted) return;
    await run(files).catch((error: unknown) => {
      if (!(error instanceof UserError)) throw error;
      for (const line of error.message.split('\n')) stderr.write(`${printable(line)}\n`);
    });
  }
}
