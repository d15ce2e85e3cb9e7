// /BROADCAST and /DEQUEUE.

import { UserError } from '../../../base/errors/index.ts';
import { MAX_BROADCAST_LENGTH } from '../../../base/limits/index.ts';
import type { Lterm, Resources } from '../../../dc/tm/index.ts';
import { type CommandEntry, defineCommands, type Request } from '../request.ts';

export const MESSAGE_COMMANDS = defineCommands({
  '/BROADCAST [TO] LTERM name... . text': {
    help: 'Queues the text for each LTERM. It follows a period, or stands on the next line.',
    run: (request) => broadcast(request, request.select('LTERM')),
  },
  '/BROADCAST [TO] NODE name... . text': {
    help: 'Queues the text for each NODE. It follows a period, or stands on the next line.',
    run: (request) => broadcast(request, request.select('NODE')),
  },
  '/BROADCAST [TO] ACTIVE . text': {
    help: 'Queues the text for every terminal that is connected.',
    run: (request) => broadcast(request, connectedLterms(request.resources)),
  },
  '/BROADCAST [TO] MASTER . text': {
    help: 'Sends the text to the master terminal.',
    authority: 'user',
    run: (request) => broadcast(request, [request.resources.master]),
  },
  '/DEQUEUE SUSPEND [TRAN name...]': {
    help: 'Puts suspended messages back on their queues, to be tried again.',
    run(request) {
      for (const transaction of request.select('TRAN')) request.tm.resume(transaction);
    },
  },
  ...dequeue('TRAN', 'PURGE', 'Discards all the input of a stopped transaction. A terminal that waits for it is told.'),
  ...dequeue('TRAN', 'PURGE1', 'Discards the oldest input of a stopped transaction.'),
  ...dequeue('LTERM', 'PURGE', 'Discards all the output of a stopped LTERM.'),
  ...dequeue('LTERM', 'PURGE1', 'Discards the oldest output of a stopped LTERM.'),
});

export function connectedLterms({ lterms }: Resources): Lterm[] {
  return [...lterms.values()].filter(({ subscriber }) => subscriber);
}

function broadcast(request: Request, lterms: readonly Lterm[]): void {
  const { text } = request.args;
  if (text.length === 0) throw new UserError('There is no text to send. Put it after a period, or on the next line.');
  if (text.join('').length > MAX_BROADCAST_LENGTH)
    throw new UserError(`The text is over ${MAX_BROADCAST_LENGTH} characters.`);
  sendText(request, lterms, text);
}

/** Queues lines from whoever entered the command. */
export function sendText({ tm, issuer, reply }: Request, lterms: readonly Lterm[], lines: readonly string[]): void {
  for (const lterm of lterms) {
    if (!tm.sendText(lterm, lines, issuer)) reply.except('LTERM', lterm.name, `The queue for ${lterm.name} is full.`);
  }
}

function dequeue(keyword: 'TRAN' | 'LTERM', extent: 'PURGE' | 'PURGE1', help: string): Record<string, CommandEntry> {
  const count = extent === 'PURGE' ? Infinity : 1;
  const run = (request: Request): void => {
    const { tm, reply } = request;
    for (const resource of request.select(keyword)) {
      const { name } = resource;
      if (!resource.has('STOPPED', 'PSTOPPED', 'USTOPPED')) {
        reply.except(keyword, name, `Stop it first: /STOP ${keyword} ${name}.`);
        continue;
      }
      const discarded = tm.discard(resource, count);
      reply.note(`${name}: ${discarded} ${discarded === 1 ? 'message' : 'messages'} discarded.`);
    }
  };
  return { [`/DEQUEUE ${keyword} name ${extent}`]: { help, run } };
}
