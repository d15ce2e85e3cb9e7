import { UserError } from '../../../base/errors/index.ts';
import { timeText } from '../../../base/events/index.ts';
import { counted, hexDigits, printable, tableLines } from '../../../base/text/index.ts';
import { type Frame, LOG_CODE, logCodeName, readControl, readLog } from '../../../db/store/index.ts';
import { type Output, type ProgressOptions, pacer, type RecoveryEnvironment } from '../../databases/index.ts';
import { describeChange } from './database-changes.ts';
import { describeRecord, type RecordDescription } from './records.ts';

/** A log, and the definitions that make it readable. Another process may own the folder. */
interface LogSource extends Pick<RecoveryEnvironment, 'databases' | 'formats'> {
  readonly folder: string;
}

export interface LogSelection {
  /** Both times are inclusive. */
  readonly from?: Date | undefined;
  readonly to?: Date | undefined;
  readonly database?: string | undefined;
  readonly program?: string | undefined;
  readonly unit?: number | undefined;
  /** Also shows before and after images. */
  readonly images?: boolean | undefined;
}

/** A record's code, its name and its text. */
const COLUMNS = [{ margin: 2, width: 4 }, { margin: 1, width: 19 }, { margin: 1 }];
const OUTPUT_LENGTH = 2 ** 15;

/** Prints the records that pass every filter, under a heading for each frame. Returns their number. */
export async function printLog(
  source: LogSource,
  selection: LogSelection,
  output: Output,
  options: ProgressOptions = {},
): Promise<number> {
  const { from, to } = selection;
  if (!readControl(source.folder)) throw new UserError(`${source.folder} is not a data folder: it has no log.`);
  if (from && to && from > to) throw new UserError(`The period ends at ${timeText(to)}, before it begins.`);
  const pace = pacer(options, 'Reading the log');
  let [text, count] = ['', 0];
  try {
    for (const frame of readLog(source.folder)) {
      const records = selected(source, frame, selection);
      if (records.length > 0) text += `${[heading(frame), ...records.flatMap(linesOf)].join('\n')}\n`;
      count += records.length;
      if (text.length > OUTPUT_LENGTH) {
        await output(text);
        text = '';
      }
      await pace(1);
    }
  } finally {
    // What lies before damage is printed too.
    if (text) await output(text);
  }
  return count;
}

function selected(source: LogSource, frame: Frame, selection: LogSelection): RecordDescription[] {
  const { from, to, database, program, unit } = selection;
  const { time, sync } = frame;
  if ((from && time < from) || (to && time > to) || (unit !== undefined && sync?.unit !== unit)) return [];
  const records = describeFrame(source, frame, selection.images)
    .filter((record) => database === undefined || record.database === database)
    .filter((record) => program === undefined || sync?.program === program || record.program === program);
  if (records.length > 0 && sync) records.push({ code: LOG_CODE.syncPoint, lines: [`unit ${sync.unit}`] });
  return records;
}

function describeFrame({ databases, formats }: LogSource, frame: Frame, withImages = false): RecordDescription[] {
  const { start, checkpoint, loads, changes, records } = frame;
  if (checkpoint) {
    const kind = `${checkpoint.kind}${checkpoint.isShutdown ? ' (shutdown)' : ''}`;
    const [open, snapshot] = [counted(checkpoint.databases.length, 'database'), counted(records.length, 'record')];
    return [{ code: LOG_CODE.checkpoint, lines: [`${kind}, ${open}, snapshot of ${snapshot}`] }];
  }
  return [
    ...(start ? [{ code: LOG_CODE.systemEvent, lines: [`${start} start`] }] : []),
    ...loads.map(({ name }) => ({ code: LOG_CODE.databaseLoaded, database: name, lines: [`${name} has a new file`] })),
    ...changes.map((change) => {
      const lines = describeChange(databases, change, withImages);
      return { code: LOG_CODE.databaseChange, database: change.database, lines };
    }),
    ...records.map((record) => describeRecord(formats, record)),
  ];
}

function heading({ time, position, sync }: Frame): string {
  if (!sync) return `${timeText(time)}  position ${position}`;
  const { unit, program, transaction, region, batch } = sync;
  const kind = batch ? 'batch program' : 'program';
  const parts = [`${kind} ${program}`, transaction && `tran ${transaction}`, region && `region ${region}`];
  return printable(`${timeText(time)}  unit ${unit}, ${parts.filter(Boolean).join(', ')}`);
}

function linesOf({ code, lines }: RecordDescription): string[] {
  const label = [hexDigits(code), logCodeName(code)];
  const rows = lines.map((line, i) => [...(i === 0 ? label : ['', '']), printable(line)]);
  return tableLines(rows, COLUMNS);
}
