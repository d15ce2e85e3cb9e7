// A command's reply, and what its handlers contribute to it.

import type { MessageContent } from '../../base/codec/index.ts';
import type { Clock } from '../../base/events/index.ts';
import { truncated } from '../../base/text/index.ts';
import { dfsMessage, type PlainMessageId } from '../../dc/tm/index.ts';
import type { SignOnOutcome } from '../security/index.ts';
import type { Verb } from './language/vocabulary.ts';
import { type CommandOutput, renderText, type Table } from './output.ts';

const LINE_LENGTH = 79;
const MORE = ' ETC';
const MAX_QUOTED = 20;

/** What a handler returns in place of the usual DFS058I. With `tables` or a `listing`, the reply is a display. */
export interface CommandResult {
  readonly tables?: readonly Table[];
  /** Remarks on the tables. */
  readonly notes?: readonly string[];
  /** Free text, such as help or a log. */
  readonly listing?: readonly string[];
  readonly message?: string;
  /** A formatted message, which a terminal shows in place of the reply. */
  readonly screen?: MessageContent;
  /** How /SIGN ended, which a terminal shows on a panel in place of the reply. */
  readonly signOn?: SignOnOutcome | 'off';
}

export interface Reply extends CommandOutput, Pick<CommandResult, 'screen' | 'signOn'> {
  /** `routine` is a plain DFS058I, which a program's CMD call does not return. */
  readonly kind: 'routine' | 'message' | 'display';
  /** False if the command was rejected, in whole or in part. */
  readonly accepted: boolean;
  /** The reply as text. */
  readonly lines: readonly string[];
  /** For a command that is IN PROGRESS: whether the rest of it succeeded. */
  readonly outcome?: Promise<boolean>;
}

/** Work that goes on after the reply and reports to the master terminal. A result of false means it failed. */
export type DeferredWork = () => unknown;

/** Collects a command's exceptions, notes and deferred work while its handlers run. */
export class ReplyBuilder {
  readonly deferred: DeferredWork[] = [];
  readonly notes: string[] = [];
  readonly #exceptions = new Map<string, string[]>();

  /** The command was not carried out for this parameter. */
  except(keyword: string, name: string, why?: string): void {
    const names = this.#exceptions.get(keyword) ?? [];
    names.push(clipped(name));
    this.#exceptions.set(keyword, names);
    if (why) this.note(why);
  }

  /** Our own words, to follow IMS's reply. */
  note(line: string): void {
    this.notes.push(line);
  }

  /** Runs `work` after the reply, which then says IN PROGRESS. */
  defer(work: DeferredWork): void {
    this.deferred.push(work);
  }

  build(clock: Clock, verb: Verb, result: CommandResult | undefined): Reply {
    const accepted = this.#exceptions.size === 0;
    const { tables, notes = [], listing, message, ...forTerminal } = result ?? {};
    if (tables || listing) {
      const invalid = [...this.#exceptions.values()].flat().map((name) => `${name.padEnd(8)} IS INVALID`);
      const messages = [...(listing ?? []), ...this.notes];
      const output = { tables: tables ?? [], notes: [...notes, ...invalid], messages, time: clock.now() };
      return { ...output, kind: 'display', accepted, lines: renderText(output) };
    }
    const reply = messageReply([message ?? this.#completion(clock, verb), ...this.notes], accepted);
    return accepted && !result ? { ...reply, kind: 'routine' } : { ...reply, ...forTerminal };
  }

  /** DFS058I, which is always one line. */
  #completion(clock: Clock, verb: Verb): string {
    const state = this.deferred.length > 0 ? 'IN PROGRESS' : 'COMPLETED';
    const lists = Array.from(this.#exceptions, ([keyword, names]) => `${keyword} ${names.join(', ')}`);
    const outcome = lists.length > 0 ? `${state} EXCEPT ${lists.join(' ')}` : state;
    const line = dfsMessage(clock, 'DFS058I', { verb, outcome });
    return line.length > LINE_LENGTH ? line.slice(0, line.lastIndexOf(' ', LINE_LENGTH - MORE.length)) + MORE : line;
  }
}

/** A command that IMS refuses with a numbered message. The advice is our own. */
export class Rejection extends Error {
  readonly advice: readonly string[];

  constructor(
    readonly id: PlainMessageId,
    ...advice: readonly string[]
  ) {
    super(id);
    this.advice = advice;
  }
}

/** The reply to a command that threw a `Rejection` or a `UserError`. */
export function refusal(clock: Clock, error: Error): Reply {
  const lines =
    error instanceof Rejection ? [dfsMessage(clock, error.id, {}), ...error.advice] : error.message.split('\n');
  return messageReply(lines, false);
}

/** A user's word, cut to a length that fits in a message. */
export const clipped = (word: string): string => truncated(word, MAX_QUOTED);

function messageReply(messages: readonly string[], accepted: boolean): Reply {
  return { kind: 'message', accepted, tables: [], notes: [], messages, lines: messages };
}
