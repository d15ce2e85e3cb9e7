// The entry point of a program's own process. It loads one program, and passes each of its calls to the system.
import { createHook, executionAsyncResource } from 'node:async_hooks';
import { writeSync } from 'node:fs';
import { Socket } from 'node:net';
import { Readable, Writable } from 'node:stream';
import { Worker } from 'node:worker_threads';
import { codePageNamed } from '../../base/codec/index.ts';
import { Abend, type CallPort, type CallReply, IO_PCB } from '../port/index.ts';
import { HOOKS, PLACE, type Place } from './compiled-program.ts';
import { CHANNEL, encodeFrame, type FromProcess, frameReader, SHARED, type ToProcess } from './frames.ts';
import { type Hooks, LoadedProgram } from './loaded-program.ts';
import { Poller } from './poller.ts';
import { LineSplitter, PrintThrottle } from './printing.ts';

const MARKS = new RegExp(`${PLACE}\\[0\\]=\\d+;|${HOOKS}\\.returned(\\()\\d+,`, 'g');
const NEVER = new Promise<never>(() => {});
const MESSAGE = Symbol('message');

/** A promise, a timer or another source of callbacks, with the number of the message that it was made for. */
type Resource = { [MESSAGE]?: number };

interface Run {
  readonly isOnline: boolean;
  hasMessage?: boolean;
  /** Set while a call is being made. */
  takeReply?: ((reply: CallReply) => void) | undefined;
}

const shared = new Int32Array(new SharedArrayBuffer(Object.keys(SHARED).length * Int32Array.BYTES_PER_ELEMENT));
const hooks: Hooks = {
  place: shared,
  mayHaveRejected: () => true,
  returned(place, result) {
    shared[SHARED.reached] = place;
    return result;
  },
};

const throttle = new PrintThrottle();
const outputs: LineSplitter[] = [];
/** It slows every promise, so a job that has no messages goes without. */
const messageTracing = createHook({ init: noteMessageOf });
const poller = new Poller();
let program: LoadedProgram;
let run: Run | undefined;
/** Goes up each time that the program has finished with a message, or has returned. */
let messageNumber = 0;

/** It blocks while the system is behind, which holds back a program that prints faster than the system reads. */
function send(sent: FromProcess): void {
  const frame = encodeFrame(sent);
  for (let offset = 0; offset < frame.length; ) offset += writeSync(CHANNEL.fromProcess, frame, offset);
}

function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT)), 0, 0, milliseconds);
}

function placeToSend(): Place {
  return Atomics.store(shared, SHARED.lastSent, shared[SHARED.reached] ?? 0);
}

function print(line: string): void {
  if (!run) return;
  const write = (text: string): void => send({ type: 'print', place: placeToSend(), line: text });
  const delayMs = throttle.print(String(line), run.isOnline, write);
  if (delayMs) sleep(delayMs);
}

/** Reports an abend, and waits to be ended. */
function fail(error: unknown): void {
  const { code, message: reason } = program.abendFor(error);
  send({ type: 'abend', code, reason });
  sleep(Number.POSITIVE_INFINITY);
}

function failOrReport(error: unknown, source: Resource = executionAsyncResource()): void {
  if (run && (source[MESSAGE] ?? messageNumber) === messageNumber) fail(error);
  else send({ type: 'late', reason: program.abendFor(error).message });
}

/** What a program has left behind after its return must not reach the work of a later run. */
function call(caller: Run, ...args: Parameters<CallPort['call']>): Promise<CallReply> {
  if (caller !== run) return NEVER;
  const [pcb, func] = args;
  if (pcb === IO_PCB && func === 'GU') {
    if (caller.hasMessage) messageNumber++;
    caller.hasMessage = true;
  }
  send({ type: 'call', place: placeToSend(), call: args });
  poller.expectFrame();
  return new Promise((resolve) => (caller.takeReply = resolve));
}

function takeReply(reply: CallReply): void {
  poller.noteFrame();
  const resolve = run?.takeReply;
  if (run) run.takeReply = undefined;
  resolve?.(reply);
}

async function start({ port, isOnline }: Extract<ToProcess, { type: 'run' }>): Promise<void> {
  const current: Run = { isOnline };
  run = current;
  if (isOnline) messageTracing.enable();
  await program.run({
    ...port,
    codePage: codePageNamed(port.codePage),
    print: (line) => run === current && print(line),
    call: (...args) => call(current, ...args),
  });
  if (current.takeReply) throw new Abend('U0261', 'It returned before its last call had ended. An await is missing');
  for (const lines of outputs) lines.flush();
  run = undefined;
  messageNumber++;
  send({ type: 'return' });
}

/** Replaces stdout or stderr, so that what is written there keeps its order with calls and printed lines. */
function jobLogStream(fd: number): Writable {
  const lines = new LineSplitter(print);
  outputs.push(lines);
  const write = (chunk: Buffer, _encoding: string, done: () => void): void => {
    lines.write(chunk);
    done();
  };
  return Object.assign(new Writable({ write }), { fd });
}

function takeOverProcess(): void {
  const [stdout, stderr] = [1, 2].map(jobLogStream);
  for (const [name, value] of Object.entries({ stdin: Readable.from([]), stdout, stderr })) {
    Object.defineProperty(process, name, { value });
  }
  for (const name of ['exit', 'abort'] as const) {
    process[name] = (): never => {
      const error = new Error(`It called process.${name}, and did not return`);
      failOrReport(error);
      throw error;
    };
  }
  process.on('uncaughtException', (error) => failOrReport(error));
  process.on('unhandledRejection', (reason, promise) => failOrReport(reason, promise as Resource));
}

/** A function's text may be run elsewhere, as in a worker, where the marks would fail. */
function hideMarks(): void {
  const textOf = Function.prototype.toString;
  Function.prototype.toString = function (this: unknown): string {
    return textOf.call(this).replace(MARKS, '$1');
  };
}

/** What a timer's callback starts belongs to the same message as the timer. */
function noteMessageOf(_id: number, _type: string, _trigger: number, resource: Resource): void {
  const running: Resource = executionAsyncResource();
  resource[MESSAGE] = running instanceof Promise ? messageNumber : (running[MESSAGE] ?? messageNumber);
}

function receive(received: ToProcess): void {
  if (received.type === 'reply') takeReply(received.reply);
  else if (received.type === 'run') start(received).catch(fail);
  else program = new LoadedProgram(received.files, received.script, hooks, { print, fail });
}

const workerData = { shared, maxBytes: Number(process.argv[2]) };
new Worker(new URL('watchdog-main.js', import.meta.url), { workerData, execArgv: [] });
new Socket({ fd: CHANNEL.toProcess, writable: false }).on('data', frameReader(receive));
takeOverProcess();
hideMarks();
