import { spaCode } from '../../base/codec/message-segment.ts';
import type { LogRecord } from '../../db/store/log/records.ts';
import { acceptSpa, type Conversation } from '../../dc/tm/conversations.ts';
import { dfsMessage } from '../../dc/tm/dfs-messages.ts';
import type { Message } from '../../dc/tm/queues/message.ts';
import { systemReplyTo } from '../../dc/tm/queues/system-reply.ts';
import { Transaction } from '../../dc/tm/resources/transaction.ts';
import { reportDelay } from '../../dc/tm/waiting.ts';
import type { Draft } from './program-output.ts';
import type { Scheduling } from './scheduling.ts';

/** How far each commit brings down a transaction's count of U3303 abends. */
const COMMIT_CREDIT = 2;

interface Outcome {
  readonly messages: Message[];
  readonly records: LogRecord[];
}

/**
 * Commits a program's work. One append to the log holds its database changes, the removal of its input, its output
 * and its SPA. The program carries on at once; its output reaches a terminal only when that append is on disk.
 */
export function syncPoint(scheduling: Scheduling, records: readonly LogRecord[] = []): void {
  const { tm, unit, job, site } = scheduling;
  const inputs = scheduling.input.settle();
  const steps = draftsByCause(inputs, scheduling.output.takeAll());
  const outcomes = [...steps].map(([input, drafts]) => settle(scheduling, input, drafts));
  const added = outcomes.flatMap(({ messages }) => messages);
  if (tm.trace.hasListeners && (inputs.length + added.length > 0 || unit.hasChanges)) {
    tm.trace.emit({ kind: 'commit', ...site });
  }
  tm.queues.apply({ unit, added, removed: inputs, records: [...outcomes.flatMap((each) => each.records), ...records] });
  scheduling.hasCommitted = true;
  scheduling.beginUnit();
  for (const message of added) reportDelay(tm, message);
  if (job.transaction && inputs.length > 0 && job.transaction.unavailableCount >= COMMIT_CREDIT) {
    job.transaction.unavailableCount -= COMMIT_CREDIT;
  }
}

/**
 * Undoes a program's database changes and drops its unsent output. What becomes of its input is the caller's choice.
 */
export function backOut(scheduling: Scheduling): void {
  const { tm, unit, output, site } = scheduling;
  unit.backOut();
  output.takeAll();
  scheduling.beginUnit();
  if (tm.trace.hasListeners) tm.trace.emit({ kind: 'backout', ...site });
}

/** A draft as a message for the queues. */
export function messageFrom(scheduling: Scheduling, draft: Draft): Message {
  const { tm, entry } = scheduling;
  const { destination, cause, isReply, segments } = draft;
  const id = tm.queues.nextId();
  const isSwitch = destination instanceof Transaction;
  const role = isReply ? 'reply' : 'output';
  return {
    id,
    destination: destination.name,
    role: isSwitch ? 'transaction' : role,
    segments,
    codePage: entry.codePage,
    mod: draft.mod ?? (isReply || isSwitch ? cause?.mod : undefined),
    origin: cause?.origin ?? {
      lterm: '',
      inputId: 0,
      user: entry.macro.name,
      receivedAt: +tm.clock.now(),
      sequence: 0,
    },
    conversation: draft.spa && isSwitch ? cause?.conversation : undefined,
    recoverable: isSwitch ? destination.definition.recoverable : (cause?.recoverable ?? true),
  };
}

function draftsByCause(inputs: readonly Message[], drafts: readonly Draft[]): Map<Message | undefined, Draft[]> {
  const steps = new Map<Message | undefined, Draft[]>(inputs.map((input) => [input, []]));
  for (const draft of drafts) {
    const step = steps.get(draft.cause) ?? [];
    step.push(draft);
    steps.set(draft.cause, step);
  }
  return steps;
}

/** What one input message comes to: the output, and IMS's own reply if the terminal would otherwise wait for ever. */
function settle(scheduling: Scheduling, input: Message | undefined, drafts: readonly Draft[]): Outcome {
  const { tm } = scheduling;
  const messages = drafts
    .filter(({ segments, spa, isReply }) => segments.length > 0 || (spa && !isReply))
    .map((draft) => messageFrom(scheduling, draft));
  if (!input) return { messages, records: [] };

  const conversation = tm.conversations.withId(input.conversation);
  const records = conversation ? [advance(scheduling, conversation, drafts, messages)] : [];
  const carriers = tm.resources.lterms.get(input.origin.lterm)?.awaited?.carriers;
  if (!carriers?.delete(input) || messages.some(({ role }) => role === 'reply')) return { messages, records };

  for (const message of messages) {
    if (message.role === 'transaction' && message.conversation === input.conversation) carriers.add(message);
  }
  if (carriers.size > 0) return { messages, records };
  const lines = [dfsMessage(tm.clock, 'DFS2082', {}), ...(conversation ? ['The conversation has ended.'] : [])];
  return { messages: [...messages, ...systemReplyTo(tm, input, lines)], records };
}

/** A conversation goes on if the step replied or passed the SPA on, and did not blank the SPA's transaction code. */
function advance(
  { tm, job, entry }: Scheduling,
  conversation: Conversation,
  drafts: readonly Draft[],
  messages: readonly Message[],
): LogRecord {
  const spa = drafts.find((draft) => draft.spa)?.spa;
  const reply = messages.findLast(({ role }) => role === 'reply');
  const passedOn = messages.find((message) => message.conversation === conversation.id);
  const next = passedOn?.destination ?? (spa ? spaCode(spa, entry.codePage) : conversation.transaction);
  if (!next || !(reply || passedOn)) return tm.conversations.end(conversation);

  if (spa && job.transaction) acceptSpa(conversation, spa, job.transaction.definition, entry.codePage);
  conversation.transaction = next;
  conversation.lastReply = reply ?? conversation.lastReply;
  return tm.conversations.save(conversation);
}
