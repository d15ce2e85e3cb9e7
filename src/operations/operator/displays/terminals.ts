import type { Conversation } from '../../../dc/tm/conversations.ts';
import type { Lterm } from '../../../dc/tm/resource.ts';
import type { OnlineSystem } from '../../../programs/regions/region.ts';
import { conversationId } from '../commands/conversations.ts';
import type { Answer, Form } from '../language/form.ts';
import type { Request } from '../request.ts';
import { conditions, Table } from './table.ts';

const LTERMS = new Table(['LTERM', 8], ['ENQCT', -7], ['DEQCT', -7], ['QCT', -7], ['', 0]);
const NODES = new Table(['NODE', 8], ['USERID', 8], ['RECD', -6], ['ENQCT', -6], ['DEQCT', -6], ['QCT', -6], ['', 0]);
const ASSIGNMENTS = new Table(['LTERM', 9], ['NODE', 9], ['USERID', 9], ['ADDRESS', 0]);
const CONVERSATIONS = new Table(['TERMINAL', 9], ['USER', 9], ['ID', 5], ['TRAN', 9], ['STATUS', 0]);

export const TERMINAL_DISPLAYS: readonly Form[] = [
  {
    verb: 'DISPLAY',
    syntax: 'LTERM name... [QCNT]',
    help: 'Output messages so far (ENQCT), delivered (DEQCT) and waiting (QCT). QCNT shows only those with messages.',
    run: displayLterms,
  },
  {
    verb: 'DISPLAY',
    syntax: 'NODE name...',
    help: 'Each terminal: its user, the inputs received (RECD), whether it is connected (CON), and its modes.',
    run: displayNodes,
  },
  ...['LTERM', 'NODE'].map(
    (keyword): Form => ({
      verb: 'DISPLAY',
      syntax: `ASSIGNMENT ${keyword} name...`,
      help: `The terminal, user and network address of each ${keyword}. A node has the name of its LTERM.`,
      run: (request) => assignments(request.select(keyword, request.resources.lterms)),
    }),
  ),
  {
    verb: 'DISPLAY',
    syntax: 'CONVERSATION [HELD] [BUSY] [NODE name...]',
    help: 'The conversations: active (BUSY) or held, and SCHEDULED while a step has yet to reply.',
    run: displayConversations,
  },
  {
    verb: 'RDISPLAY',
    syntax: 'MASTER',
    help: 'Names the master terminal.',
    run: ({ resources }) => assignments([resources.master]),
  },
];

const queuedOn = (lterm: Lterm): number => lterm.depth + lterm.setAside.length;

function displayLterms(request: Request): Answer {
  const rows = request
    .select('LTERM', request.resources.lterms)
    .filter((lterm) => queuedOn(lterm) > 0 || !request.args.has('QCNT'))
    .map((lterm) => LTERMS.row(lterm.name, lterm.enqueued, lterm.dequeued, queuedOn(lterm), ` ${conditions(lterm)}`));
  return { display: [LTERMS.heading, ...rows] };
}

function displayNodes(request: Request): Answer {
  const { resources } = request;
  const rows = request.select('NODE', resources.lterms).map((lterm) => {
    const { name, user, entered, enqueued, dequeued } = lterm;
    const status = conditions(resources.nodes.get(name), lterm.subscriber && 'CON', ...modesOf(request, lterm));
    return NODES.row(name, user, entered, enqueued, dequeued, queuedOn(lterm), ` ${status}`);
  });
  return { display: [NODES.heading, ...rows] };
}

/** What the terminal is in the middle of. */
export function modesOf({ tm }: OnlineSystem, lterm: Lterm): string[] {
  const { user, awaited, conversation, preset } = lterm;
  const hasHeld = tm.conversations.some((other) => other.lterm === lterm.name && other.held && other.user === user);
  const modes = [awaited && 'RESP', conversation && 'CONV-ACT', hasHeld && 'CONV-HLD', preset && `PRST(${preset})`];
  return modes.filter((mode) => typeof mode === 'string');
}

function assignments(lterms: readonly Lterm[]): Answer {
  const rows = lterms.map(({ name, subscriber, user }) =>
    ASSIGNMENTS.row(name, subscriber ? name : 'NONE', user, subscriber && (subscriber.remoteAddress ?? 'LOCAL')),
  );
  return { display: [ASSIGNMENTS.heading, ...rows] };
}

function displayConversations(request: Request): Answer {
  const { resources, tm, args } = request;
  const nodes = new Set(request.select('NODE', resources.lterms).map(({ name }) => name));
  const isWanted = ({ held }: Conversation): boolean =>
    args.has('HELD') === args.has('BUSY') || held === args.has('HELD');
  const scheduled = new Set(tm.messages.map((message) => message.role === 'transaction' && message.conversation));
  const rows = tm.conversations
    .filter((conversation) => nodes.has(conversation.lterm) && isWanted(conversation))
    .map((conversation) => {
      const { id, lterm, user, transaction, held } = conversation;
      const status = `${held ? 'HELD' : 'ACTIVE'}${scheduled.has(id) ? ', SCHEDULED' : ''}`;
      return CONVERSATIONS.row(lterm, user, conversationId(conversation), transaction, status);
    });
  return { display: [CONVERSATIONS.heading, ...(rows.length > 0 ? rows : ['  NO CONVERSATIONS'])] };
}
