// The results of a test run as plain text, and as JUnit XML.

import { escaped, printable } from '../../../base/text/index.ts';
import { drawScreenshot } from '../../screen/index.ts';
import type { FlowStep } from '../language/step.ts';
import { faultsOf, hasPassed, type TestResult } from '../suite.ts';

const JOURNAL_HEADING = 'Messages and calls of the last step that sent:';

const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`.trimEnd());

export function resultLine(result: TestResult): string {
  return printable(`${hasPassed(result) ? 'pass' : 'FAIL'}  ${result.name} (${Math.round(result.milliseconds)} ms)`);
}

export const stepText = ({ source }: FlowStep): string => source.trim().replaceAll('\t', ' ');

/** The place and the step as written, then the includes that led there. */
export function stepLines(step: FlowStep): string[] {
  const includes = step.via.map(({ file, line }) => `  included from ${file}:${line}`);
  return [`${step.at.file}:${step.at.line}: ${stepText(step)}`, ...includes];
}

/** Why a flow did not pass. Safe to show. */
export function explanationOf({ flow, failure }: Pick<TestResult, 'flow' | 'failure'>): string {
  if (!failure) return faultsOf(flow);
  const { step, reason, screenshot, journal } = failure;
  const lines = [...stepLines(step), ...indented(reason.split('\n'))];
  if (screenshot) lines.push('', ...drawScreenshot(screenshot));
  if (journal.length > 0) lines.push('', ...indented([JOURNAL_HEADING, ...indented(journal)]));
  return lines.map((line) => printable(line)).join('\n');
}

export function summaryOf(results: readonly TestResult[]): string {
  const passed = results.filter(hasPassed).length;
  return `${passed} passed, ${results.length - passed} failed`;
}

const seconds = (milliseconds: number): string => (milliseconds / 1000).toFixed(3);

/** A flow that fails is a `failure`, and one that cannot be read is an `error`. */
export function junitReport(results: readonly TestResult[]): string {
  const failures = results.filter(({ failure }) => failure).length;
  const errors = results.filter(({ flow }) => flow.faults.length > 0).length;
  const time = seconds(results.reduce((sum, { milliseconds }) => sum + milliseconds, 0));
  const totals = `name="imslab" tests="${results.length}" failures="${failures}" errors="${errors}" time="${time}"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${totals}>`,
    `  <testsuite ${totals}>`,
    ...results.map(testCase),
    '  </testsuite>',
    '</testsuites>\n',
  ].join('\n');
}

function testCase(result: TestResult): string {
  const { name, flow, failure, milliseconds } = result;
  const file = escaped(flow.file);
  const attributes = `name="${escaped(name)}" classname="${file}" file="${file}" time="${seconds(milliseconds)}"`;
  if (hasPassed(result)) return `    <testcase ${attributes}/>`;
  const tag = failure ? 'failure' : 'error';
  const message = (failure?.reason ?? flow.faults[0]?.message ?? '').replace(/\s*\n\s*/g, ' ');
  const body = `<${tag} message="${escaped(message)}">${escaped(explanationOf(result))}</${tag}>`;
  return `    <testcase ${attributes}>\n      ${body}\n    </testcase>`;
}
