// The entry point of the second thread of a program's own process. It goes on working whatever the program does.
import { writeSync } from 'node:fs';
import { Socket } from 'node:net';
import { workerData } from 'node:worker_threads';
import { CHANNEL, OUT_OF_MEMORY, PLACE_BYTES, SHARED } from './frames.ts';

const SAMPLE_MS = 10;

const { shared, maxBytes }: { shared: Int32Array; maxBytes: number } = workerData;
const initialBytes = process.memoryUsage.rss();

/** The whole process group goes, and with it any command that the program is running. */
function endProcess(): void {
  process.kill(process.platform === 'win32' ? process.pid : -process.pid, 'SIGKILL');
}

function send(value: number): void {
  const bytes = Buffer.alloc(PLACE_BYTES);
  bytes.writeInt32BE(value);
  try {
    writeSync(CHANNEL.watchdog, bytes);
  } catch {
    // The system is busy or gone. It must get the next place, even if that is the same.
    Atomics.store(shared, SHARED.lastSent, 0);
  }
}

function sample(): void {
  const place = Atomics.load(shared, SHARED.reached);
  if (Atomics.exchange(shared, SHARED.lastSent, place) !== place) send(place);
  if (process.memoryUsage.rss() - initialBytes <= maxBytes) return;
  send(OUT_OF_MEMORY);
  endProcess();
}

// The system never writes here. The channel closes when it ends, however it ends.
new Socket({ fd: CHANNEL.watchdog }).on('error', endProcess).on('close', endProcess).resume();
setInterval(sample, SAMPLE_MS);
send(0);
