import * as v from 'valibot';
import type { Profile } from '../panels/profile.ts';

const ENTRY = 'tutor';
const Count = v.pipe(v.number(), v.integer(), v.minValue(0));
const StandingSchema = v.object({
  /** The index of the page reached, while the lesson is unfinished. */
  page: v.optional(Count),
  /** The indexes of the pages whose tasks were skipped. */
  skipped: v.optional(v.array(Count), []),
  isFinished: v.optional(v.boolean(), false),
});
const ProgressSchema = v.record(v.string(), StandingSchema);

export type Standing = v.InferOutput<typeof StandingSchema>;

/** How far a learner has come, by the lesson's id. It is an entry of the learner's profile. */
export function progressOf(profile: Profile): Map<string, Standing> {
  return new Map(Object.entries(profile.get(ENTRY, ProgressSchema) ?? {}));
}

export function saveStanding(profile: Profile, lesson: string, standing: Standing): void {
  profile.set(ENTRY, Object.fromEntries(progressOf(profile).set(lesson, standing)));
}
