import type { ReadStream } from 'node:tty';
import type { InputDecoder } from './decoder.ts';
import type { InputEvent } from './events.ts';

/** Puts `input` in raw mode and reports each read's events. The result stops that and gives the old mode back. */
export function readEvents(
  input: ReadStream,
  decoder: InputDecoder,
  deliver: (events: readonly InputEvent[]) => void,
): () => void {
  const wasRaw = input.isRaw;
  let patience: NodeJS.Timeout | undefined;
  let lastLook: NodeJS.Immediate | undefined;

  const stopWaiting = (): void => {
    clearTimeout(patience);
    clearImmediate(lastLook);
  };
  // After a busy spell timers run before reads, so the rest of a sequence gets one more turn of the event loop.
  const giveUp = (): void => {
    lastLook = setImmediate(() => deliver(decoder.flush()));
  };
  const onData = (bytes: Buffer): void => {
    stopWaiting();
    const events = decoder.push(bytes);
    if (decoder.patienceMs !== undefined) patience = setTimeout(giveUp, decoder.patienceMs);
    deliver(events);
  };

  input.setRawMode(true).on('data', onData).resume();
  return () => {
    stopWaiting();
    input.off('data', onData).pause().setRawMode(wasRaw);
  };
}
