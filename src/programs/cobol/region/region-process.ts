import { type ChildProcess, spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { dirname } from 'node:path';
import { Abend } from '../../port/index.ts';
import { decodeRequest, frameLength, type RegionReply, type RegionRequest } from './frames.ts';

const NOTHING = Buffer.alloc(0);

/** A running copy of the region program in cobol/. It makes one request at a time, and waits for the reply. */
export class RegionProcess {
  /** Resolves when the process and the scheduling in it have gone. */
  readonly gone: Promise<void>;
  readonly #child: ChildProcess;
  /** Its standard input. It ends when this is closed. */
  readonly #lifeline: Socket;
  readonly #channel: Socket;
  #received: Buffer = NOTHING;
  #waiter: { resolve(request: RegionRequest): void; reject(abend: Abend): void } | undefined;
  #end: Abend | undefined;

  constructor(executable: string) {
    // In a session of its own, a Ctrl-C that asks for an orderly shutdown does not reach it.
    const options = { cwd: dirname(executable), detached: true };
    this.#child = spawn(executable, [], { ...options, stdio: ['pipe', 'ignore', 'ignore', 'pipe'] });
    this.#lifeline = this.#child.stdin as Socket;
    this.#channel = this.#child.stdio[3] as Socket;
    this.#channel.on('data', (chunk: Buffer) => {
      this.#received = this.#received.length === 0 ? chunk : Buffer.concat([this.#received, chunk]);
      this.#deliver();
    });
    // A broken pipe means that the process has gone, and its exit reports that.
    for (const pipe of [this.#lifeline, this.#channel]) pipe.on('error', () => {});
    this.gone = new Promise((resolve) => {
      const lose = (abend: Abend): void => {
        this.close(abend);
        resolve();
      };
      this.#child.on('exit', () => lose(new Abend('S222', "The region's process ended under the program")));
      this.#child.on('error', ({ message }) => lose(new Abend('S806', `The region could not start: ${message}`)));
    });
  }

  get isAlive(): boolean {
    return this.#end === undefined;
  }

  /** An idle region does not keep the system's process from ending. */
  set isIdle(isIdle: boolean) {
    for (const handle of [this.#child, this.#lifeline, this.#channel]) handle[isIdle ? 'unref' : 'ref']();
  }

  /** Rejects with an `Abend` once the process is lost or closed. */
  nextRequest(): Promise<RegionRequest> {
    return new Promise((resolve, reject) => {
      this.#waiter = { resolve, reject };
      this.#deliver();
    });
  }

  answer(reply: RegionReply): void {
    if (this.isAlive) this.#channel.write(reply.encode());
  }

  /** Ends the process, whatever its program is doing. */
  close(reason = new Abend('U0474', 'The region was stopped')): void {
    this.#end ??= reason;
    this.#child.ref();
    this.#lifeline.destroy();
    this.#channel.destroy();
    this.#deliver();
  }

  #deliver(): void {
    const waiter = this.#waiter;
    const frame = this.#received;
    if (!waiter || (this.isAlive && frame.length < frameLength(frame))) return;
    this.#waiter = undefined;
    this.#received = NOTHING;
    try {
      if (this.#end) waiter.reject(this.#end);
      else waiter.resolve(decodeRequest(frame));
    } catch {
      waiter.reject(new Abend('S0C4', "The program has overwritten the region's own storage"));
    }
  }
}
