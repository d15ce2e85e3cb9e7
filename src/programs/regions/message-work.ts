// The message queues' part in a sync point.

import { spaCode } from '../../base/codec/index.ts';
import type { LogRecord, Participant } from '../../db/store/index.ts';
import type { Conversation, Message, QueueUpdate } from '../../dc/tm/index.ts';
import { dfsMessage, originWithoutTerminal, Transaction, withSpa } from '../../dc/tm/index.ts';
import type { Draft } from './program-output.ts';
import type { Scheduling } from './scheduling.ts';
import { reportDelay } from './waiting.ts';

/** How far each commit brings down a transaction's count of U3303 abends. */
const COMMIT_CREDIT = 2;

interface PreparedMessages extends QueueUpdate {
  readonly added: Message[];
  readonly removed: readonly Message[];
  readonly saved: Conversation[];
  readonly ended: Conversation[];
  /** For each input that a terminal waits on: the messages that could produce the reply in its place. */
  readonly successors: Map<Message, readonly Message[]>;
}

/** At a commit a program's input is dequeued, its output is queued, and its conversation moves on. */
export class MessageWork implements Participant {
  #prepared: PreparedMessages | undefined;

  constructor(private readonly scheduling: Scheduling) {}

  prepare(records: LogRecord[]): undefined {
    const { input, output, queues } = this.scheduling;
    this.scheduling.throwIfEnded();
    const removed = input.uncommitted;
    this.#prepared = { added: [], removed, saved: [], ended: [], successors: new Map() };
    for (const [cause, drafts] of draftsByCause(removed, output.drafts)) this.#add(this.#prepared, cause, drafts);
    for (const record of queues.prepare(this.#prepared)) records.push(record);
  }

  commit(records: readonly LogRecord[], hadChanges: boolean): void {
    const { control, queues, scheduler, input, output, job } = this.scheduling;
    const prepared = this.#prepared;
    if (!prepared) return;
    const { added, removed, successors } = prepared;
    if (control.events.isWanted('commit') && (added.length + removed.length > 0 || hadChanges)) {
      control.events.emit({ kind: 'commit', ...this.scheduling.identity });
    }
    this.#prepared = undefined;
    input.settle();
    output.clear();
    for (const [message, next] of successors) {
      const carriers = this.#carriersOf(message);
      if (carriers?.delete(message)) for (const successor of next) carriers.add(successor);
    }
    queues.commit(prepared, records.length > 0 || hadChanges);
    for (const message of added) reportDelay(scheduler, message);
    const served = removed.length > 0 && job.transaction;
    if (served && served.unavailableCount >= COMMIT_CREDIT) served.unavailableCount -= COMMIT_CREDIT;
  }

  backOut(): void {
    this.#prepared = undefined;
    this.scheduling.output.clear();
  }

  savepoint(): () => void {
    return this.scheduling.output.savepoint(this.scheduling);
  }

  /** Adds what one input comes to: its output, and IMS's own reply if the terminal would otherwise wait for ever. */
  #add(prepared: PreparedMessages, input: Message | undefined, drafts: Draft[]): void {
    const { control, queues } = this.scheduling;
    const messages = drafts
      .filter(({ segments, spa, isReply }) => segments.length > 0 || (spa && !isReply))
      .map((draft) => messageFrom(this.scheduling, draft));
    for (const message of messages) prepared.added.push(message);
    if (!input) return;
    const conversation = queues.conversations.withId(input.conversation);
    const next = conversation && this.#nextStepOf(conversation, drafts, messages);
    if (conversation) (next ? prepared.saved : prepared.ended).push(next ?? conversation);
    if (this.#isReplyStillPossible(prepared, input, messages)) return;
    const lines = [dfsMessage(control.clock, 'DFS2082', {}), ...(conversation ? ['The conversation has ended.'] : [])];
    prepared.added.push(...queues.replyTo(input, lines));
  }

  /** False if a terminal waits for a reply that neither `messages` nor any other work could now bring. */
  #isReplyStillPossible({ successors }: PreparedMessages, input: Message, messages: readonly Message[]): boolean {
    const carriers = this.#carriersOf(input);
    if (!carriers?.has(input)) return true;
    const hasReply = messages.some(({ role }) => role === 'reply');
    const switched = messages.filter((each) => each.role === 'transaction' && each.conversation === input.conversation);
    successors.set(input, hasReply ? [] : switched);
    return hasReply || [...carriers].some((carrier) => successors.get(carrier)?.length !== 0);
  }

  #carriersOf({ origin }: Message): Set<Message> | undefined {
    return this.scheduling.control.resources.lterms.get(origin.lterm)?.awaited?.carriers;
  }

  /** A conversation goes on if the step replied or passed the SPA on, and did not blank the SPA's transaction code. */
  #nextStepOf(conversation: Conversation, drafts: Draft[], messages: Message[]): Conversation | undefined {
    const { job, entry } = this.scheduling;
    const spa = drafts.find((draft) => draft.spa)?.spa;
    const reply = messages.findLast(({ role }) => role === 'reply');
    const passedOn = messages.find((message) => message.conversation === conversation.id);
    const transaction = passedOn?.destination ?? (spa ? spaCode(spa, entry.codePage) : conversation.transaction);
    if (!transaction || !(reply || passedOn)) return undefined;
    const next = { ...conversation, transaction, lastReply: reply ?? conversation.lastReply };
    return spa && job.transaction ? withSpa(next, spa, job.transaction.definition, entry.codePage) : next;
  }
}

/** A draft as a message for the queues. */
export function messageFrom({ control, queues, entry }: Scheduling, draft: Draft): Message {
  const { destination, cause, isReply, segments } = draft;
  const isSwitch = destination instanceof Transaction;
  const role = isReply ? 'reply' : 'output';
  return {
    id: queues.nextId(),
    destination: destination.name,
    role: isSwitch ? 'transaction' : role,
    segments,
    codePage: entry.codePage,
    mod: draft.mod ?? (isReply || isSwitch ? cause?.mod : undefined),
    origin: cause?.origin ?? originWithoutTerminal(entry.macro.name, control.clock.now()),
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
