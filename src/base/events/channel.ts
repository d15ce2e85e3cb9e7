/** A typed stream of events. Test `hasListeners` before building an event, so that an unused channel costs nothing. */
export class Channel<Event> {
  readonly #listeners = new Set<(event: Event) => void>();

  get hasListeners(): boolean {
    return this.#listeners.size > 0;
  }

  /** Returns the function that stops listening. */
  listen(listener: (event: Event) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  emit(event: Event): void {
    for (const listener of this.#listeners) listener(event);
  }
}
