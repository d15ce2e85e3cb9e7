// /EXIT, /HOLD and /RELEASE.

import { UserError } from '../../../base/errors/index.ts';
import { hexDigits } from '../../../base/text/index.ts';
import { type Conversation, dfsMessage, type Lterm } from '../../../dc/tm/index.ts';
import type { Scheduler } from '../../../programs/regions/index.ts';
import { clipped, Rejection } from '../reply.ts';
import { defineCommands, type Request } from '../request.ts';
import { sendText } from './messages.ts';

export const CONVERSATION_COMMANDS = defineCommands({
  '/EXIT [CONVERSATION id]': {
    help: "Ends this terminal's active conversation, or a held one. An input that is still queued is discarded.",
    run(request) {
      const { tm, scheduler, args, lterm } = request;
      const conversation = args.has('CONVERSATION') ? ownConversation(request) : activeConversation(lterm);
      checkNotInProcess(scheduler, conversation);
      tm.endConversation(conversation);
    },
  },
  '/EXIT CONVERSATION id NODE name': {
    help: "Ends another terminal's conversation.",
    authority: 'operator',
    forPrograms: true,
    /** A terminal that is waiting for a step gets the notice as its reply, which frees its keyboard. */
    run(request) {
      const { tm, scheduler, resources, args } = request;
      const conversation = namedConversation(request, ({ lterm }) => lterm === args.word('NODE'));
      const lterm = resources.ltermNamed(conversation.lterm);
      const wasActive = lterm.conversation === conversation;
      const notice = [`The operator ended your conversation with ${conversation.transaction}.`];
      checkNotInProcess(scheduler, conversation);
      if (!tm.endConversation(conversation, notice) && wasActive) sendText(request, [lterm], notice);
    },
  },
  '/HOLD': {
    help: 'Sets the active conversation aside and gives its id, so that the terminal can do other work.',
    run({ tm, control, lterm }) {
      const conversation = activeConversation(lterm);
      if (lterm.awaited) throw new UserError('The conversation is waiting for a reply, so it cannot be held yet.');
      tm.holdConversation(conversation, true);
      return { message: dfsMessage(control.clock, 'DFS999I', { id: conversationId(conversation) }) };
    },
  },
  '/RELEASE CONVERSATION id': {
    help: 'Resumes a held conversation, and shows its last screen again.',
    run(request) {
      const { tm, lterm } = request;
      const conversation = ownConversation(request);
      if (lterm.conversation) throw new UserError('A conversation is active here. /HOLD or /EXIT it first.');
      if (lterm.awaited) throw new Rejection('DFS2162');
      tm.holdConversation(conversation, false);
      return conversation.lastReply && { screen: conversation.lastReply };
    },
  },
});

export const conversationId = ({ id }: Conversation): string => hexDigits(id, 4);

function activeConversation({ conversation }: Lterm): Conversation {
  if (!conversation) throw new Rejection('DFS180');
  return conversation;
}

function ownConversation(request: Request): Conversation {
  const { name, user } = request.lterm;
  return namedConversation(request, (conversation) => conversation.lterm === name && conversation.user === user);
}

function namedConversation({ tm, args }: Request, isAtTerminal: (conversation: Conversation) => boolean): Conversation {
  const id = args.word('CONVERSATION');
  const conversation = tm.conversations.find((candidate) => conversationId(candidate) === id.padStart(4, '0'));
  if (conversation && isAtTerminal(conversation)) return conversation;
  throw new UserError(`The terminal has no conversation ${clipped(id)}. /DIS CONV lists them.`);
}

/** A conversation cannot be ended while a program is working on its input. */
function checkNotInProcess(scheduler: Scheduler, { id }: Conversation): void {
  const busy = scheduler.schedulings.find(({ input }) => input.inProcess?.conversation === id);
  if (busy) throw new UserError(`Region ${busy.region.id} is working on the conversation. Try again after its reply.`);
}
