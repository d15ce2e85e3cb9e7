import { UserError } from '../../../base/errors/user-error.ts';
import { MAX_BROADCAST_LENGTH } from '../../../base/limits/limits.ts';
import type { Lterm } from '../../../dc/tm/resource.ts';
import type { Form } from '../language/form.ts';
import type { Request } from '../request.ts';

export const MESSAGE_FORMS: readonly Form[] = [
  ...['LTERM', 'NODE'].map(
    (keyword): Form => ({
      verb: 'BROADCAST',
      syntax: `[TO] ${keyword} name... . text`,
      help: `Queues the text for each ${keyword}. It follows a period, or stands on the next line.`,
      run: (request) => broadcast(request, request.select(keyword, request.resources.lterms)),
    }),
  ),
  {
    verb: 'BROADCAST',
    syntax: '[TO] ACTIVE . text',
    help: 'Queues the text for every terminal that is connected.',
    run: (request) =>
      broadcast(
        request,
        [...request.resources.lterms.values()].filter(({ subscriber }) => subscriber),
      ),
  },
  {
    verb: 'BROADCAST',
    syntax: '[TO] MASTER . text',
    help: 'Sends the text to the master terminal.',
    authority: 'user',
    run: (request) => broadcast(request, [request.resources.master]),
  },
  {
    verb: 'DEQUEUE',
    syntax: 'SUSPEND [TRAN name...]',
    help: 'Puts suspended messages back on their queues, to be tried again.',
    run(request) {
      const { resources, tm } = request;
      for (const transaction of request.select('TRAN', resources.transactions)) tm.resume(transaction);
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
  for (const lterm of lterms) {
    if (!tm.sendText(lterm, lines, issuer)) report.except('LTERM', lterm.name, `The queue for ${lterm.name} is full.`);
  }
}

function dequeue(keyword: 'TRAN' | 'LTERM', extent: 'PURGE' | 'PURGE1', help: string): Form {
  const count = extent === 'PURGE' ? Infinity : 1;
  const run = (request: Request): void => {
    const { resources, report } = request;
    const { transactions, lterms } = resources;
    for (const resource of keyword === 'TRAN'
      ? request.select(keyword, transactions)
      : request.select(keyword, lterms)) {
      const { name } = resource;
      if (!resource.has('STOPPED', 'PSTOPPED', 'USTOPPED')) {
        report.except(keyword, name, `Stop it first: /STOP ${keyword} ${name}.`);
        continue;
      }
      const discarded = request.tm.discard(resource, count);
      report.note(`${name}: ${discarded} ${discarded === 1 ? 'message' : 'messages'} discarded.`);
    }
  };
  return { verb: 'DEQUEUE', syntax: `${keyword} name ${extent}`, help, run };
}
