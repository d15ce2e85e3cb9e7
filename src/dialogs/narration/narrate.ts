// Turns a recorded interaction into the steps that the trace lists.

import { counted } from '../../base/text/index.ts';
import type { RegionEvent } from '../../dc/events/index.ts';
import { INTERACTION_LIMITS, type Interaction, recorded, type TraceEvent, type TraceRecorder } from '../trace/index.ts';
import { callStep, failedCallStep, heldStep, isUpdate } from './call-steps.ts';
import type { UnitCounts } from './program-steps.ts';
import { abendStep, deadlockStep, delayStep, lockStep, queueStep, regionStep, syncStep } from './program-steps.ts';
import { Redactor } from './redaction.ts';
import { explainedBy, type NarrationContext, type TraceStep } from './step.ts';
import * as terminal from './terminal-steps.ts';

/** A call that is made this many times counts as part of a loop. */
const REPEATS = 3;
const MIN_FOLDED_CALLS = 4;

/** The steps of an interaction, with loops folded and dark fields hidden. A call paused by step mode comes last. */
export function narrate(interaction: Interaction, { stepper, secrets }: TraceRecorder): TraceStep[] {
  const context = { ...interaction.start, redactor: new Redactor(interaction, secrets) };
  const steps = new Narrator(context).stepsOf(interaction);
  const held = stepper.heldFor(context.lterm);
  return [
    terminal.keyStep(context),
    ...(context.key.isForDialog ? [terminal.dialogStep(undefined)] : []),
    ...foldRuns(steps),
    ...(held && held.cause.inputId === interaction.inputId ? [heldStep(recorded(held), context)] : []),
  ];
}

function omission(calls: number): TraceStep {
  const about =
    `The trace keeps ${INTERACTION_LIMITS.events} events for one key. ` +
    '/TRACE SET ON TRAN writes them all to the job log.';
  const sentence = 'They were made, but the trace has no room for them.';
  return { part: 'call', term: counted(calls, 'more call'), sentence, detail: explainedBy(about) };
}

interface NarratedUnit extends UnitCounts {
  /** Locks are reported during their call, and read better after it. */
  readonly lockSteps: TraceStep[];
  readonly program: string;
  /** The unit belongs to the workbench, and may have begun with an earlier key. */
  readonly isWorkbench: boolean;
}

/** Turns events into steps, in order, and keeps count of what each region's unit of work has done. */
class Narrator {
  readonly #units = new Map<number, NarratedUnit>();
  /** Calls have been left out, so the counts are too low. */
  #hasGap = false;

  constructor(private readonly context: NarrationContext) {}

  stepsOf({ events, omittedAt, omittedCalls }: Interaction): TraceStep[] {
    const steps = events.flatMap((event, i) => {
      const own = 'region' in event ? this.#inRegion(event) : [this.#outside(event, events[i - 1]?.kind === 'input')];
      if (i + 1 !== omittedAt) return own;
      this.#hasGap = true;
      return [...own, omission(omittedCalls)];
    });
    return [...steps, ...[...this.#units.values()].flatMap(({ lockSteps }) => lockSteps)];
  }

  #outside(event: Exclude<TraceEvent, RegionEvent>, followsInput: boolean): TraceStep {
    const { context } = this;
    switch (event.kind) {
      case 'input':
        return terminal.inputStep(event, context);
      case 'enqueue':
        return queueStep(event, followsInput, context);
      case 'output':
        return terminal.outputStep(event, followsInput, context);
      case 'no-message':
        return terminal.noMessageStep(event);
      case 'command':
        return terminal.commandStep(event, context);
      case 'dialog':
        return terminal.dialogStep(event.name);
      case 'delay':
        return delayStep(event, context);
    }
  }

  #inRegion(event: Extract<TraceEvent, RegionEvent>): TraceStep[] {
    const { kind, region, program } = event;
    const known = this.#units.get(region);
    if (known?.program === program && kind !== 'schedule') return this.#ofUnit(event, known);
    const unit = { program, updates: 0, locks: 0, lockSteps: [], isWorkbench: !event.cause };
    this.#units.set(region, unit);
    const start = unit.isWorkbench ? [] : [regionStep(event, kind === 'schedule', this.context)];
    return [...start, ...this.#ofUnit(event, unit)];
  }

  #ofUnit(event: Extract<TraceEvent, RegionEvent>, unit: NarratedUnit): TraceStep[] {
    const { context } = this;
    if (event.kind === 'schedule') return [];
    if (event.kind === 'lock') {
      unit.locks++;
      unit.lockSteps.push(lockStep(event, context));
      return [];
    }
    const locks = unit.lockSteps.splice(0);
    switch (event.kind) {
      case 'call':
        if (isUpdate(event)) unit.updates++;
        return [callStep(event, context), ...locks];
      case 'failed-call':
        return [failedCallStep(event, context), ...locks];
      case 'lock-wait':
        return [...locks, lockStep(event, context)];
      case 'deadlock':
        return [...locks, deadlockStep(event, context)];
      case 'abend':
        return [abendStep(event, context)];
      default: {
        const step = syncStep(event.kind, this.#hasGap || unit.isWorkbench ? undefined : unit);
        Object.assign(unit, { updates: 0, locks: 0 });
        return [...locks, step];
      }
    }
  }
}

/** Folds each run of calls that a loop made, with their locks. A call that is rare or goes wrong stays in view. */
function foldRuns(steps: readonly TraceStep[]): TraceStep[] {
  const counts = countsOf(steps.map(({ signature }) => signature));
  const runs: TraceStep[][] = [];
  let pcb: string | undefined;
  for (const step of steps) {
    const { signature, part, tone } = step;
    const isRepeated = signature !== undefined && (counts.get(signature) ?? 0) >= REPEATS;
    const own = isRepeated ? signature.split(' ', 1).join() : undefined;
    const joins = pcb !== undefined && !tone && (part === 'lock' || own === pcb);
    if (joins) runs.at(-1)?.push(step);
    else runs.push([step]);
    if (!joins) pcb = tone ? undefined : own;
  }
  return runs.flatMap((run) => (callsIn(run).length >= MIN_FOLDED_CALLS ? [foldOf(run)] : run));
}

const callsIn = (steps: readonly TraceStep[]): TraceStep[] => steps.filter(({ part }) => part === 'call');

function countsOf<T>(items: readonly T[]): Map<T, number> {
  const counts = new Map<T, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return counts;
}

function foldOf(run: readonly TraceStep[]): TraceStep {
  const calls = callsIn(run);
  const kinds = countsOf(calls.map(({ signature = '' }) => signature.replace(/^\S+ /, '').trim()));
  const locks = run.length - calls.length;
  const parts = [...kinds].map(([kind, count]) => `${count} ${kind}`);
  if (locks > 0) parts.push(counted(locks, 'lock'));
  const functions = new Set([...kinds.keys()].map((kind) => kind.split(' ', 1).join()));
  const term = `${calls.length} calls: ${[...functions].join(', ')}`;
  const sentence = `The program went round a loop: ${parts.join(', ')}.`;
  return { part: 'call', term, sentence, folded: run, detail: () => [] };
}
