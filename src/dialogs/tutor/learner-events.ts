// Turns what a learner's terminals cause in the system into the events that a lesson's checks test.

import { codePageNamed } from '../../base/codec/index.ts';
import { NAME_BYTES } from '../../db/dli/index.ts';
import { type CallEvent, type EventOf, MESSAGE_PATH, type MessagePathEvent } from '../../dc/events/index.ts';
import { linesOf } from '../../dc/mfs/index.ts';
import type { OnlineSystem } from '../../programs/regions/index.ts';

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

type Traced = MessagePathEvent | EventOf<'command'>;

/** Reports what the learner's terminals cause in the system. Returns the function that stops the reports. */
export function observeLearner(
  { scheduler, control }: OnlineSystem,
  isLearnerTerminal: (lterm: string) => boolean,
  listener: (event: LearnerEvent) => void,
): () => void {
  const ltermOf = (traced: Traced): string => {
    if ('lterm' in traced) return traced.lterm;
    if (!('region' in traced)) return traced.cause.lterm;
    // The workbench's region has its terminal's name.
    return traced.cause?.lterm ?? scheduler.regions.get(traced.region)?.jobName ?? '';
  };
  const stopEvents = control.events.listen([...MESSAGE_PATH, 'command'], (traced) => {
    if (isLearnerTerminal(ltermOf(traced))) listener(learnerEventOf(traced));
  });
  const stopConsole = control.console.listen((text) => listener({ kind: 'console', text }));
  return () => {
    stopEvents();
    stopConsole();
  };
}

function learnerEventOf(traced: Traced): LearnerEvent {
  if (traced.kind === 'command') {
    return { kind: traced.accepted ? 'command' : 'refused', verb: traced.verb ?? '', reply: traced.reply.join('\n') };
  }
  if (traced.kind === 'call' && traced.dbd) return callOf(traced, traced.dbd);
  if (traced.kind === 'output')
    return { kind: 'reply', text: linesOf({ ...traced, codePage: codePageNamed(traced.codePage) }).join('\n') };
  return traced.kind === 'abend' ? { kind: 'abend', text: traced.code } : { kind: 'other' };
}

function callOf(call: CallEvent, dbd: string): LearnerCall {
  const codePage = codePageNamed(call.codePage);
  const ssas = call.extra.map((ssa) => codePage.decode(ssa));
  const segment = ssas.at(-1)?.slice(0, NAME_BYTES) ?? call.segment;
  const [key, ssa] = [codePage.decode(call.key).replaceAll(' ', ''), ssas.join('').replaceAll(' ', '')];
  const data = call.ioArea ? codePage.decode(call.ioArea) : '';
  return { kind: 'call', func: call.func, segment, status: call.status.trim(), psb: call.program, dbd, key, ssa, data };
}
