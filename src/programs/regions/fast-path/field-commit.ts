import type { FieldFailure } from '../../../db/dli/fast-path/deferred-fields.ts';
import { Abend } from '../../port/call-port.ts';
import type { Scheduling } from '../scheduling.ts';
import { backOut } from '../sync-point.ts';

/** IMS has no limit, so there a verify that can never hold is an endless loop. */
const MOST_REPEATS = 1000;

const CAUSES: Readonly<Record<FieldFailure, string>> = {
  FV: 'A verify of FLD failed at the sync point',
  FA: 'A change of FLD could not be made at the sync point',
};

const fieldAbend = (failure: FieldFailure): Abend => new Abend('U0819', CAUSES[failure]);

/**
 * The first phase of a sync point: repeats the verifies of the program's FLD calls and makes their changes. If that
 * fails, all its work is backed out. After a failed verify its messages are given to it `again`; a program that has
 * none gets the failure.
 */
export async function settleFields(scheduling: Scheduling): Promise<FieldFailure | 'again' | undefined> {
  const { fields, input } = scheduling;
  const failure = await fields?.apply();
  scheduling.throwIfEnded();
  if (!failure) return undefined;

  const message = input.firstUncommitted;
  if (message) {
    message.failedVerifies = (message.failedVerifies ?? 0) + 1;
    if (failure === 'FA' || message.failedVerifies >= MOST_REPEATS) throw fieldAbend(failure);
  }
  backOut(scheduling);
  input.rewind();
  return message ? 'again' : failure;
}

/** For a sync point that has no status code to give. Resolves with false if the messages are to be given again. */
export async function settleFieldsOrAbend(scheduling: Scheduling): Promise<boolean> {
  const outcome = await settleFields(scheduling);
  if (outcome && outcome !== 'again') throw fieldAbend(outcome);
  return outcome === undefined;
}
