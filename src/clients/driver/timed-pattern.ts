import { type Context, createContext, Script } from 'node:vm';
import { UserError } from '../../base/errors/user-error.ts';
import { MAX_PATTERN_SECONDS } from '../../base/limits/limits.ts';

const SEARCH = new Script('search()');
let context: Context | undefined;

/** A user's pattern can backtrack for years, and only a script's time-out can interrupt it. */
export function matchesInTime(text: string, pattern: RegExp): RegExpExecArray[] {
  context ??= createContext();
  Object.assign(context, { search: () => [...text.matchAll(pattern)] });
  try {
    return SEARCH.runInContext(context, { timeout: MAX_PATTERN_SECONDS * 1000 });
  } catch (thrown) {
    if ((thrown as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw thrown;
    const cure = 'Avoid a repeat inside a repeat, as in (.*)*.';
    throw new UserError(`The pattern /${pattern.source}/ took more than ${MAX_PATTERN_SECONDS} seconds. ${cure}`);
  }
}
