import { type CodePage, transcode } from '../../base/codec/code-page.ts';
import { LLZZ_LENGTH, withLlzz, withoutLlzz } from '../../base/codec/message-segment.ts';
import { printable } from '../../base/text/text.ts';
import { cureForExclusive } from '../../programs/regions/fast-path/expedited.ts';
import type { MessageInput } from '../mfs/message.ts';
import { dfsMessage } from './dfs-messages.ts';
import { type Message, type Origin, sizeOf } from './queues/message.ts';
import type { Lterm } from './resources/lterm.ts';
import { Transaction } from './resources/transaction.ts';
import type { TransactionManager } from './transaction-manager.ts';
import { explainHoldUp } from './waiting.ts';

const NAME_LENGTH = 8;

/** What became of an input: it is on a queue, or else the terminal is to be shown why not. */
export type Entered = { readonly queued: Message } | { readonly refusal: readonly string[] };

/** The first word of an input, which names its destination. */
export function firstWordOf(text: string): string {
  return (/[^\s\p{Cc}(]+/u.exec(text)?.[0] ?? '').toUpperCase();
}

/** Queues a terminal's input for its conversation, its preset destination, or the one that its first word names. */
export function enterInput(tm: TransactionManager, lterm: Lterm, input: MessageInput): Entered {
  if (lterm.awaited) return { refusal: [dfsMessage(tm.clock, 'DFS2162', {}), ...explainHoldUp(tm, lterm)] };
  const name = lterm.conversation?.transaction ?? lterm.preset ?? firstWordOf(input.text);
  const destination = tm.resources.destination(name);
  if (!destination) {
    return { refusal: [dfsMessage(tm.clock, 'DFS064', { name: printable(name.slice(0, NAME_LENGTH)) })] };
  }
  const refusal = refusalOf(tm, lterm, destination, input);
  if (refusal) return { refusal };

  const id = tm.queues.nextId();
  const user = lterm.user ?? lterm.name;
  const isSignedOn = lterm.user ? true : undefined;
  const [receivedAt, { hasDarkInput }] = [+tm.clock.now(), input];
  const origin = {
    lterm: lterm.name,
    inputId: id,
    user,
    isSignedOn,
    receivedAt,
    sequence: ++lterm.entered,
    hasDarkInput,
  };
  if (destination instanceof Transaction) return { queued: queueTransaction(tm, lterm, destination, input, origin) };

  const { segments, codePage } = input;
  const queued: Message = {
    id,
    destination: name,
    role: 'output',
    mod: undefined,
    segments,
    codePage,
    origin,
    recoverable: true,
  };
  tm.queues.apply({ added: [queued] });
  return { queued };
}

function refusalOf(
  tm: TransactionManager,
  lterm: Lterm,
  destination: Transaction | Lterm,
  input: MessageInput,
): string[] | undefined {
  const stopped = (): string => dfsMessage(tm.clock, 'DFS065', {});
  if (lterm.has('STOPPED', 'LOCKED') || destination.has('STOPPED', 'PURGING')) return [stopped()];
  if (tm.isShuttingDown || tm.scheduler.isHalted) return ['IMS is shutting down and takes no more input.'];
  if (!tm.queues.hasRoom(destination, 1, sizeOf(input))) {
    return [`The queue for ${destination.name} is full. Try again when it has been worked off.`];
  }
  if (!(destination instanceof Transaction)) return undefined;
  if (!tm.services.mayEnter(lterm.user ?? lterm.name, destination.name)) return [dfsMessage(tm.clock, 'DFS067', {})];
  const defect = tm.resources.programOf(destination)?.defect;
  if (defect) return [stopped(), `${destination.name} cannot run: ${defect}.`];
  const cure = cureForExclusive(tm, destination);
  if (cure) return [`${destination.name} is a Fast Path transaction, and takes no input until ${cure}.`];
  const needsConversation = destination.definition.spa && !lterm.conversation;
  return needsConversation && tm.conversations.isFull ? ['No more conversations can be started.'] : undefined;
}

function queueTransaction(
  tm: TransactionManager,
  lterm: Lterm,
  transaction: Transaction,
  input: MessageInput,
  origin: Origin,
): Message {
  const { name, definition } = transaction;
  const codePage = tm.resources.programOf(transaction)?.definition.codePage ?? input.codePage;
  const started = definition.spa && !lterm.conversation ? tm.conversations.create(lterm, name, codePage) : undefined;
  const conversation = started ?? lterm.conversation;
  const message: Message = {
    id: origin.inputId,
    destination: name,
    role: 'transaction',
    mod: input.nextMod,
    segments: edited(input, transaction, codePage, lterm),
    codePage,
    origin,
    conversation: conversation?.id,
    recoverable: definition.recoverable || conversation !== undefined,
  };
  if (definition.responseMode || conversation) lterm.awaited = { inputId: message.id, carriers: new Set([message]) };
  tm.queues.apply({ added: [message], records: started ? [tm.conversations.save(started)] : [] });
  return message;
}

/**
 * The segments as the program is to get them. A conversation's first input loses its transaction code and the blank
 * after it, since the SPA holds the code; input for a preset transaction gains them.
 */
function edited(input: MessageInput, { name, definition }: Transaction, codePage: CodePage, lterm: Lterm): Buffer[] {
  const source = definition.upperCase ? input.upperCased() : input.segments;
  const [first, ...rest] = source.map((segment) =>
    withLlzz(transcode(withoutLlzz(segment), input.codePage, codePage), input.option),
  );
  if (!first) return [];
  const keepsItsStart = lterm.conversation || input.option === 3 || (lterm.preset === undefined && !definition.spa);
  if (keepsItsStart) return [first, ...rest];

  const text = codePage.decode(first, LLZZ_LENGTH);
  const named = lterm.preset === undefined ? text : `${name} ${text}`;
  const codeEnd = named.toUpperCase().indexOf(name) + name.length;
  const kept = definition.spa ? named.slice(codeEnd).replace(/^ /, '') : named;
  return [withLlzz(codePage.encode(kept), input.option), ...rest];
}
