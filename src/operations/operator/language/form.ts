import type { OutputMessage } from '../../../dc/mfs/message.ts';
import type { Role } from '../../roles/roles.ts';
import type { SignOnOutcome } from '../../security/security.ts';
import type { Request } from '../request.ts';
import { VERBS, type Verb } from './vocabulary.ts';

/** What a command answers in place of DFS058I. */
export type Answer =
  | { readonly lines: readonly string[] }
  /** It is closed with a time stamp, and goes to the master terminal's display area. */
  | { readonly display: readonly string[] }
  | { readonly screen: OutputMessage }
  | { readonly signOn: SignOnOutcome | 'off' };

/** One way to use a verb: a row of the table behind the parser, /HELP and the manual. */
export interface Form {
  readonly verb: Verb;
  /**
   * The grammar of what follows the verb, as in `DATABASE name... [ACCESS=mode] [NOFEOV]`. Capitals are keywords, small
   * letters a parameter, dots a list, and brackets mark what is optional. Only the first keyword has a fixed place.
   */
  readonly syntax: string;
  readonly help: string;
  readonly authority?: Role;
  readonly forPrograms?: boolean;
  /** Returns nothing for the usual DFS058I. Throws a `Rejection` or a `UserError` to refuse. */
  // biome-ignore lint/suspicious/noConfusingVoidType: a handler that has no answer need not return one
  run(request: Request): Answer | void | Promise<Answer | undefined>;
}

export const usageOf = ({ verb, syntax }: Form): string => `/${verb} ${syntax}`.trimEnd();
export const authorityFor = (form: Form): Role => form.authority ?? VERBS[form.verb].authority;
export const isForPrograms = (form: Form): boolean => form.forPrograms ?? VERBS[form.verb].forPrograms;
