import { printable } from '../../../base/text/text.ts';
import { drawPicture } from '../../driver/picture.ts';
import type { Failure } from '../flow-run.ts';
import type { Step } from '../language/step.ts';
import { faultsOf, hasPassed, type Result } from '../suite.ts';

const JOURNAL_HEADING = 'Messages and calls of the last step that sent:';

const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`.trimEnd());

export function resultLine(result: Result): string {
  return printable(`${hasPassed(result) ? 'pass' : 'FAIL'}  ${result.name} (${Math.round(result.milliseconds)} ms)`);
}

export const stepText = ({ source }: Step): string => source.trim().replaceAll('\t', ' ');

/** The place and the step as written, then the includes that led there. */
export function stepLines(step: Step): string[] {
  const includes = step.via.map(({ file, line }) => `  included from ${file}:${line}`);
  return [`${step.at.file}:${step.at.line}: ${stepText(step)}`, ...includes];
}

function failureLines({ step, reason, picture, journal }: Failure): string[] {
  const lines = [...stepLines(step), ...indented(reason.split('\n'))];
  if (picture) lines.push('', ...drawPicture(picture));
  if (journal.length > 0) lines.push('', ...indented([JOURNAL_HEADING, ...indented(journal)]));
  return lines;
}

/** Why a flow did not pass. Safe to show. */
export function explanationOf({ flow, failure }: Pick<Result, 'flow' | 'failure'>): string {
  if (!failure) return faultsOf(flow);
  const lines = failureLines(failure).map((line) => printable(line));
  return lines.join('\n');
}

export function summaryOf(results: readonly Result[]): string {
  const passed = results.filter(hasPassed).length;
  return `${passed} passed, ${results.length - passed} failed`;
}
