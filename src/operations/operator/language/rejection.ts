import type { PlainMessageId } from '../../../dc/tm/dfs-messages.ts';

/** A command that IMS refuses with a numbered message. The advice is our own. */
export class Rejection extends Error {
  readonly id: PlainMessageId;
  readonly advice: readonly string[];

  constructor(id: PlainMessageId, ...advice: readonly string[]) {
    super(id);
    this.id = id;
    this.advice = advice;
  }
}

const MAX_QUOTED = 20;

/** A user's word, cut to a length that fits in a message. */
export function clipped(word: string): string {
  return word.length > MAX_QUOTED ? `${word.slice(0, MAX_QUOTED)}...` : word;
}
