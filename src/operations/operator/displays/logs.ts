import type { LineLog } from '../../../dc/tm/control-region.ts';
import type { Answer, Form } from '../language/form.ts';
import type { Request } from '../request.ts';
import { Table } from './table.ts';

const OLDS = new Table(['OLDS-DDNAME', 12], ['% FULL', -6], ['BYTES', -11], [' STATUS', 0]);
/** With the heading and the time stamp, they fill the master screen's display area. */
const LATEST_LINES = 8;
const MOST_LINES = 1000;

export const LOG_DISPLAYS: readonly Form[] = [
  {
    verb: 'DISPLAY',
    syntax: 'OLDS',
    help: 'The online log files, with a star on the one in use, and the size of the archive.',
    run: displayOlds,
  },
  {
    verb: 'DISPLAY',
    syntax: 'JOBLOG [lines]',
    help: 'Our own addition: the latest of what programs have printed and /TRACE has written. Give a number, or ALL.',
    authority: 'operator',
    run: (request) => latest(request, 'JOBLOG', request.control.jobLog),
  },
  {
    verb: 'DISPLAY',
    syntax: 'CONSOLE [lines]',
    help: "Our own addition: the latest of the system's messages to the master terminal. Give a number, or ALL.",
    authority: 'operator',
    run: (request) => latest(request, 'CONSOLE', request.control.console),
  },
];

function displayOlds({ control }: Request): Answer {
  const { online, archive, checkpoint, end } = control.store.log.status();
  const rows = online.toReversed().map(({ number, percentFull, bytes, inUse }) => {
    const row = OLDS.row(
      `DFSOLP${String(number).padStart(2, '0')}`,
      percentFull,
      bytes,
      inUse ? ' IN USE' : ' NEEDED FOR RESTART',
    );
    return inUse ? ` *${row.trimStart()}` : row;
  });
  const totals = [
    `  ARCHIVED FILES = ${archive.files}, BYTES = ${archive.bytes}`,
    `  BYTES SINCE CHECKPOINT = ${end - checkpoint}`,
  ];
  return { display: [OLDS.heading, ...rows, '  SINGLE OLDS LOGGING', ...totals] };
}

function latest(request: Request, keyword: string, { recent }: LineLog): Answer {
  const { args } = request;
  const asked = (): number => (request.names(keyword, 'ALL') ? MOST_LINES : args.number(keyword, [1, MOST_LINES]));
  const lines = recent.slice(-(args.word(keyword) ? asked() : LATEST_LINES));
  const more = lines.length < recent.length ? `. /DIS ${keyword} ALL shows the rest.` : '';
  return { display: [`${keyword}: ${lines.length} of ${recent.length} lines${more}`, ...lines] };
}
