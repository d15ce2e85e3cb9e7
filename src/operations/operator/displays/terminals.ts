// /DISPLAY for terminals, conversations and users.

import type { Conversation, Lterm } from '../../../dc/tm/index.ts';
import { conversationId } from '../commands/conversations.ts';
import { defineTable, integer, list, type RowOf, text } from '../output.ts';
import type { CommandResult } from '../reply.ts';
import { defineCommands, type Request } from '../request.ts';
import { statusOf } from './resources.ts';

const LTERMS = defineTable('lterm', {
  name: text('LTERM', 8),
  enqueued: integer('ENQCT', 7),
  dequeued: integer('DEQCT', 7),
  queued: integer('QCT', 7),
  status: { ...list(''), margin: 2 },
});

const NODES = defineTable('node', {
  name: text('NODE', 8),
  user: text('USERID', 8),
  received: integer('RECD', 6),
  enqueued: integer('ENQCT', 6),
  dequeued: integer('DEQCT', 6),
  queued: integer('QCT', 6),
  status: { ...list(''), margin: 2 },
});

const ASSIGNMENTS = defineTable('assignment', {
  lterm: text('LTERM', 9),
  node: text('NODE', 9, 'NONE'),
  user: text('USERID', 9),
  address: text('ADDRESS'),
});

const CONVERSATIONS = defineTable(
  'conversation',
  {
    lterm: text('TERMINAL', 9),
    user: text('USER', 9),
    id: text('ID', 5),
    transaction: text('TRAN', 9),
    status: list('STATUS'),
  },
  { empty: 'NO CONVERSATIONS' },
);

const USERS = defineTable('user', {
  name: text('USER', 9),
  role: text('ROLE', 14),
  node: text('NODE', 9),
  status: list('STATUS'),
});

export const TERMINAL_DISPLAYS = defineCommands({
  '/DISPLAY LTERM name... [QCNT]': {
    help: 'Output messages so far (ENQCT), delivered (DEQCT) and waiting (QCT). QCNT shows only those with messages.',
    run(request) {
      const rows = request.select('LTERM').map(ltermRow);
      return { tables: [LTERMS(request.args.has('QCNT') ? rows.filter(({ queued }) => queued) : rows)] };
    },
  },
  '/DISPLAY NODE name...': {
    help: 'Each terminal: its user, the inputs received (RECD), whether it is connected (CON), and its modes.',
    run(request) {
      const { resources, tm } = request;
      const rows = request.select('NODE').map((lterm) => ({
        ...ltermRow(lterm),
        user: lterm.user,
        received: lterm.entered,
        status: statusOf(
          resources.nodes.get(lterm.name),
          lterm.subscriber && 'CON',
          ...modesOf(lterm, tm.conversations),
        ),
      }));
      return { tables: [NODES(rows)] };
    },
  },
  '/DISPLAY ASSIGNMENT LTERM name...': {
    help: 'The terminal, user and network address of each LTERM. A node has the name of its LTERM.',
    run: (request) => displayAssignments(request.select('LTERM')),
  },
  '/DISPLAY ASSIGNMENT NODE name...': {
    help: 'The terminal, user and network address of each NODE. A node has the name of its LTERM.',
    run: (request) => displayAssignments(request.select('NODE')),
  },
  '/DISPLAY CONVERSATION [HELD] [BUSY] [NODE name...]': {
    help: 'The conversations: active (BUSY) or held, and SCHEDULED while a step has yet to reply.',
    run: displayConversations,
  },
  '/DISPLAY USER name...': {
    help: 'The users who are signed on or stopped, with their roles and terminals.',
    run: displayUsers,
  },
  '/RDISPLAY MASTER': {
    help: 'Names the master terminal.',
    run: ({ resources }) => displayAssignments([resources.master]),
  },
});

/** A terminal's modes: awaiting a reply, in a conversation, holding one, and with a preset destination. */
export function modesOf(lterm: Lterm, conversations: readonly Conversation[]): string[] {
  const { user, awaited, conversation, preset } = lterm;
  const hasHeld = conversations.some((other) => other.lterm === lterm.name && other.held && other.user === user);
  const modes = [awaited && 'RESP', conversation && 'CONV-ACT', hasHeld && 'CONV-HLD', preset && `PRST(${preset})`];
  return modes.filter((mode) => typeof mode === 'string');
}

function ltermRow(lterm: Lterm): RowOf<typeof LTERMS> {
  const { name, enqueued, dequeued, depth, setAside } = lterm;
  return { name, enqueued, dequeued, queued: depth + setAside.length, status: statusOf(lterm) };
}

function displayAssignments(lterms: readonly Lterm[]): CommandResult {
  const rows = lterms.map(({ name, subscriber, user }) => ({
    lterm: name,
    node: subscriber && name,
    user,
    address: subscriber && (subscriber.remoteAddress ?? 'LOCAL'),
  }));
  return { tables: [ASSIGNMENTS(rows)] };
}

function displayConversations(request: Request): CommandResult {
  const { tm, args } = request;
  const nodes = new Set(request.select('NODE').map(({ name }) => name));
  const isWanted = ({ held }: Conversation): boolean =>
    args.has('HELD') === args.has('BUSY') || held === args.has('HELD');
  const scheduled = new Set(tm.messages.map((message) => message.role === 'transaction' && message.conversation));
  const rows = tm.conversations
    .filter((conversation) => nodes.has(conversation.lterm) && isWanted(conversation))
    .map((conversation) => {
      const { id, lterm, user, transaction, held } = conversation;
      const status = [held ? 'HELD' : 'ACTIVE', ...(scheduled.has(id) ? ['SCHEDULED'] : [])];
      return { lterm, user, id: conversationId(conversation), transaction, status };
    });
  return { tables: [CONVERSATIONS(rows)] };
}

function displayUsers(request: Request): CommandResult {
  const { lterms, users } = request.resources;
  const { users: directory } = request.operator.security;
  const signedOn = [...lterms.values()].filter(({ user }) => user);
  const stopped = [...users.values()].filter((user) => user.has('STOPPED'));
  const ids = [...signedOn.map(({ user = '' }) => user), ...stopped.map(({ name }) => name)];
  const rows = request.selectNames('USER', ids).flatMap((name): RowOf<typeof USERS>[] => {
    const nodes = signedOn.filter(({ user }) => user === name).map((lterm) => lterm.name);
    const role = directory.get(name)?.role.toUpperCase();
    if (nodes.length === 0) return [{ name, role, node: undefined, status: statusOf(users.get(name)) }];
    return nodes.map((node) => ({ name, role, node, status: statusOf(users.get(name), 'SIGNED ON') }));
  });
  return { tables: [USERS(rows)], notes: ids.length > 0 ? [] : ['NO USERS SIGNED ON'] };
}
