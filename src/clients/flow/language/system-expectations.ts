// The `expect` verbs that look into the local system: output, segments, calls and abends.

import { lookUp } from '../../../base/errors/index.ts';
import { words } from '../../../base/text/index.ts';
import type { SegmentPath, StoredSegment } from '../../../db/fields/index.ts';
import { abendText, contains, type DliCall, isValue, requireKnownName } from '../../driver/index.ts';
import { type Match, quoted, StepFailure } from '../../screen/index.ts';
import type { FlowRun } from '../flow-run.ts';
import type { Arguments } from './tokens.ts';
import type { Parameter, Verb } from './verb.ts';
import { count, expectation, many, match, matchOf, name, optional, setting, verb } from './verb.ts';

/** With no field, the match is looked for in the whole segment. */
interface Content {
  readonly field: string | undefined;
  readonly match: Match;
}

const MAX_LISTED = 10;

const content: Parameter<Content> = {
  usage: '[NAME=]MATCH',
  read(args) {
    const argument = args.take('MATCH');
    return { field: argument.label, match: matchOf(argument, args) };
  },
};

const contents: Parameter<Content[]> = {
  usage: `[with ${content.usage}...]`,
  read(args) {
    if (!args.next) return [];
    args.take('with');
    return many(content).read(args);
  },
};

type SoughtSegment = [dbd: string, at: SegmentPath, held: Content[]];
type SoughtCall = [func: string, segment: string | undefined, status: string | undefined];

export const EXPECT_ABEND = verb(
  'expect abend',
  [many(name('CODE', /^(?:U\d{4}|S[\dA-F]{3})$/i, 'like U0778 or S0C7'))],
  'The step just before ended in these abends and no other. It has no `not`.',
  expectAbends,
);

const FUNCTIONS = words(`GU GN GNP GHU GHN GHNP ISRT REPL DLET FLD POS DEQ OPEN CLSE
  PURG CHNG SETO AUTH CMD GCMD ICMD RCMD CHKP XRST SYNC ROLB ROLL ROLS SETS SETU INIT INQY LOG STAT SNAP`);

const isAtWith = ({ next }: Arguments): boolean =>
  next?.kind === 'word' && next.label === undefined && next.value.toLowerCase() === 'with';

const path: Parameter<SegmentPath> = {
  usage: 'SEGMENT[=KEY]...',
  read(args) {
    const levels: SegmentPath[number][] = [];
    do {
      const level = args.take('SEGMENT');
      if (level.kind === 'pattern') throw args.fault(level, 'A key cannot be a pattern. Put that after the word with.');
      levels.push(level.label === undefined ? level.value : [level.label, level.value]);
    } while (args.next && !isAtWith(args));
    return levels;
  },
};

export const SYSTEM_EXPECTATIONS: readonly Verb[] = [
  ...expectation('output', [match], 'The reply to a `command`, or what programs printed, holds it.', expectOutput),
  ...expectation('segment', [name('DBD'), path, contents], 'The database has such a segment.', expectSegment),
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

async function expectSegment(run: FlowRun, wanted: boolean, ...[dbd, at, held]: SoughtSegment): Promise<void> {
  const segments = await run.driver.segments(dbd, at);
  const fitting = segments.filter((segment) => held.every((one) => holds(segment, one)));
  const isFound = fitting.length > 0;
  if (isFound === wanted) return;
  const where = at.map((level) => (typeof level === 'string' ? level : `${level[0]}=${quoted(level[1])}`)).join(' ');
  if (!wanted) throw failureListing(`${dbd} has ${where}, and should not:`, fitting);
  if (segments.length === 0) throw new StepFailure(`${dbd} has no ${where}.`);
  throw failureListing(`${dbd} has ${where}, but with other content:`, segments);
}

function holds({ fields, text }: StoredSegment, { field, match }: Content): boolean {
  if (field === undefined) return contains(text, match);
  return isValue(lookUp(new Map(Object.entries(fields)), field, 'field'), match);
}

function failureListing(reason: string, segments: readonly StoredSegment[]): StepFailure {
  const lines = segments.slice(0, MAX_LISTED).map(({ fields, text }) => {
    const values = Object.entries(fields).map(([field, value]) => `${field}=${quoted(value)}`);
    return `  ${[...values, quoted(text.trimEnd())].join(' ').replaceAll('\n', '.')}`;
  });
  return new StepFailure([reason, ...lines].join('\n'));
}

function requireCallNames(run: FlowRun, func: string | undefined, segment: string | undefined): void {
  const { libraries } = run.driver.requireLocal('The list of calls').system.installation;
  const catalogs = new Set([...libraries.databases.values()].map(({ catalog }) => catalog));
  const segments = [...catalogs].flatMap(({ dbds }) => [...dbds.values()]).flatMap((dbd) => dbd.segments);
  const segmentNames = segments.map(({ name }) => name);
  requireKnownName('DL/I call', func, FUNCTIONS);
  requireKnownName('segment', segment, segmentNames);
}
