import { counted } from '../../base/text/text.ts';
import type { RegionEvent } from '../../dc/events/events.ts';
import { Censor } from './dark/censor.ts';
import { foldRuns } from './fold.ts';
import type { StoryRecorder } from './recorder.ts';
import { explanation, type Step } from './step.ts';
import { callStep, failedCallStep, heldStep, isUpdate } from './steps/call-step.ts';
import type { Context } from './steps/context.ts';
import { deadlockStep, lockStep } from './steps/lock-steps.ts';
import { abendStep, delayStep, queueStep, regionStep, syncStep, type UnitTally } from './steps/program-steps.ts';
import * as terminal from './steps/terminal-steps.ts';
import { recorded, STORY_LIMITS, type Story, type StoryEvent } from './story.ts';

/** A story as steps to read, with loops folded and dark fields hidden. Last comes the call that step mode holds. */
export function narrate(story: Story, { stepper, secrets }: StoryRecorder): Step[] {
  const context = { ...story.opening, censor: new Censor(story, secrets) };
  const narrator = new Narrator(context);
  for (const [i, event] of story.events.entries()) {
    narrator.tell(event, story.events[i - 1]);
    if (i + 1 === story.omittedAt) narrator.omit(story.omittedCalls);
  }
  const held = stepper.heldFor(context.lterm);
  return [
    terminal.keyStep(context),
    ...(context.key.isForDialog ? [terminal.dialogStep(undefined)] : []),
    ...foldRuns(narrator.end()),
    ...(held && held.cause.inputId === story.inputId ? [heldStep(recorded(held), context)] : []),
  ];
}

function omission(calls: number): Step {
  const about =
    `The trace keeps ${STORY_LIMITS.events} events for one key. /TRACE SET ON TRAN ` +
    `writes them all to the job log.`;
  const sentence = 'They were made, but the trace has no room for them.';
  return { part: 'call', term: counted(calls, 'more call'), sentence, detail: () => [explanation(about)] };
}

interface Unit extends UnitTally {
  /** Locks are reported during their call, and read better after it. */
  readonly lockSteps: Step[];
  readonly program: string;
  /** It is the workbench's, and may have begun with an earlier key. */
  readonly isByHand: boolean;
}

/** Turns events into steps, in order, and keeps count of what each region's unit of work has done. */
class Narrator {
  readonly #context: Context;
  readonly #steps: Step[] = [];
  readonly #units = new Map<number, Unit>();
  /** Calls have been left out, so the counts are short. */
  #hasGap = false;

  constructor(context: Context) {
    this.#context = context;
  }

  tell(event: StoryEvent, previous: StoryEvent | undefined): void {
    const steps = 'region' in event ? this.#inRegion(event) : [this.#outside(event, previous?.kind === 'input')];
    this.#steps.push(...steps);
  }

  omit(calls: number): void {
    this.#steps.push(omission(calls));
    this.#hasGap = true;
  }

  end(): Step[] {
    return [...this.#steps, ...[...this.#units.values()].flatMap(({ lockSteps }) => lockSteps)];
  }

  #outside(event: Exclude<StoryEvent, RegionEvent>, followsInput: boolean): Step {
    const context = this.#context;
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
        return terminal.commandStep(event.text, event.accepted, context);
      case 'dialog':
        return terminal.dialogStep(event.name);
      case 'delay':
        return delayStep(event, context);
    }
  }

  #inRegion(event: Extract<StoryEvent, RegionEvent>): Step[] {
    const { kind, region, program } = event;
    const known = this.#units.get(region);
    if (known?.program === program && kind !== 'schedule') return this.#ofUnit(event, known);
    const unit = { program, updates: 0, locks: 0, lockSteps: [], isByHand: !event.cause };
    this.#units.set(region, unit);
    const start = unit.isByHand ? [] : [regionStep(event, kind === 'schedule', this.#context)];
    return [...start, ...this.#ofUnit(event, unit)];
  }

  #ofUnit(event: Extract<StoryEvent, RegionEvent>, unit: Unit): Step[] {
    const context = this.#context;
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
        const step = syncStep(event.kind, this.#hasGap || unit.isByHand ? undefined : unit);
        Object.assign(unit, { updates: 0, locks: 0 });
        return [...locks, step];
      }
    }
  }
}
