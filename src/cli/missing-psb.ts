import { didYouMean } from '../base/errors/did-you-mean.ts';
import { UserError } from '../base/errors/user-error.ts';
import type { Libraries } from '../dc/libraries/libraries.ts';

/** The refusal of a batch job whose PSB cannot be used. */
export function missingPsb({ programs }: Libraries, name: string, hint?: string): UserError {
  const slip = programs.has(name) ? undefined : didYouMean(name, programs.keys());
  const remedy = hint ?? slip ?? 'Name the folder of its source with --app.';
  return new UserError(`PSB ${name} is missing or faulty. ${remedy}`);
}
