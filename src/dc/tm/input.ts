// Finds the destination of an input, checks that it may go there, and queues it.

import { type CodePage, type Input, LLZZ_LENGTH, transcode, withLlzz, withoutLlzz } from '../../base/codec/index.ts';
import { printable } from '../../base/text/index.ts';
import type { ControlRegion } from './control-region.ts';
import { dfsMessage } from './dfs-messages.ts';
import { type Message, type Origin, sizeOf } from './message.ts';
import type { QueueManager } from './queue-manager.ts';
import { awaiting, type Lterm, Transaction } from './resource.ts';
import type { TransactionServices } from './transaction-manager.ts';

const NAME_LENGTH = 8;

export const AWAITING_RESTART = 'IMS is waiting for /NRESTART or /ERESTART on the master terminal.';

/** Why an input was not queued. */
export interface InputRefusal {
  readonly lines: readonly string[];
  /** If the LTERM still awaits a reply: what the operator must do before that comes. */
  readonly delay?: string | undefined;
}

/** The first word of an input, which names its destination. */
export function firstWordOf(text: string): string {
  return (/[^\s\p{Cc}(]+/u.exec(text)?.[0] ?? '').toUpperCase();
}

export class InputRouter {
  constructor(
    private readonly control: ControlRegion,
    private readonly queues: QueueManager,
    private readonly services: TransactionServices,
  ) {}

  /** Queues an input for the LTERM's conversation, its preset destination, or the one that its first word names. */
  submit(input: Input, lterm: Lterm, onAccepted: () => void): InputRefusal | undefined {
    const { clock, resources } = this.control;
    if (lterm.awaited) {
      const [awaited] = lterm.awaited.carriers;
      return { lines: [dfsMessage(clock, 'DFS2162', {})], delay: awaited && this.services.delayOf(awaited) };
    }
    const name = lterm.conversation?.transaction ?? lterm.preset ?? firstWordOf(input.text);
    const destination = resources.destination(name);
    if (!destination) return { lines: [dfsMessage(clock, 'DFS064', { name: printable(name.slice(0, NAME_LENGTH)) })] };
    const lines = this.#refusalOf(input, lterm, destination);
    if (lines) return { lines };
    const origin = this.#originOf(input, lterm);
    const { segments, codePage } = input;
    const message =
      destination instanceof Transaction
        ? this.#queueTransaction(input, origin, lterm, destination)
        : this.queues.send({ mod: undefined, segments, codePage }, destination, origin, origin.inputId);
    const accept = (): void => {
      onAccepted();
      this.services.reportDelay(message);
    };
    if (lterm.awaited || !message.recoverable) accept();
    else this.control.afterFlush(accept);
    return undefined;
  }

  #refusalOf(input: Input, lterm: Lterm, destination: Transaction | Lterm): string[] | undefined {
    const { clock, resources, state } = this.control;
    const stopped = (): string => dfsMessage(clock, 'DFS065', {});
    if (lterm.has('STOPPED', 'LOCKED') || destination.has('STOPPED', 'PURGING')) return [stopped()];
    if (state === 'awaiting restart') return [AWAITING_RESTART];
    if (state !== 'running') return ['IMS is shutting down and takes no more input.'];
    if (!this.queues.hasRoom(destination, 1, sizeOf(input))) {
      return [`The queue for ${destination.name} is full. Try again when it has been worked off.`];
    }
    if (!(destination instanceof Transaction)) return undefined;
    if (!this.services.mayEnter(lterm.user ?? lterm.name, destination.name)) return [dfsMessage(clock, 'DFS067', {})];
    const defect = resources.programOf(destination)?.defect;
    if (defect) return [stopped(), `${destination.name} cannot run: ${defect}.`];
    const refusal = this.services.refusalOf(destination);
    if (refusal) return [refusal];
    const cannotStart = destination.definition.spa && !lterm.conversation && this.queues.conversations.isFull;
    return cannotStart ? ['No more conversations can be started.'] : undefined;
  }

  #queueTransaction(input: Input, origin: Origin, lterm: Lterm, transaction: Transaction): Message {
    const { name, definition } = transaction;
    const codePage = this.control.resources.programOf(transaction)?.definition.codePage ?? input.codePage;
    const starts = definition.spa !== undefined && !lterm.conversation;
    const conversation = starts ? this.queues.conversations.create(lterm, name, codePage) : lterm.conversation;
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
    if (definition.responseMode || conversation) lterm.awaited = awaiting(message);
    this.queues.update({ added: [message], saved: starts && conversation ? [conversation] : [] });
    return message;
  }

  #originOf({ hasDarkInput }: Input, lterm: Lterm): Origin {
    return {
      lterm: lterm.name,
      inputId: this.queues.nextId(),
      user: lterm.user ?? lterm.name,
      isSignedOn: lterm.user ? true : undefined,
      receivedAt: this.control.clock.now().getTime(),
      sequence: ++lterm.entered,
      hasDarkInput,
    };
  }
}

/**
 * The segments as the program is to get them. A conversation's first input loses its transaction code and the blank
 * after it, since the SPA holds the code; input for a preset transaction gains them.
 */
function edited(input: Input, { name, definition }: Transaction, codePage: CodePage, lterm: Lterm): Buffer[] {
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
