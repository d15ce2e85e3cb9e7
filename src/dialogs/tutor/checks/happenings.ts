import { linesOf } from '../../../dc/mfs/default-formats.ts';
import type { CallEvent, Site, TraceEvent } from '../../../dc/tm/events.ts';
import type { Operator } from '../../../operations/operator/operator.ts';

const NAME_LENGTH = 8;

export interface Call {
  readonly kind: 'call';
  readonly func: string;
  /** That of the last SSA, or else the one that was found. */
  readonly segment: string;
  readonly status: string;
  readonly psb: string;
  readonly dbd: string;
  /** The concatenated key, and all the SSAs. Both are without blanks. */
  readonly key: string;
  readonly ssa: string;
  readonly data: string;
}

/** Something that the learner did or brought about, as a check sees it. */
export type Happening =
  | Call
  | { readonly kind: 'key'; readonly name: string; readonly typed: string }
  | { readonly kind: 'command' | 'refused'; readonly verb: string; readonly reply: string }
  | { readonly kind: 'flow'; readonly hasPassed: boolean; readonly text: string }
  | { readonly kind: 'reply' | 'shown' | 'console' | 'answer' | 'abend'; readonly text: string }
  /** No check looks for it, but the system's state may have changed. */
  | { readonly kind: 'other' };

/** Tells of what the learner's terminals cause in the system. Returns the function that stops it. */
export function overhear(
  { tm, answers }: Operator,
  isLearners: (lterm: string) => boolean,
  tell: (happening: Happening) => void,
): () => void {
  // The workbench's region has its terminal's name.
  const ltermOf = ({ cause, region }: Site): string => cause?.lterm ?? tm.scheduler.regions.get(region)?.jobName ?? '';
  const stops = [
    tm.trace.listen((event) => {
      const lterm = 'lterm' in event ? event.lterm : 'region' in event ? ltermOf(event) : event.cause.lterm;
      if (isLearners(lterm)) tell(happeningOf(event));
    }),
    answers.listen(({ lterm, verb, reply: { accepted, lines } }) => {
      if (isLearners(lterm))
        tell({ kind: accepted ? 'command' : 'refused', verb: verb ?? '', reply: lines.join('\n') });
    }),
    tm.console.listen((text) => tell({ kind: 'console', text })),
  ];
  return () => {
    for (const stop of stops) stop();
  };
}

function happeningOf(event: TraceEvent): Happening {
  if (event.kind === 'call' && event.dbd) return callOf(event, event.dbd);
  if (event.kind === 'output') return { kind: 'reply', text: linesOf(event).join('\n') };
  return event.kind === 'abend' ? { kind: 'abend', text: event.code } : { kind: 'other' };
}

function callOf({ func, segment, status, program, key, extra, ioArea, codePage }: CallEvent, dbd: string): Call {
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
