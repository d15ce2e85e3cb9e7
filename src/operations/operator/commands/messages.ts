import { UserError } from '../../../base/errors/user-error.ts';
import { MAX_BROADCAST_LENGTH } from '../../../base/limits/limits.ts';
import { discardInput, discardOutput } from '../../../dc/tm/queues/discard.ts';
import { type Message, sizeOf } from '../../../dc/tm/queues/message.ts';
import { systemMessage } from '../../../dc/tm/queues/system-reply.ts';
import type { Lterm } from '../../../dc/tm/resources/lterm.ts';
import type { Form } from '../language/form.ts';
import type { Request } from '../language/request.ts';

export const MESSAGE_FORMS: readonly Form[] = [
  ...['LTERM', 'NODE'].map(
    (keyword): Form => ({
      verb: 'BROADCAST',
      syntax: `[TO] ${keyword} name... . text`,
      help: `Queues the text for each ${keyword}. It follows a period, or stands on the next line.`,
      run: (request) => broadcast(request, request.select(keyword, request.tm.resources.lterms)),
    }),
  ),
  {
    verb: 'BROADCAST',
    syntax: '[TO] ACTIVE . text',
    help: 'Queues the text for every terminal that is connected.',
    run: (request) =>
      broadcast(
        request,
        [...request.tm.resources.lterms.values()].filter(({ session }) => session),
      ),
  },
  {
    verb: 'BROADCAST',
    syntax: '[TO] MASTER . text',
    help: 'Sends the text to the master terminal.',
    authority: 'user',
    run: (request) => broadcast(request, [request.tm.resources.master]),
  },
  {
    verb: 'DEQUEUE',
    syntax: 'SUSPEND [TRAN name...]',
    help: 'Puts suspended messages back on their queues, to be tried again.',
    run(request) {
      const { resources, databases } = request.tm;
      for (const transaction of request.select('TRAN', resources.transactions)) databases.resume(transaction);
    },
  },
  dequeue('TRAN', 'PURGE', 'Discards all the input of a stopped transaction. A terminal that waits for it is told.'),
  dequeue('TRAN', 'PURGE1', 'Discards the oldest input of a stopped transaction.'),
  dequeue('LTERM', 'PURGE', 'Discards all the output of a stopped LTERM.'),
  dequeue('LTERM', 'PURGE1', 'Discards the oldest output of a stopped LTERM.'),
];

function broadcast(request: Request, lterms: readonly Lterm[]): void {
  const { text } = request.args;
  if (text.length === 0) throw new UserError('There is no text to send. Put it after a period, or on the next line.');
  if (text.join('').length > MAX_BROADCAST_LENGTH)
    throw new UserError(`The text is over ${MAX_BROADCAST_LENGTH} characters.`);
  sendText(request, lterms, text);
}

/** Queues lines from whoever entered the command. */
export function sendText({ tm, issuer, report }: Request, lterms: readonly Lterm[], lines: readonly string[]): void {
  const text = systemMessage(lines);
  const added = lterms.flatMap((lterm): Message[] => {
    if (!tm.queues.hasRoom(lterm, 1, sizeOf(text))) {
      report.except('LTERM', lterm.name, `The queue for ${lterm.name} is full.`);
      return [];
    }
    const id = tm.queues.nextId();
    const origin = { lterm: '', inputId: 0, user: issuer, receivedAt: +tm.clock.now(), sequence: 0 };
    return [{ ...text, id, destination: lterm.name, role: 'output', origin, recoverable: true }];
  });
  tm.queues.apply({ added });
}

function dequeue(keyword: 'TRAN' | 'LTERM', extent: 'PURGE' | 'PURGE1', help: string): Form {
  const count = extent === 'PURGE' ? Infinity : 1;
  const run = (request: Request): void => {
    const { tm, report } = request;
    const { transactions, lterms } = tm.resources;
    for (const resource of keyword === 'TRAN'
      ? request.select(keyword, transactions)
      : request.select(keyword, lterms)) {
      const { name } = resource;
      if (!resource.has('STOPPED', 'PSTOPPED', 'USTOPPED')) {
        report.except(keyword, name, `Stop it first: /STOP ${keyword} ${name}.`);
        continue;
      }
      const discarded =
        'suspended' in resource ? discardInput(tm, resource, count) : discardOutput(tm, resource, count);
      report.note(`${name}: ${discarded} ${discarded === 1 ? 'message' : 'messages'} discarded.`);
    }
  };
  return { verb: 'DEQUEUE', syntax: `${keyword} name ${extent}`, help, run };
}
