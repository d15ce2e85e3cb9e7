import { type CodePage, type MessageContent, SPA_WORK_OFFSET, setSpaCode, transcode } from '../../base/codec/index.ts';
import type { TransactionDefinition } from '../../base/gen/index.ts';
import { MAX_CONVERSATIONS } from '../../base/limits/index.ts';
import type { Lterm } from './resource.ts';
import type { Resources } from './resources.ts';

/** The first of the SPA's four reserved bytes. It tells a SPA from a message segment, whose Z1 is zero. */
export const SPA_FLAG = 0x80;

/** What IMS remembers between the steps of a conversation. */
export interface Conversation {
  /** Commands show it as four hexadecimal digits. */
  readonly id: number;
  readonly lterm: string;
  /** Who was signed on when it began. Nobody else can see or continue it. */
  readonly user?: string | undefined;
  /** Gets the terminal's next input. */
  readonly transaction: string;
  /** The SPA's work area. It may be longer than the present transaction's, which then sees only the start. */
  readonly workArea: Buffer;
  readonly codePage: CodePage;
  readonly held: boolean;
  /** Sent again when the conversation is released or its terminal comes back. */
  readonly lastReply: MessageContent | undefined;
}

/** The conversations in progress. They change through the `QueueManager`, which logs each change. */
export class Conversations {
  readonly #byId = new Map<number, Conversation>();
  readonly #idsByLterm = new Map<string, Set<number>>();
  #lastId = 0;

  constructor(private readonly resources: Resources) {}

  get all(): Conversation[] {
    return [...this.#byId.values()];
  }

  get isFull(): boolean {
    return this.#byId.size >= MAX_CONVERSATIONS;
  }

  at({ name }: Lterm): Conversation[] {
    return [...(this.#idsByLterm.get(name) ?? [])].flatMap((id) => this.#byId.get(id) ?? []);
  }

  withId(id: number | undefined): Conversation | undefined {
    return id === undefined ? undefined : this.#byId.get(id);
  }

  /** A conversation with an empty SPA. It exists once it is saved. */
  create(lterm: Lterm, transaction: string, codePage: CodePage): Conversation {
    do this.#lastId = (this.#lastId % MAX_CONVERSATIONS) + 1;
    while (this.#byId.has(this.#lastId));
    const workArea = Buffer.alloc(0);
    const { name, user } = lterm;
    return { id: this.#lastId, lterm: name, user, transaction, workArea, codePage, held: false, lastReply: undefined };
  }

  /** A new or changed conversation is its terminal's active one, unless it is held or its user has left. */
  save(conversation: Conversation): void {
    this.#byId.set(conversation.id, conversation);
    const lterm = this.resources.ltermNamed(conversation.lterm);
    this.#idsByLterm.set(lterm.name, (this.#idsByLterm.get(lterm.name) ?? new Set<number>()).add(conversation.id));
    if (conversation.held || conversation.user !== lterm.user) this.#deactivate(conversation);
    else lterm.conversation = conversation;
  }

  end(conversation: Conversation): void {
    this.#byId.delete(conversation.id);
    const ids = this.#idsByLterm.get(conversation.lterm);
    ids?.delete(conversation.id);
    if (ids?.size === 0) this.#idsByLterm.delete(conversation.lterm);
    this.#deactivate(conversation);
  }

  #deactivate(conversation: Conversation): void {
    const lterm = this.resources.lterms.get(conversation.lterm);
    if (lterm?.conversation?.id === conversation.id) lterm.conversation = undefined;
  }
}

/** The SPA as a transaction's program gets it: cut or padded with X'00' to that transaction's size. */
export function spaFor(conversation: Conversation, transaction: TransactionDefinition, codePage: CodePage): Buffer {
  const spa = Buffer.alloc(transaction.spa?.size ?? SPA_WORK_OFFSET);
  spa.writeUInt16BE(spa.length, 0);
  spa.writeUInt8(SPA_FLAG, 2);
  spa.writeUInt16BE(conversation.id, 4);
  setSpaCode(spa, transaction.code, codePage);
  transcode(conversation.workArea, conversation.codePage, codePage).copy(spa, SPA_WORK_OFFSET);
  return spa;
}

/** The conversation with the SPA that a program inserted. With STRUNC, what lay beyond its end is kept. */
export function withSpa(old: Conversation, spa: Buffer, from: TransactionDefinition, codePage: CodePage): Conversation {
  const inserted = spa.subarray(SPA_WORK_OFFSET);
  const beyond = old.workArea.subarray(from.spa?.keepsTruncatedData ? inserted.length : Infinity);
  const workArea = Buffer.concat([inserted, transcode(beyond, old.codePage, codePage)]);
  return { ...old, workArea, codePage };
}
