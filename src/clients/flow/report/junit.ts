import { escaped } from '../../../base/text/text.ts';
import { hasPassed, type Result } from '../suite.ts';
import { explanationOf } from './text.ts';

const seconds = (milliseconds: number): string => (milliseconds / 1000).toFixed(3);

/** A flow that fails is a `failure`, and one that cannot be read is an `error`. */
export function junitReport(results: readonly Result[]): string {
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

function testCase(result: Result): string {
  const { name, flow, failure, milliseconds } = result;
  const file = escaped(flow.file);
  const attributes = `name="${escaped(name)}" classname="${file}" file="${file}" time="${seconds(milliseconds)}"`;
  if (hasPassed(result)) return `    <testcase ${attributes}/>`;
  const tag = failure ? 'failure' : 'error';
  const message = (failure?.reason ?? flow.faults[0]?.message ?? '').replace(/\s*\n\s*/g, ' ');
  const body = `<${tag} message="${escaped(message)}">${escaped(explanationOf(result))}</${tag}>`;
  return `    <testcase ${attributes}>\n      ${body}\n    </testcase>`;
}
