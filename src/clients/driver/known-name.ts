import { didYouMean } from '../../base/errors/did-you-mean.ts';
import { StepFailure } from './failure.ts';

/** A misspelt name would make an `expect not` hold for ever. */
export function requireAmong(kind: string, name: string | undefined, known: readonly string[]): void {
  if (name === undefined || known.includes(name)) return;
  throw new StepFailure(`There is no ${kind} ${name}. ${didYouMean(name, known) ?? ''}`.trimEnd());
}
