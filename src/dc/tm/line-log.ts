import { Channel } from '../../base/events/channel.ts';
import { KEPT_LOG_LINES } from '../../base/limits/limits.ts';

/** Lines of text for whoever listens, with the latest kept for whoever comes later. */
export class LineLog extends Channel<string> {
  readonly #recent: string[] = [];

  get recent(): readonly string[] {
    return this.#recent.slice(-KEPT_LOG_LINES);
  }

  /** Listens, starting with the recent lines. Returns the function that stops it. */
  follow(listener: (line: string) => void): () => void {
    for (const line of this.recent) listener(line);
    return this.listen(listener);
  }

  post(...lines: readonly string[]): void {
    for (const line of lines) {
      this.#recent.push(line);
      this.emit(line);
    }
    if (this.#recent.length > 2 * KEPT_LOG_LINES) this.#recent.splice(0, this.#recent.length - KEPT_LOG_LINES);
  }
}
