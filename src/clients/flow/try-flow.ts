// Runs flows that are not in a file: a learner's in the tutor, and one that has just been recorded.

import type { Model } from '../../dc/terminal/index.ts';
import type { FlowOutcome } from '../../dialogs/tutor/index.ts';
import type { Installation } from '../../system/application/index.ts';
import { type DriverOptions, localDriver } from '../driver/index.ts';
import { rowTexts } from '../screen/index.ts';
import type { FlowFailure } from './flow-run.ts';
import { type Flow, parseFlow } from './language/read-flow.ts';
import { hasPassed, runCase, type TestResult } from './suite.ts';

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
