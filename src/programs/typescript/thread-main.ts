// The entry point of a region's thread. It runs one program at a time, and passes each of its calls to the system.
import { parentPort, workerData } from 'node:worker_threads';
import { codePageNamed } from '../../base/codec/code-page.ts';
import { Abend, type CallPort, type CallReply } from '../port/call-port.ts';
import { LoadedProgram } from './loaded-program.ts';
import { Mailbox } from './mailbox.ts';
import {
  type FromThread,
  fromPosted,
  type Mailboxes,
  type PortDescription,
  packCall,
  type ToThread,
  toPosted,
  unpackReply,
} from './thread-messages.ts';

const programs = new Map<string, LoadedProgram>();
const calls = new Mailbox((workerData as Mailboxes).calls);
const replies = new Mailbox((workerData as Mailboxes).replies);
let awaitingReply: ((reply: CallReply) => void) | undefined;
/** A printed line is on its way, which a call by the mailbox would overtake. */
let hasPrinted = false;

function post(message: FromThread): void {
  hasPrinted = typeof message === 'object' && message.type === 'print';
  parentPort?.postMessage(message);
  calls.close();
}

/** The watch begins in the next turn, so that timers run and a missing await shows, whichever way the reply comes. */
function sendCall(call: Buffer): void {
  replies.open();
  if (!hasPrinted && calls.deliver(call)) setImmediate(() => takeReply(replies.watch()));
  else {
    replies.close();
    post(toPosted(call));
  }
}

function takeReply(reply: Buffer | undefined): void {
  if (!reply) return;
  const resolve = awaitingReply;
  awaitingReply = undefined;
  resolve?.(unpackReply(reply));
}

/** A program that has returned may have left timers behind. What they do must not reach the next program's work. */
function portFor(description: PortDescription, isRunning: () => boolean): CallPort {
  return {
    ...description,
    codePage: codePageNamed(description.codePage),
    print: (line) => isRunning() && post({ type: 'print', line }),
    call: (...args) =>
      new Promise((resolve) => {
        if (!isRunning()) return;
        awaitingReply = resolve;
        sendCall(packCall(...args));
      }),
  };
}

async function run({ file, compiled, port }: Extract<ToThread, { type: 'run' }>): Promise<void> {
  let isRunning = true;
  if (compiled) programs.set(file, new LoadedProgram(compiled));
  try {
    await programs.get(file)?.run(portFor(port, () => isRunning));
    if (awaitingReply) throw new Abend('U0261', 'It returned before its last call had ended. An await is missing');
    post({ type: 'return' });
  } catch (error) {
    if (!(error instanceof Abend)) throw error;
    post({ type: 'abend', code: error.code, reason: error.message });
  } finally {
    isRunning = false;
  }
}

parentPort?.on('message', (message: ToThread) =>
  typeof message === 'string' ? takeReply(fromPosted(message)) : run(message),
);

post({ type: 'ready' });
