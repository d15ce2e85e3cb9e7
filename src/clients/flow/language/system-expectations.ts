import type { DliCall, Match } from '../../driver/api.ts';
import { StepFailure } from '../../driver/failure.ts';
import { abendText } from '../../driver/journal.ts';
import { contains } from '../../driver/match.ts';
import { quoted } from '../../driver/notation.ts';
import type { FlowRun } from '../flow-run.ts';
import { requireCallNames } from './call-names.ts';
import { count, many, match, name, optional, setting } from './parameters.ts';
import { EXPECT_SEGMENT } from './segment-expectation.ts';
import { expectation, type Verb, verb } from './verb.ts';

type SoughtCall = [func: string, segment: string | undefined, status: string | undefined];

export const EXPECT_ABEND = verb(
  'expect abend',
  [many(name('CODE', /^(?:U\d{4}|S[\dA-F]{3})$/i, 'like U0778 or S0C7'))],
  'The step just before ended in these abends and no other. It has no `not`.',
  expectAbends,
);

export const SYSTEM_EXPECTATIONS: readonly Verb[] = [
  ...expectation('output', [match], 'The reply to a `command`, or what programs printed, holds it.', expectOutput),
  ...EXPECT_SEGMENT,
  ...expectation(
    'call',
    [name('FUNCTION'), optional(name('SEGMENT')), setting('status', 'CODE')],
    'A program made such a call. `status=""` is success.',
    expectCall,
  ),
  ...expectation('calls', [count], 'Programs made this many database calls.', expectCallCount),
  EXPECT_ABEND,
];

function expectOutput(run: FlowRun, wanted: boolean, sought: Match): void {
  const output = run.driver.requireLocal("A step's output").journal.output.join('\n');
  if (contains(output, sought) === wanted) return;
  throw new StepFailure(`The output ${wanted ? 'does not hold' : 'should not hold'} ${quoted(sought)}.`);
}

function expectCall(run: FlowRun, wanted: boolean, ...sought: SoughtCall): void {
  const [func, segment, status] = sought.map((word) => word?.trim().toUpperCase());
  const fits = (call: DliCall): boolean =>
    call.function === func &&
    (segment === undefined || call.segment === segment) &&
    (status === undefined || call.status === status);
  if (!wanted) requireCallNames(run, func, segment);
  if (run.driver.calls.some(fits) === wanted) return;
  const forSegment = segment ? ` for ${segment}` : '';
  const withStatus = status === undefined ? '' : ` with status ${quoted(status)}`;
  const call = `${func} call${forSegment}${withStatus}`;
  throw new StepFailure(wanted ? `No program made a ${call}.` : `A program made a ${call}, and should not have.`);
}

function expectCallCount(run: FlowRun, wanted: boolean, sought: number): void {
  const made = run.driver.calls.filter(({ database }) => database).length;
  const holds = made === sought;
  if (holds === wanted) return;
  throw new StepFailure(`The count of database calls is ${made}, ${wanted ? `not ${sought}` : 'and should not be'}.`);
}

function expectAbends(run: FlowRun, written: readonly string[]): void {
  const { abends, faults } = run.driver.requireLocal("An abend's code").journal;
  const codes = written.map((code) => code.toUpperCase());
  const other = faults.find(({ code }) => !codes.includes(code));
  if (other) throw new StepFailure(abendText(other));
  const missing = codes.find((code) => !abends.some((abend) => abend.code === code));
  if (missing) throw new StepFailure(`No program abended with ${missing}.`);
}
