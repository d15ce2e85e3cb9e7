// The system's side of a program's own process. process-main.ts is the other.
import { type ChildProcess, spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { packagePath } from '../../base/files/index.ts';
import { MEGABYTE, type ProgramLimits } from '../../base/limits/index.ts';
import { Abend, type CallPort, type CallReply, type RegionPort } from '../port/index.ts';
import { type CompiledProgram, type Place, placeName, withPlace } from './compiled-program.ts';
import {
  CHANNEL,
  encodeFrame,
  type FromProcess,
  frameReader,
  OUT_OF_MEMORY,
  PLACE_BYTES,
  type ToProcess,
} from './frames.ts';
import { lateErrorMessage, UNHANDLED_ERROR } from './loaded-program.ts';
import { Poller } from './poller.ts';
import { LineSplitter, PrintThrottle } from './printing.ts';

/** Five times V8's own, and well inside the 8 MB that Linux and macOS give. */
const STACK_KB = 5000;
/** How V8 starts a crash report, which is of no use in a job log. */
const CRASH_REPORT = /^(?:<--- Last few GCs|FATAL ERROR: .*memory|# Fatal|Exception in PromiseRejectCallback)/;
const MEMORY_CRASH = /out of memory|invalid size|invalid (?:array|table)|allocation failed/i;
/** How long a dead process's pipes may stay open, as they do if it has left a command of its own running. */
const DRAIN_MS = 200;

/** It is detached, so that a Ctrl-C that asks the system for an orderly shutdown does not reach it. */
function startProcess({ heapBytes, processBytes }: ProgramLimits): ChildProcess {
  const main = packagePath('dist', 'process-main.js');
  const args = [`--max-old-space-size=${heapBytes / MEGABYTE}`, main, String(processBytes)];
  const options = { detached: true, windowsHide: true, stdio: Array<'pipe'>(CHANNEL.watchdog + 1).fill('pipe') };
  if (process.platform === 'win32') return spawn(process.execPath, args, options);
  const withoutCoreDump = ['-c', 'ulimit -c 0; exec "$@"', 'sh'];
  return spawn('/bin/sh', [...withoutCoreDump, process.execPath, `--stack-size=${STACK_KB}`, ...args], options);
}

/** A process that runs one program, in one region at a time. Any abend ends it, with all that is left there. */
export class ProgramProcess {
  readonly #child: ChildProcess;
  readonly #pipes: readonly Socket[];
  readonly #outputs: LineSplitter[] = [];
  readonly #poller = new Poller();
  /** Resolves when its watchdog is at work, or it has ended. */
  readonly #started: Promise<unknown>;
  /** That of the run in progress, or else of the last. */
  #port: RegionPort | undefined;
  #run: { resolve(): void; reject(error: unknown): void } | undefined;
  #place: Place = 0;
  #ending: unknown;
  #hasFailedLate = false;
  #hasCrashed = false;
  #isOutOfMemory = false;

  constructor(
    readonly program: CompiledProgram,
    private readonly limits: ProgramLimits,
  ) {
    this.#child = startProcess(limits);
    this.#pipes = [...(this.#child.stdio ?? [])] as Socket[];
    this.#started = new Promise((resolve) => {
      this.#child.once('error', resolve).once('close', resolve);
      this.#pipes[CHANNEL.watchdog]?.once('data', resolve);
    });
    this.#listen();
    this.#send({ type: 'load', files: { file: program.file, sources: program.sources }, script: program.marked });
  }

  get isAlive(): boolean {
    return this.#ending === undefined;
  }

  async run(port: RegionPort, signal: AbortSignal): Promise<void> {
    const cancel = (): void => this.close(signal.reason);
    signal.addEventListener('abort', cancel);
    if (signal.aborted) cancel();
    this.#keepSystemAlive(true);
    try {
      if (!this.#port) await port.untimed(this.#started);
      if (!this.isAlive) throw this.#ending;
      this.#port = port;
      port.locateWith(() => placeName(this.program, this.#place));
      await new Promise<void>((resolve, reject) => {
        const { pcbs, parameter, codePage, isAlone } = port;
        this.#run = { resolve, reject };
        this.#send({ type: 'run', port: { pcbs, parameter, codePage: codePage.name }, isOnline: !isAlone });
      });
    } finally {
      signal.removeEventListener('abort', cancel);
      for (const lines of this.#outputs) lines.flush();
      this.#run = undefined;
      this.#keepSystemAlive(false);
      if (this.#hasFailedLate) this.close();
    }
  }

  /** Ends the process, whatever its program is doing. */
  close(reason: unknown = new Abend('U0474', 'The system shut down')): void {
    if (!this.isAlive) return;
    this.#ending = reason;
    this.#run?.reject(reason);
    this.#kill();
    for (const pipe of this.#pipes) pipe.destroy();
  }

  #listen(): void {
    const [, stdout, stderr] = this.#pipes;
    // A broken pipe means that the process has gone, and its exit reports that.
    for (const pipe of this.#pipes) pipe.on('error', () => {});
    for (const output of [stdout, stderr]) if (output) this.#copyToJobLog(output, output === stderr);
    const readFrames = frameReader<FromProcess>((message) => this.#receive(message));
    this.#pipes[CHANNEL.fromProcess]?.on('data', readFrames);
    this.#pipes[CHANNEL.watchdog]?.on('data', (values: Buffer) => this.#readWatchdog(values));
    this.#child.on('error', ({ message }) => this.close(new Abend('S806', `Its process could not start: ${message}`)));
    this.#child.on('exit', () => setTimeout(() => this.#exited(), DRAIN_MS).unref());
    this.#child.on('close', () => this.#exited());
  }

  #receive(message: FromProcess): void {
    if (!this.isAlive) return;
    this.#poller.noteFrame();
    if ('place' in message) this.#place = message.place;
    if (message.type === 'call') this.#call(message.call);
    else if (message.type === 'print') this.#port?.print(message.line);
    else if (message.type === 'return') this.#run?.resolve();
    else if (message.type === 'abend') this.close(new Abend(message.code, message.reason));
    else this.#failedLate(message.reason);
  }

  #call(call: Parameters<CallPort['call']>): void {
    const answer = this.#port?.call(...call);
    const send = (reply: CallReply): void => {
      this.#send({ type: 'reply', reply });
      this.#poller.expectFrame();
    };
    if (answer instanceof Promise) answer.then(send, (error) => this.close(error));
    else if (answer) send(answer);
  }

  /** Only the first is reported, and the process is not used again, as a timer may go on failing. */
  #failedLate(reason: string): void {
    if (!this.#hasFailedLate) this.#port?.report(lateErrorMessage(this.program, reason));
    this.#hasFailedLate = true;
    if (!this.#run) this.close();
  }

  /** For what goes straight to the process's file descriptors, as the output of a command that it runs does. */
  #copyToJobLog(output: Socket, isError: boolean): void {
    const throttle = new PrintThrottle();
    let delayMs = 0;
    const lines = new LineSplitter((line) => {
      const port = this.#port;
      if (!port || (isError && this.#isCrashReport(line))) return;
      delayMs += throttle.print(line, !port.isAlone, (text) => port.print(text));
    });
    this.#outputs.push(lines);
    output.on('data', (chunk: Buffer) => {
      lines.write(chunk);
      if (delayMs === 0) return;
      output.pause();
      setTimeout(() => output.resume(), delayMs).unref();
      delayMs = 0;
    });
  }

  #isCrashReport(line: string): boolean {
    this.#hasCrashed ||= CRASH_REPORT.test(line);
    this.#isOutOfMemory ||= this.#hasCrashed && MEMORY_CRASH.test(line);
    return this.#hasCrashed || /^#?$/.test(line);
  }

  #readWatchdog(values: Buffer): void {
    for (let offset = 0; offset + PLACE_BYTES <= values.length; offset += PLACE_BYTES) {
      const value = values.readInt32BE(offset);
      if (value === OUT_OF_MEMORY) this.#isOutOfMemory = true;
      else this.#place = value;
    }
  }

  #exited(): void {
    if (!this.isAlive) return;
    const { signalCode, exitCode } = this.#child;
    const { heapBytes, processBytes } = this.limits;
    const [code, cause] = this.#isOutOfMemory
      ? ['S878', `It needed more than ${heapBytes / MEGABYTE} MB of heap, or ${processBytes / MEGABYTE} MB in all`]
      : [signalCode ? 'S222' : UNHANDLED_ERROR, `Its process ended with ${signalCode ?? `exit code ${exitCode}`}`];
    const abend = new Abend(code, withPlace(this.program, this.#place, cause));
    if (!this.#run) this.#port?.report(lateErrorMessage(this.program, abend.message));
    this.close(abend);
  }

  #send(message: ToProcess): void {
    if (this.isAlive) this.#pipes[CHANNEL.toProcess]?.write(Buffer.from(encodeFrame(message)));
  }

  #keepSystemAlive(isKept: boolean): void {
    for (const handle of [this.#child, ...this.#pipes]) handle[isKept ? 'ref' : 'unref']();
  }

  /** The whole process group goes, and with it any command that the program has started. */
  #kill(): void {
    try {
      if (this.#child.pid) process.kill(-this.#child.pid, 'SIGKILL');
    } catch {
      this.#child.kill('SIGKILL');
    }
  }
}
