import { UserError } from '../../../base/errors/user-error.ts';
import type { Conversation } from '../../../dc/tm/conversations.ts';
import { dfsMessage } from '../../../dc/tm/dfs-messages.ts';
import type { Message } from '../../../dc/tm/queues/message.ts';
import { systemReplyTo } from '../../../dc/tm/queues/system-reply.ts';
import type { Lterm } from '../../../dc/tm/resources/lterm.ts';
import type { TransactionManager } from '../../../dc/tm/transaction-manager.ts';
import type { Answer, Form } from '../language/form.ts';
import { clipped, Rejection } from '../language/rejection.ts';
import type { Request } from '../language/request.ts';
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
  const removed = withdrawInput(tm, conversation);
  if (lterm.conversation === conversation) lterm.awaited = undefined;
  tm.queues.apply({ removed, records: [tm.conversations.end(conversation)] });
}

/** A terminal that is waiting for a step gets the news as its reply, which frees its keyboard. */
function exitElsewhere(request: Request): void {
  const { tm, args } = request;
  const conversation = namedConversation(request, ({ lterm }) => lterm === args.word('NODE'));
  const lterm = tm.resources.ltermNamed(conversation.lterm);
  const news = [`The operator ended your conversation with ${conversation.transaction}.`];
  const removed = withdrawInput(tm, conversation);
  const added = removed.flatMap((input) => systemReplyTo(tm, input, news));
  if (lterm.conversation === conversation && added.length === 0) sendText(request, [lterm], news);
  tm.queues.apply({ removed, added, records: [tm.conversations.end(conversation)] });
}

function hold({ tm, lterm }: Request): Answer {
  const conversation = activeConversation(lterm);
  if (lterm.awaited) throw new UserError('The conversation is waiting for a reply, so it cannot be held yet.');
  conversation.held = true;
  tm.queues.apply({ records: [tm.conversations.save(conversation)] });
  return { lines: [dfsMessage(tm.clock, 'DFS999I', { id: conversationId(conversation) })] };
}

function release(request: Request): Answer | undefined {
  const { tm, lterm } = request;
  const conversation = ownConversation(request);
  if (lterm.conversation) throw new UserError('A conversation is active here. /HOLD or /EXIT it first.');
  if (lterm.awaited) throw new Rejection('DFS2162');
  conversation.held = false;
  tm.queues.apply({ records: [tm.conversations.save(conversation)] });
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
  const conversation = tm.conversations.all.find((candidate) => conversationId(candidate) === id.padStart(4, '0'));
  if (conversation && isRight(conversation)) return conversation;
  throw new UserError(`The terminal has no conversation ${clipped(id)}. /DIS CONV lists them.`);
}

/** Takes a conversation's step off its queue. One that a program is working on cannot be called back. */
function withdrawInput({ scheduler, resources }: TransactionManager, { id }: Conversation): Message[] {
  const belongs = (message?: Message): boolean => message?.conversation === id;
  const busy = scheduler.schedulings.find(({ input }) => belongs(input.inProcess));
  if (busy) throw new UserError(`Region ${busy.region.id} is working on the conversation. Try again after its reply.`);
  return [...resources.transactions.values()].flatMap((transaction) => {
    const messages = [...transaction.queue.extract(belongs), ...transaction.suspended.extract(belongs)];
    scheduler.queueChanged(transaction);
    return messages;
  });
}
