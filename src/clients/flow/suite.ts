// Finds and runs flows: those in files, and those that are only text.

import { formatDiagnostic, unreadable } from '../../base/cards/index.ts';
import { UserError } from '../../base/errors/index.ts';
import { findFiles } from '../../base/files/index.ts';
import type { Model } from '../../dc/terminal/index.ts';
import type { FlowOutcome } from '../../dialogs/tutor/index.ts';
import type { Installation } from '../../system/application/index.ts';
import { type Driver, type DriverOptions, localDriver } from '../driver/index.ts';
import { rowTexts, type Screenshot, screenshotOf } from '../screen/index.ts';
import { type FlowFailure, FlowRun, type RunSettings } from './flow-run.ts';
import { type Flow, parseFlow, readFlow } from './language/read-flow.ts';
import type { FlowStep } from './language/step.ts';

/** One run of a flow: there is one for each row of its table. */
export interface TestCase {
  readonly name: string;
  readonly flow: Flow;
  readonly values?: ReadonlyMap<string, string> | undefined;
}

/** A step that passed, with the screen that it left. */
interface StepScreenshot {
  readonly step: FlowStep;
  readonly screenshot: Screenshot | undefined;
}

export interface TestResult extends TestCase {
  readonly milliseconds: number;
  /** Empty unless screenshots were asked for. */
  readonly screenshots: readonly StepScreenshot[];
  readonly failure: FlowFailure | undefined;
}

interface CaseSettings extends Omit<RunSettings, 'values'> {
  /** Gives a fresh system, or new connections to a host. */
  openDriver(): Promise<Driver>;
  /** Aborting stops the driver, which fails the step in progress. */
  readonly signal?: AbortSignal | undefined;
  readonly keepScreenshots?: boolean | undefined;
}

export const isFlowName = (file: string): boolean => /\.flow$/i.test(file);

export const hasPassed = ({ flow, failure }: TestResult): boolean => flow.faults.length === 0 && !failure;

export const faultsOf = ({ faults }: Flow): string => faults.map(formatDiagnostic).join('\n');

/** A file given by name counts as a flow whatever its extension. Throws a `UserError` if there are none. */
export function findFlowFiles(paths: readonly string[]): string[] {
  const found = findFiles(paths, (path, thrown) => {
    throw unreadable(path, thrown);
  });
  const files = found.filter(({ file, named }) => named || isFlowName(file)).map(({ file }) => file);
  if (files.length > 0) return files;
  throw new UserError(`There are no flows in ${paths.join(', ')}. A flow's name ends in .flow.`);
}

export function casesOf(file: string): TestCase[] {
  const flow = readFlow(file);
  if (!flow.rows || flow.faults.length > 0) return [{ name: file, flow }];
  return flow.rows.map((values, index) => {
    const [firstCell = ''] = values.values();
    return { name: `${file} [row ${index + 1}: ${firstCell}]`, flow, values };
  });
}

export async function runCase(testCase: TestCase, settings: CaseSettings): Promise<TestResult> {
  const { flow, values } = testCase;
  if (flow.faults.length > 0) return { ...testCase, milliseconds: 0, screenshots: [], failure: undefined };
  const start = performance.now();
  const driver = await settings.openDriver();
  const run = new FlowRun(driver, flow.steps, { ...settings, values });
  const screenshots: StepScreenshot[] = [];
  const keep = (step: FlowStep): unknown =>
    screenshots.push({ step, screenshot: run.current && screenshotOf(run.current.terminal) });
  const stop = (): Promise<void> => driver.stop();
  settings.signal?.addEventListener('abort', stop);
  const failure = await run.finish(settings.keepScreenshots ? keep : undefined).finally(stop);
  settings.signal?.removeEventListener('abort', stop);
  return { ...testCase, milliseconds: performance.now() - start, screenshots, failure };
}

// Runs flows that are not in a file: a learner's in the tutor, and one that has just been recorded.

/** Runs a learner's flow. The report is short: the line, the cause and the screen's text. */
export async function tryFlow(text: string, installation: Installation): Promise<FlowOutcome> {
  const result = await runOnFreshSystem(parseFlow(text, 'pad'), installation);
  const faults = result.flow.faults.map(({ at, message, remedy = '' }) => `Line ${at.line}: ${message} ${remedy}`);
  const lines = result.failure ? shortFailureLines(result.failure) : faults;
  return { hasPassed: hasPassed(result), report: lines.join('\n') };
}

/** Runs a recorded flow. Undefined if it passes. */
export async function failingLine(text: string, installation: Installation, model: Model): Promise<number | undefined> {
  const { flow, failure } = await runOnFreshSystem(parseFlow(text, 'recording'), installation, { model });
  return (flow.faults[0] ?? failure?.step)?.at.line;
}

function runOnFreshSystem(flow: Flow, installation: Installation, options?: DriverOptions): Promise<TestResult> {
  return runCase({ name: flow.file, flow }, { openDriver: () => localDriver({ installation, tryFlow }, options) });
}

function shortFailureLines({ step, reason, screenshot }: FlowFailure): string[] {
  const rows = screenshot ? rowTexts(screenshot).map((row) => row.trim()) : [];
  const filled = rows.filter(Boolean);
  return [`Line ${step.at.line}: ${reason}`, ...(filled.length > 0 ? ['The screen showed:', ...filled] : [])];
}
