// The records of the transaction manager and of programs, as the log print shows them.
import { DEFAULT_CODE_PAGE, LLZZ_LENGTH } from '../../../base/codec/index.ts';
import { counted, printable } from '../../../base/text/index.ts';
import { describeKey } from '../../../db/dli/index.ts';
import { LOG_CODE, type LogRecord } from '../../../db/store/index.ts';
import { applyAttributeBytes, type FormatLibrary, type MessagePage, splitIntoPages } from '../../../dc/mfs/index.ts';
import type { LoggedChange, Message } from '../../../dc/tm/index.ts';
import { readBackout, readBatchStart, readChange, readNote } from '../../../dc/tm/index.ts';

const NOTE_CODES: number[] = [LOG_CODE.command, LOG_CODE.sign, LOG_CODE.securityViolation, LOG_CODE.onlineChange];

/** IMS takes what is in brackets straight after a transaction code for a password. */
const CODE_WITH_PASSWORD = /^(\s*[^\s(]+\()[^)]*/;
const DEFAULT_MOD = /^DFSMO/;
const MODELS = [2, 5, 4, 3] as const;

/** A log record in words, and the names that a filter finds it by. */
export interface RecordDescription {
  readonly code: number;
  readonly lines: readonly string[];
  readonly database?: string | undefined;
  readonly program?: string | undefined;
}

type RecordText = Omit<RecordDescription, 'code'>;

/** A record of the transaction manager, or of a program's LOG call. */
export function describeRecord(formats: FormatLibrary, record: LogRecord): RecordDescription {
  const change = readChange(record);
  return { code: record.code, ...(change ? describeChange(formats, change) : describeOther(record)) };
}

function describeChange(formats: FormatLibrary, change: LoggedChange): RecordText {
  switch (change.type) {
    case 'message':
      return { lines: [envelope(change.message), ...messageText(formats, change.message)] };
    case 'message-read':
      return { lines: [`message ${change.read.id} in region ${change.read.region}`] };
    case 'put-back':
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
      return { lines, ...(kind === 'DATABASE' && { database: name }), ...(kind === 'PROGRAM' && { program: name }) };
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

function describeOther(record: LogRecord): RecordText {
  const { code, body } = record;
  if (code === LOG_CODE.programScheduled) {
    const { program, continues } = readBatchStart(record);
    return { program, lines: [`batch program ${program}${continues ? ', continuing an earlier run' : ''}`] };
  }
  if (code === LOG_CODE.backout) {
    const { program, checkpoint } = readBackout(record);
    return { program, lines: [`${program} to ${checkpoint === undefined ? 'its start' : `checkpoint ${checkpoint}`}`] };
  }
  if (code === LOG_CODE.unitPrepared) return { lines: ['in doubt until its outside participant has decided'] };
  if (code === LOG_CODE.unitResolved) return { lines: [`unit ${body}`] };
  if (code === LOG_CODE.programCheckpoint) return { lines: [body.toString()] };
  if (!NOTE_CODES.includes(code)) return { lines: [userRecordText(body)] };
  const { by, text } = readNote(record);
  return { lines: [by ? `${by}: ${text}` : text] };
}

/** The record does not name its code page. Text in EBCDIC is almost never printable as ASCII. */
function userRecordText(body: Buffer): string {
  const text = body.toString('latin1');
  return /^[ -~]*$/.test(text) ? `'${text}'` : describeKey(body, DEFAULT_CODE_PAGE);
}

/** A message's text without its dark fields and passwords. If those cannot be identified, it gives no text. */
function messageText(formats: FormatLibrary, message: Message): string[] {
  const { role, mod, origin, segments, codePage } = message;
  if (role !== 'transaction' && mod !== undefined && !DEFAULT_MOD.test(mod)) return fieldsShown(formats, mod, message);
  if (origin.hasDarkInput) return ['(not shown: the input had a dark field)'];
  const lines = segments.map((segment) => printable(codePage.decode(segment, LLZZ_LENGTH)).trimEnd());
  return lines.map((line, index) => `'${index === 0 ? line.replace(CODE_WITH_PASSWORD, '$1********') : line}'`);
}

function fieldsShown(formats: FormatLibrary, name: string, message: Message): string[] {
  const mods = MODELS.flatMap((model) => formats.bind(name, model) ?? []);
  const [mod] = mods;
  if (!mod) return [`(not shown: without MOD ${name}, its dark fields are unknown)`];
  const darkNames = mods
    .flatMap(({ pages }) => pages.flatMap(({ screens }) => screens.flatMap(({ fields }) => fields)))
    .filter(({ attributes }) => attributes.intensity === 'dark')
    .map((field) => field.name);
  return splitIntoPages(mod, message).flatMap((page) => fieldsOf(page, message, new Set(darkNames)));
}

function fieldsOf(page: MessagePage, { codePage }: Message, darkNames: ReadonlySet<string | undefined>): string[] {
  const { definition, screens } = page.bound;
  return definition.segments.flatMap(({ fields }, index) =>
    fields.flatMap(({ deviceField, offset, length, attributeBytes }) => {
      const target = screens.map(({ byName }) => byName.get(deviceField)).find(Boolean);
      const bytes = page.segments[index]?.bytesAt(offset, length);
      if (!target || !bytes) return [];
      const data = bytes.subarray(attributeBytes);
      const end = data.indexOf(codePage.substitute);
      const text = printable(codePage.decode(data.subarray(0, end < 0 ? undefined : end)), ' ').trimEnd();
      const { attributes } = applyAttributeBytes(target.attributes, bytes.subarray(0, attributeBytes), codePage);
      const isDark = attributes.intensity === 'dark' || darkNames.has(deviceField);
      return text === '' ? [] : `${deviceField} ${isDark ? '(dark)' : `'${text}'`}`;
    }),
  );
}
