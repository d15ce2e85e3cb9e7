// The commands for a terminal's own session, and /START and /STOP for nodes and users.

import { DEFAULT_CODE_PAGE } from '../../../base/codec/index.ts';
import { UserError } from '../../../base/errors/index.ts';
import { dfsMessage } from '../../../dc/tm/index.ts';
import { SIGN_ON_REFUSALS } from '../../security/index.ts';
import { NO_KEYWORD } from '../language/parse.ts';
import { type CommandResult, clipped, Rejection } from '../reply.ts';
import { defineCommands, type Request } from '../request.ts';

const SIGN_OFF = /^(?:OFF\s*)?(?:\.|$)/i;
/** The password is the rest of the input, without a closing period. */
const SIGN_ON = /^(?:ON[ ,]+)?(?!ON[ ,])([^ ,]{1,8})[ ,] *(.+?)\.?$/i;

export const TERMINAL_COMMANDS = defineCommands({
  '/FORMAT modname': {
    help: 'Shows the empty screen of a MOD, ready for input.',
    run({ resources, control, args }) {
      const { formats } = resources.libraries;
      const mod = args.word(NO_KEYWORD);
      if (formats.findMod(mod)) return { screen: { mod, segments: [], codePage: DEFAULT_CODE_PAGE } };
      const code = formats.findMid(mod) ? '14' : '04';
      throw new UserError(dfsMessage(control.clock, 'DFS057I', { name: clipped(mod), code }));
    },
  },
  '/SET TRAN name': {
    help: 'Sends all input from this terminal to the transaction, so that you need not type its code.',
    run: (request) => preset(request, 'TRAN'),
  },
  '/SET LTERM name': {
    help: 'Sends all input from this terminal to another terminal.',
    run: (request) => preset(request, 'LTERM'),
  },
  '/RESET': {
    help: 'Ends the preset mode of /SET.',
    run({ lterm }) {
      lterm.preset = undefined;
    },
  },
  '/CANCEL': {
    help: 'As the last line of an input of several lines, or on a later page of one, throws the whole input away.',
    // The input that it cancels never reaches a queue, so there is nothing to undo.
    run: () => undefined,
  },
  '/RCLSDST': {
    help: 'Signs off and disconnects this terminal.',
    run: ({ lterm }) => lterm.subscriber?.close('The terminal was disconnected by /RCLSDST'),
  },
  '/SIGN ON userid password | OFF': {
    help:
      'Signs on or off, where the system was started with --sign-on. ' +
      'On the master screen the password can go in the PASSWORD field, which hides it.',
    run: sign,
  },
  '/START NODE name...': {
    help: 'Lets a terminal of that name connect again.',
    run(request) {
      const { resources } = request;
      for (const name of nodesOf(request)) resources.change(resources.dynamic('NODE', name), { clear: ['STOPPED'] });
    },
  },
  '/START USER name...': {
    help: 'Lets the user sign on again.',
    run(request) {
      const { resources } = request;
      for (const name of usersOf(request)) resources.change(resources.dynamic('USER', name), { clear: ['STOPPED'] });
    },
  },
  '/STOP NODE name...': {
    help: 'Disconnects the terminal, and refuses connections under its name.',
    run(request) {
      const { resources, args, reply } = request;
      for (const name of nodesOf(request)) {
        if (name !== resources.master.name) {
          resources.change(resources.dynamic('NODE', name), { set: ['STOPPED'] });
          resources.lterms.get(name)?.subscriber?.close(`The operator has stopped node ${name}`);
        } else if (args.includes('NODE', name)) {
          reply.except('NODE', name, 'The master terminal always stays in service.');
        }
      }
    },
  },
  '/STOP USER name...': {
    help: "Ends the user's sessions, and refuses their sign-on.",
    run(request) {
      const { resources, security } = request.operator;
      for (const name of usersOf(request)) resources.change(resources.dynamic('USER', name), { set: ['STOPPED'] });
      for (const lterm of resources.lterms.values()) security.review(lterm);
    },
  },
});

function preset({ operator, resources, args, lterm, issuer, reply }: Request, keyword: 'TRAN' | 'LTERM'): void {
  const name = args.word(keyword);
  if (lterm.conversation) throw new UserError('A conversation is active here. /HOLD or /EXIT it first.');
  if (keyword === 'TRAN' && !operator.security.mayEnter(issuer, name)) throw new Rejection('DFS067');
  if ((keyword === 'TRAN' ? resources.transactions : resources.lterms).has(name)) lterm.preset = name;
  else reply.except(keyword, name);
}

function nodesOf(request: Request): string[] {
  const { lterms, nodes } = request.resources;
  return request.selectNames('NODE', [...lterms.keys(), ...nodes.keys()]);
}

function usersOf(request: Request): string[] {
  const { security, resources } = request.operator;
  return request.selectNames('USER', [...security.users.keys(), ...resources.users.keys()]);
}

/** No reply quotes the input, since any word of it may be the password. */
async function sign({ resources, control, operator, lterm, args }: Request): Promise<CommandResult | undefined> {
  const { security } = operator;
  const text = args.text.join(' ');
  const isMaster = lterm === resources.master;
  if (!security.requiresSignOn) throw new UserError('Sign-on is not in use. Start imslab with --sign-on for that.');
  if (SIGN_OFF.test(text)) {
    security.signOff(lterm);
    return isMaster ? undefined : { signOn: 'off' };
  }
  const [, id, password] = SIGN_ON.exec(text) ?? [];
  if (!id || !password) throw new Rejection('DFS147', 'Usage: /SIGN ON userid password');

  const outcome = await security.signOn(lterm, id.toUpperCase(), password);
  if (isMaster && outcome !== 'accepted') throw new UserError(SIGN_ON_REFUSALS[outcome]);
  if (isMaster) return { message: dfsMessage(control.clock, 'DFS3650I', { imsId: resources.libraries.imsId }) };
  if (outcome !== 'accepted') security.signOff(lterm);
  return { signOn: outcome };
}
