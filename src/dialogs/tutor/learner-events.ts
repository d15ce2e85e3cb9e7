// Turns what a learner's terminals cause in the system into the events that a lesson's checks test.

import { linesOf } from '../../dc/mfs/default-formats.ts';
import type { CallEvent, Site, TraceEvent } from '../../dc/tm/events.ts';
import type { Operator } from '../../operations/operator/operator.ts';

const NAME_LENGTH = 8;

interface LearnerCall {
  readonly kind: 'call';
  readonly func: string;
  /** The segment that the last SSA names, or else the one that was found. */
  readonly segment: string;
  readonly status: string;
  readonly psb: string;
  readonly dbd: string;
  /** The concatenated key, and all the SSAs. Both are without blanks. */
  readonly key: string;
  readonly ssa: string;
  readonly data: string;
}

/** Something that the learner did or caused, as a check sees it. */
export type LearnerEvent =
  | LearnerCall
  | { readonly kind: 'key'; readonly name: string; readonly typed: string }
  | { readonly kind: 'command' | 'refused'; readonly verb: string; readonly reply: string }
  | { readonly kind: 'flow'; readonly hasPassed: boolean; readonly text: string }
  | { readonly kind: 'reply' | 'shown' | 'console' | 'answer' | 'abend'; readonly text: string }
  /** No check looks for it, but the system's state may have changed. */
  | { readonly kind: 'other' };

/** Reports what the learner's terminals cause in the system. Returns the function that stops the reports. */
export function observeLearner(
  { tm, answers }: Operator,
  isLearnerTerminal: (lterm: string) => boolean,
  listener: (event: LearnerEvent) => void,
): () => void {
  // The workbench's region has its terminal's name.
  const ltermOf = ({ cause, region }: Site): string => cause?.lterm ?? tm.scheduler.regions.get(region)?.jobName ?? '';
  const stops = [
    tm.trace.listen((traced) => {
      const lterm = 'lterm' in traced ? traced.lterm : 'region' in traced ? ltermOf(traced) : traced.cause.lterm;
      if (isLearnerTerminal(lterm)) listener(learnerEventOf(traced));
    }),
    answers.listen(({ lterm, verb, reply: { accepted, lines } }) => {
      if (isLearnerTerminal(lterm))
        listener({ kind: accepted ? 'command' : 'refused', verb: verb ?? '', reply: lines.join('\n') });
    }),
    tm.console.listen((text) => listener({ kind: 'console', text })),
  ];
  return () => {
    for (const stop of stops) stop();
  };
}

function learnerEventOf(traced: TraceEvent): LearnerEvent {
  if (traced.kind === 'call' && traced.dbd) return callOf(traced, traced.dbd);
  if (traced.kind === 'output') return { kind: 'reply', text: linesOf(traced).join('\n') };
  return traced.kind === 'abend' ? { kind: 'abend', text: traced.code } : { kind: 'other' };
}

function callOf({ func, segment, status, program, key, extra, ioArea, codePage }: CallEvent, dbd: string): LearnerCall {
  const ssas = extra.map((ssa) => codePage.decode(ssa));
  return {
    kind: 'call',
    func,
    segment: ssas.at(-1)?.slice(0, NAME_LENGTH) ?? segment,
    status: status.trim(),
    psb: program,
    dbd,
    key: codePage.decode(key).replaceAll(' ', ''),
    ssa: ssas.join('').replaceAll(' ', ''),
    data: ioArea ? codePage.decode(ioArea) : '',
  };
}
