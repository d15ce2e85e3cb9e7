import { existsSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { Worker } from 'node:worker_threads';
import { messageOf } from '../../base/errors/user-error.ts';
import { MAX_PROGRAM_HEAP_MB } from '../../base/limits/limits.ts';
import { Abend, type CallPort } from '../port/call-port.ts';
import type { Attention } from './attention.ts';
import type { CompiledProgram } from './compile.ts';
import { UNHANDLED_ERROR } from './loaded-program.ts';
import { Mailbox } from './mailbox.ts';
import {
  type FromThread,
  fromPosted,
  type Mailboxes,
  packReply,
  type ToThread,
  toPosted,
  unpackCall,
} from './thread-messages.ts';

interface Run {
  readonly port: CallPort;
  /** Undefined for a normal return. */
  end(abend?: unknown): void;
}

/** The bundled thread-main.ts: beside this code in the bundle, or in dist/ when this code runs from src/. */
function entryPoint(): URL {
  const beside = new URL('region-thread.js', import.meta.url);
  return existsSync(beside) ? beside : new URL('../../../dist/region-thread.js', import.meta.url);
}

/** A thread that runs programs one at a time, so that one in an endless loop holds up nobody and can be ended. */
export class RegionThread {
  /** Resolves when it has loaded its own code, or has failed to. */
  readonly started: Promise<void>;
  readonly #worker: Worker;
  readonly #attention: Attention;
  readonly #calls = new Mailbox();
  readonly #replies = new Mailbox();
  /** The version of each file that the thread has. */
  readonly #loaded = new Map<string, CompiledProgram>();
  #run: Run | undefined;
  #end: unknown;

  constructor(attention: Attention) {
    const workerData: Mailboxes = { calls: this.#calls.memory, replies: this.#replies.memory };
    const resourceLimits = { maxOldGenerationSizeMb: MAX_PROGRAM_HEAP_MB };
    this.#attention = attention;
    this.#worker = new Worker(entryPoint(), { workerData, stdout: true, stderr: true, resourceLimits, execArgv: [] });
    this.started = new Promise((resolve) => {
      for (const event of ['message', 'exit']) this.#worker.once(event, () => resolve());
    });
    this.#worker.on('message', (message: FromThread) => this.#receive(message));
    this.#worker.on('error', (error) => this.close(abendFor(error)));
    this.#worker.on('exit', () => this.close(new Abend(UNHANDLED_ERROR, 'It ended its thread, and did not return')));
    for (const input of [this.#worker.stdout, this.#worker.stderr]) {
      createInterface({ input }).on('line', (line) => this.#run?.port.print(line));
    }
  }

  /** False after any abend: the thread is ended, along with whatever the program left behind in it. */
  get isAlive(): boolean {
    return this.#end === undefined;
  }

  async run(compiled: CompiledProgram, port: CallPort, signal: AbortSignal): Promise<void> {
    const { file } = compiled;
    const { pcbs, parameter, codePage } = port;
    const source = this.#loaded.get(file) === compiled ? {} : { compiled };
    const cancel = (): void => this.close(signal.reason);
    signal.throwIfAborted();
    if (!this.isAlive) throw this.#end;
    signal.addEventListener('abort', cancel);
    try {
      await new Promise<void>((resolve, reject) => {
        this.#run = { port, end: (abend) => (abend ? reject(abend) : resolve()) };
        this.#loaded.set(file, compiled);
        this.#post({ type: 'run', file, ...source, port: { pcbs, parameter, codePage: codePage.name } });
      });
    } finally {
      signal.removeEventListener('abort', cancel);
      this.#run = undefined;
    }
  }

  close(reason: unknown = new Abend('U0474', 'The system shut down')): void {
    this.#end ??= reason;
    this.#run?.end(reason);
    void this.#worker.terminate();
  }

  #receive(message: FromThread): void {
    const run = this.#run;
    if (typeof message === 'string') this.#attention.turnTo(this.#replies, () => this.#call(fromPosted(message)));
    else if (message.type === 'print') run?.port.print(message.line);
    else if (message.type === 'return') run?.end();
    else if (message.type === 'abend') this.close(new Abend(message.code, message.reason));
  }

  /** A region that was able to use the mailbox for its call watches for the reply. */
  async #call(call: Buffer, isWatching = false): Promise<void> {
    const run = this.#run;
    try {
      const reply = await run?.port.call(...unpackCall(call));
      if (reply) this.#attention.when(this.#replies, () => this.#answer(packReply(reply), isWatching));
    } catch (error) {
      run?.end(error);
    }
  }

  /** Sends a reply, and then takes the next call if it comes at once. */
  #answer(reply: Buffer, wasWatching: boolean): void {
    const watches = this.#attention.mayWatch();
    if (watches) this.#calls.open();
    const isDelivered = this.#replies.deliver(reply);
    if (!isDelivered) this.#post(toPosted(reply));
    if (wasWatching) this.#attention.noteWatch(isDelivered);
    const next = watches ? this.#calls.watch() : undefined;
    if (watches) this.#attention.noteWatch(next !== undefined);
    if (next) void this.#call(next, true);
  }

  #post(message: ToThread): void {
    this.#worker.postMessage(message);
  }
}

function abendFor(error: unknown): Abend {
  if ((error as NodeJS.ErrnoException | undefined)?.code !== 'ERR_WORKER_OUT_OF_MEMORY') {
    return new Abend(UNHANDLED_ERROR, messageOf(error));
  }
  return new Abend('S878', `It used more than ${MAX_PROGRAM_HEAP_MB} MB of memory`);
}
