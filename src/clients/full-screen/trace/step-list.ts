import { narrate } from '../../../dialogs/trace/narrate.ts';
import type { StoryRecorder } from '../../../dialogs/trace/recorder.ts';
import type { Step } from '../../../dialogs/trace/step.ts';
import type { Story } from '../../../dialogs/trace/story.ts';

export interface StepRow {
  readonly step: Step;
  /** Its place among the story's steps, or that of the fold that it is in. */
  readonly place: number;
  readonly isInFold: boolean;
  readonly isUnfolded: boolean;
}

/** One story as a list to move about in. */
export class StepList {
  readonly story: Story;
  /** The first row in view. */
  top = 0;
  readonly #recorder: StoryRecorder;
  readonly #unfolded = new Set<number>();
  #steps: readonly Step[] = [];
  #rows: readonly StepRow[] = [];
  #told: { readonly version: number; readonly held: unknown } | undefined;
  #selected = 0;

  constructor(story: Story, recorder: StoryRecorder) {
    this.story = story;
    this.#recorder = recorder;
  }

  get rows(): readonly StepRow[] {
    return this.#rows;
  }

  get selected(): number {
    return this.#selected;
  }

  get current(): StepRow | undefined {
    return this.#rows[this.#selected];
  }

  /** Catches up with the story. In step mode the selection follows the program. */
  refresh(): void {
    const { version, opening, inputId } = this.story;
    const call = this.#recorder.tm.stepper.heldFor(opening.lterm);
    const held = call?.cause.inputId === inputId ? call : undefined;
    const before = this.#told;
    if (before?.version === version && before.held === held) return;
    const follows = held || (before && this.#rows.length > 1 && this.#selected === this.#rows.length - 1);
    this.#told = { version, held };
    this.#steps = narrate(this.story, this.#recorder);
    this.#list();
    this.select(follows ? this.#rows.length : this.#selected);
  }

  select(index: number): void {
    this.#selected = Math.max(Math.min(index, this.#rows.length - 1), 0);
  }

  /** False if the selected row is no fold. */
  toggleFold(): boolean {
    const row = this.current;
    if (!row?.step.folded) return false;
    if (!this.#unfolded.delete(row.place)) this.#unfolded.add(row.place);
    this.#list();
    return true;
  }

  /** Goes to the neighbouring step that can be opened, into a fold if need be. */
  stepBy(direction: 1 | -1): void {
    const all = this.#steps.flatMap((step, place) => (step.folded ?? [step]).map((each) => ({ step: each, place })));
    const next = all[all.findIndex(({ step }) => step === this.current?.step) + direction];
    if (!next) return;
    this.#unfolded.add(next.place);
    this.#list();
    this.select(this.#rows.findIndex(({ step }) => step === next.step));
  }

  #list(): void {
    this.#rows = this.#steps.flatMap((step, place) => {
      const isUnfolded = this.#unfolded.has(place);
      const inner = isUnfolded ? (step.folded ?? []) : [];
      return [
        { step, place, isInFold: false, isUnfolded },
        ...inner.map((each) => ({ step: each, place, isInFold: true, isUnfolded: false })),
      ];
    });
  }
}
