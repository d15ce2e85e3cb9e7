import { UserError } from '../../../base/errors/user-error.ts';
import type { Conversation } from '../../../dc/tm/conversations.ts';
import { dfsMessage } from '../../../dc/tm/dfs-messages.ts';
import type { Lterm } from '../../../dc/tm/resource.ts';
import type { Answer, Form } from '../language/form.ts';
import { clipped, Rejection } from '../language/rejection.ts';
import type { Request } from '../request.ts';
import { sendText } from './messages.ts';

export const CONVERSATION_FORMS: readonly Form[] = [
  {
    verb: 'EXIT',
    syntax: '[CONVERSATION id]',
    help: "Ends this terminal's active conversation, or a held one. An input that is still queued is discarded.",
    run: exit,
  },
  {
    verb: 'EXIT',
    syntax: 'CONVERSATION id NODE name',
    help: "Ends another terminal's conversation.",
    authority: 'operator',
    forPrograms: true,
    run: exitElsewhere,
  },
  {
    verb: 'HOLD',
    syntax: '',
    help: 'Sets the active conversation aside and gives its id, so that the terminal can do other work.',
    run: hold,
  },
  {
    verb: 'RELEASE',
    syntax: 'CONVERSATION id',
    help: 'Resumes a held conversation, and shows its last screen again.',
    run: release,
  },
];

export function conversationId({ id }: Conversation): string {
  return id.toString(16).toUpperCase().padStart(4, '0');
}

function exit(request: Request): void {
  const { tm, args, lterm } = request;
  const conversation = args.has('CONVERSATION') ? ownConversation(request) : activeConversation(lterm);
  checkNotInProcess(request, conversation);
  tm.endConversation(conversation);
}

/** A terminal that is waiting for a step gets the news as its reply, which frees its keyboard. */
function exitElsewhere(request: Request): void {
  const { tm, resources, args } = request;
  const conversation = namedConversation(request, ({ lterm }) => lterm === args.word('NODE'));
  const lterm = resources.ltermNamed(conversation.lterm);
  const wasActive = lterm.conversation === conversation;
  const news = [`The operator ended your conversation with ${conversation.transaction}.`];
  checkNotInProcess(request, conversation);
  if (!tm.endConversation(conversation, news) && wasActive) sendText(request, [lterm], news);
}

function hold({ tm, control, lterm }: Request): Answer {
  const conversation = activeConversation(lterm);
  if (lterm.awaited) throw new UserError('The conversation is waiting for a reply, so it cannot be held yet.');
  tm.holdConversation(conversation, true);
  return { lines: [dfsMessage(control.clock, 'DFS999I', { id: conversationId(conversation) })] };
}

function release(request: Request): Answer | undefined {
  const { tm, lterm } = request;
  const conversation = ownConversation(request);
  if (lterm.conversation) throw new UserError('A conversation is active here. /HOLD or /EXIT it first.');
  if (lterm.awaited) throw new Rejection('DFS2162');
  tm.holdConversation(conversation, false);
  return conversation.lastReply && { screen: conversation.lastReply };
}

function activeConversation({ conversation }: Lterm): Conversation {
  if (!conversation) throw new Rejection('DFS180');
  return conversation;
}

function ownConversation(request: Request): Conversation {
  const { name, user } = request.lterm;
  return namedConversation(request, (conversation) => conversation.lterm === name && conversation.user === user);
}

function namedConversation({ tm, args }: Request, isRight: (conversation: Conversation) => boolean): Conversation {
  const id = args.word('CONVERSATION');
  const conversation = tm.conversations.find((candidate) => conversationId(candidate) === id.padStart(4, '0'));
  if (conversation && isRight(conversation)) return conversation;
  throw new UserError(`The terminal has no conversation ${clipped(id)}. /DIS CONV lists them.`);
}

/** A step that a program is working on cannot be called back. */
function checkNotInProcess({ scheduler }: Request, { id }: Conversation): void {
  const busy = scheduler.schedulings.find(({ input }) => input.inProcess?.conversation === id);
  if (busy) throw new UserError(`Region ${busy.region.id} is working on the conversation. Try again after its reply.`);
}
