import { DEFAULT_CODE_PAGE } from '../../../base/codec/code-page.ts';
import { UserError } from '../../../base/errors/user-error.ts';
import { dfsMessage } from '../../../dc/tm/dfs-messages.ts';
import type { Answer, Form } from '../language/form.ts';
import { clipped, Rejection } from '../language/rejection.ts';
import { NO_KEYWORD } from '../language/syntax.ts';
import type { Request } from '../request.ts';

export const TERMINAL_FORMS: readonly Form[] = [
  {
    verb: 'FORMAT',
    syntax: 'modname',
    help: 'Shows the empty screen of a MOD, ready for input.',
    run: format,
  },
  {
    verb: 'SET',
    syntax: 'TRAN name',
    help: 'Sends all input from this terminal to the transaction, so that you need not type its code.',
    run: (request) => preset(request, 'TRAN', request.resources.transactions),
  },
  {
    verb: 'SET',
    syntax: 'LTERM name',
    help: 'Sends all input from this terminal to another terminal.',
    run: (request) => preset(request, 'LTERM', request.resources.lterms),
  },
  {
    verb: 'RESET',
    syntax: '',
    help: 'Ends the preset mode of /SET.',
    run({ lterm }) {
      lterm.preset = undefined;
    },
  },
  {
    verb: 'CANCEL',
    syntax: '',
    help: 'As the last line of an input of several lines, or on a later page of one, throws the whole input away.',
    // The input that it cancels never reaches a queue, so there is nothing to undo.
    run: () => undefined,
  },
  {
    verb: 'RCLSDST',
    syntax: '',
    help: 'Signs off and disconnects this terminal.',
    run: ({ lterm }) => lterm.subscriber?.close('The terminal was disconnected by /RCLSDST'),
  },
];

function format({ resources, control, args }: Request): Answer {
  const { formats } = resources.libraries;
  const mod = args.word(NO_KEYWORD);
  if (formats.findMod(mod)) return { screen: { mod, segments: [], codePage: DEFAULT_CODE_PAGE } };
  throw new UserError(
    dfsMessage(control.clock, 'DFS057I', { name: clipped(mod), code: formats.findMid(mod) ? '14' : '04' }),
  );
}

function preset(
  { operator, args, lterm, issuer, report }: Request,
  keyword: string,
  names: ReadonlyMap<string, unknown>,
): void {
  const name = args.word(keyword);
  if (lterm.conversation) throw new UserError('A conversation is active here. /HOLD or /EXIT it first.');
  if (keyword === 'TRAN' && !operator.security.mayEnter(issuer, name)) throw new Rejection('DFS067');
  if (names.has(name)) lterm.preset = name;
  else report.except(keyword, name);
}
