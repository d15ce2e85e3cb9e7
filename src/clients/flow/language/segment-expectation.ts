import { lookUp } from '../../../dc/tm/stored-segments.ts';
import type { Match, SegmentPath, StoredSegment } from '../../driver/api.ts';
import { StepFailure } from '../../driver/failure.ts';
import { contains, isValue } from '../../driver/match.ts';
import { quoted } from '../../driver/notation.ts';
import type { FlowRun } from '../flow-run.ts';
import type { Arguments } from './arguments.ts';
import { many, matchOf, name, type Parameter } from './parameters.ts';
import { expectation } from './verb.ts';

/** With no field, the match is looked for in the whole segment. */
interface Content {
  readonly field: string | undefined;
  readonly match: Match;
}

const MAX_LISTED = 10;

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

export const EXPECT_SEGMENT = expectation(
  'segment',
  [name('DBD'), path, contents],
  'The database has such a segment.',
  expectSegment,
);

async function expectSegment(
  run: FlowRun,
  wanted: boolean,
  dbd: string,
  at: SegmentPath,
  held: readonly Content[],
): Promise<void> {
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
