import { DEFAULT_CODE_PAGE } from '../../../base/codec/code-page.ts';
import { counted } from '../../../base/text/text.ts';
import { describeKey } from '../../../db/dli/bulk/describe.ts';
import { LOG_CODE } from '../../../db/store/log/codes.ts';
import type { LogRecord } from '../../../db/store/log/records.ts';
import type { FormatLibrary } from '../../../dc/mfs/format-library.ts';
import { type LoggedChange, readBackout, readBatchStart, readChange, readNote } from '../../../dc/tm/log-records.ts';
import type { Message } from '../../../dc/tm/queues/message.ts';
import { messageText } from './message-text.ts';

/** A log record in words, and the names that a filter finds it by. */
export interface Described {
  readonly code: number;
  readonly lines: readonly string[];
  readonly database?: string | undefined;
  readonly program?: string | undefined;
}

type Words = Omit<Described, 'code'>;

const NOTE_CODES: readonly number[] = [
  LOG_CODE.command,
  LOG_CODE.sign,
  LOG_CODE.securityViolation,
  LOG_CODE.onlineChange,
];

/** A record of the transaction manager, or of a program's LOG call. */
export function describeRecord(formats: FormatLibrary, record: LogRecord): Described {
  const change = readChange(record);
  return { code: record.code, ...(change ? describeChange(formats, change) : describeOther(record)) };
}

function describeChange(formats: FormatLibrary, change: LoggedChange): Words {
  switch (change.type) {
    case 'message':
      return { lines: [envelope(change.message), ...messageText(formats, change.message)] };
    case 'dequeue':
      return { lines: [`message ${change.id}`] };
    case 'conversation': {
      // The SPA may hold what was typed in a dark field.
      const { id, lterm, transaction, workArea, held } = change.conversation;
      const spa = `SPA work area of ${counted(workArea.length, 'byte')}`;
      return { lines: [`conversation ${id} on ${lterm}, next ${transaction}${held ? ', held' : ''}, ${spa}`] };
    }
    case 'conversation-end':
      return { lines: [`conversation ${change.id}`] };
    case 'status': {
      const { kind, name, statuses, changes } = change.state;
      const settings = Object.entries(changes).map(([key, value]) => `${key}=${JSON.stringify(value)}`);
      const lines = [`${kind} ${name}: ${[...statuses, ...settings].join(', ') || 'in service'}`];
      return {
        lines,
        database: kind === 'DATABASE' ? name : undefined,
        program: kind === 'PROGRAM' ? name : undefined,
      };
    }
    case 'restart-point': {
      const { program, id, areas, positions } = change.point;
      return { program, lines: [`${id}: ${counted(areas.length, 'area')}, ${counted(positions.length, 'position')}`] };
    }
    case 'program-end':
      return { program: change.program, lines: [`${change.program} has no checkpoint left to restart from`] };
  }
}

function envelope({ id, destination, origin, mod, role, suspendedFor }: Message): string {
  const format = mod && role !== 'transaction' ? `, MOD ${mod}` : '';
  const suspended = suspendedFor ? `, suspended: ${suspendedFor}` : '';
  return `message ${id} from ${origin.lterm || origin.user} to ${destination}${format}${suspended}`;
}

function describeOther(record: LogRecord): Words {
  const { code, body } = record;
  if (code === LOG_CODE.programScheduled) {
    const { program, continues } = readBatchStart(record);
    return { program, lines: [`batch program ${program}${continues ? ', continuing an earlier run' : ''}`] };
  }
  if (code === LOG_CODE.backout) {
    const { program, checkpoint } = readBackout(record);
    return { program, lines: [`${program} to ${checkpoint === undefined ? 'its start' : `checkpoint ${checkpoint}`}`] };
  }
  if (code === LOG_CODE.programCheckpoint) return { lines: [body.toString()] };
  if (!NOTE_CODES.includes(code)) return { lines: [programsBytes(body)] };
  const { by, text } = readNote(record);
  return { lines: [by ? `${by}: ${text}` : text] };
}

/** The record does not name its code page. Text in EBCDIC is all but never printable as ASCII. */
function programsBytes(body: Buffer): string {
  const text = body.toString('latin1');
  return /^[ -~]*$/.test(text) ? `'${text}'` : describeKey(body, DEFAULT_CODE_PAGE);
}
