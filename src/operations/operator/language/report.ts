import type { Clock } from '../../../base/events/clock.ts';
import { dfsMessage } from '../../../dc/tm/dfs-messages.ts';
import { clipped } from './rejection.ts';
import type { Verb } from './vocabulary.ts';

const LINE_LENGTH = 79;
const MORE = ' ETC';

/** Work that goes on after the reply and reports to the master terminal. It gives false if it failed. */
export type FollowUp = () => boolean | Promise<boolean>;

/** What a command's handlers have to say, besides their answer. */
export class Report {
  readonly followUps: FollowUp[] = [];
  readonly notes: string[] = [];
  readonly #exceptions = new Map<string, string[]>();

  get hasExceptions(): boolean {
    return this.#exceptions.size > 0;
  }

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

  /** Makes the reply IN PROGRESS. */
  afterwards(work: FollowUp): void {
    this.followUps.push(work);
  }

  /** DFS058I, which is always one line. */
  completion(clock: Clock, verb: Verb): string {
    const state = this.followUps.length > 0 ? 'IN PROGRESS' : 'COMPLETED';
    const lists = Array.from(this.#exceptions, ([keyword, names]) => `${keyword} ${names.join(', ')}`);
    const outcome = lists.length > 0 ? `${state} EXCEPT ${lists.join(' ')}` : state;
    const line = dfsMessage(clock, 'DFS058I', { verb, outcome });
    return line.length > LINE_LENGTH ? line.slice(0, line.lastIndexOf(' ', LINE_LENGTH - MORE.length)) + MORE : line;
  }

  /** The exceptions as a display shows them. */
  invalidNames(): string[] {
    return [...this.#exceptions.values()].flat().map((name) => `  ${name.padEnd(8)} IS INVALID`);
  }
}
