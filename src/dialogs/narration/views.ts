// The trace's other two views: the field under the cursor, and the live system.
import type { DeviceAttributes } from '../../base/gen/index.ts';
import { counted } from '../../base/text/index.ts';
import type { UnitLock } from '../../db/store/index.ts';
import type { FieldDescription, MessagePlace, ScreenDescription } from '../../dc/mfs/index.ts';
import type { ScreenView } from '../../dc/terminal/index.ts';
import type { Region } from '../../programs/regions/index.ts';
import type { TraceRecorder } from '../trace/index.ts';
import { holderOf, lockTarget } from './program-steps.ts';
import { Mask } from './redaction.ts';
import { sourceOf, type TraceSection } from './step.ts';

const MAX_ROWS = 12;

const WAITS = {
  input: 'awaits input',
  command: 'in a command',
  lock: 'awaits a lock',
  time: 'asleep',
  step: 'paused',
  terminal: 'awaits its user',
};

const INTENSITIES = {
  normal: ['NORM', 'Normal.'],
  detectable: ['DET', 'Selectable.'],
  bright: ['HI', 'Bright.'],
  dark: ['NODISP', 'Dark: never shown.'],
};

/** The field under the cursor: its DFLD, its attributes and its place in each message. Never its contents. */
export function fieldSections(screen: ScreenView, format: ScreenDescription | undefined): TraceSection[] {
  const { row, column } = screen.cursor;
  const title = `Row ${row + 1}, column ${column + 1}`;
  const note = (text: string): TraceSection => ({ kind: 'text', title, lines: [text] });
  const shown = screen.fieldAt(screen.cursorAddress);
  if (!shown) return [note('The screen is cleared, so it has no fields.')];
  if (!format) return [note('MFS did not draw this screen, so the field has no DFLD.'), attributeTable(shown)];
  const field = format.fields.find(({ address }) => address === shown.address);
  if (!field) return [note(`Format ${format.format} has no DFLD here. Tab goes to the next field.`)];
  return dfldSections(field, shown, format);
}

function dfldSections(field: FieldDescription, shown: DeviceAttributes, format: ScreenDescription): TraceSection[] {
  const { name, literal, line, column, length, input, output } = field;
  const what = literal === undefined ? 'A field' : 'Fixed text';
  const place = `at row ${line}, column ${column}`;
  const lines = [`${what} of format ${format.format}, ${place}, with ${counted(length, 'character')}.`];
  const rows = [
    [`MOD ${format.mod}`, output ? placeOf(output) : 'Does not fill it.'],
    ...(format.mid ? [[`MID ${format.mid}`, input ? placeOf(input) : 'Does not read it.']] : []),
  ];
  return [
    { kind: 'text', title: name ? `DFLD ${name}` : 'A DFLD with no name', lines },
    attributeTable(shown),
    { kind: 'table', title: 'Its place in the messages', rows },
    ...sourceOf('The DFLD', field),
    ...sourceOf('Its MFLD in the MOD', output),
    ...sourceOf('Its MFLD in the MID', input),
  ];
}

function placeOf({ segment, offset, length, attributeBytes }: MessagePlace): string {
  if (length === 0) return 'MFS supplies the value. It is not in the message.';
  const attributes = attributeBytes > 0 ? `, of which ${attributeBytes} set attributes` : '';
  return `Segment ${segment}, offset ${offset}, ${counted(length, 'byte')}${attributes}.`;
}

/** The current attributes, including changes by the program and the user. */
function attributeTable(attributes: DeviceAttributes): TraceSection {
  const { numeric, intensity, modified, colour, highlight } = attributes;
  const rows = [
    attributes.protected ? ['PROT', 'You cannot type in it.'] : ['NOPROT', 'You can type in it.'],
    numeric ? ['NUM', 'Digits only.'] : ['ALPHA', 'Any character.'],
    INTENSITIES[intensity],
    modified ? ['MOD', 'Enter will send it.'] : ['NOMOD', 'Not sent unless changed.'],
    ...(intensity === 'dark' ? [] : [['Look', [colour, highlight].filter(Boolean).join(', ')]]),
  ];
  return { kind: 'table', title: 'Attributes', rows };
}

/** The regions, queues and locks of the whole system, as they are now. */
export function liveSections({ system, secrets }: TraceRecorder): TraceSection[] {
  const { transactions, lterms, libraries } = system.resources;
  const { locks } = system.control.store;
  const mask = new Mask(secrets);
  const waits = new Set<UnitLock>(locks.waits());
  const lockRow = (lock: UnitLock): string[] => {
    const target = lockTarget(lock.name, libraries, mask);
    return [lock.mode, `${holderOf(lock.unit)} ${waits.has(lock) ? 'waits for' : 'holds'} ${target}`];
  };
  const queues = [
    ...Array.from(transactions.values(), (each): Queue => [each.name, each.queue.length, each.suspended.length]),
    ...Array.from(lterms.values(), ({ name, depth }): Queue => [name, depth, 0]),
  ];
  const busy = queues.filter(([, waiting, suspended]) => waiting + suspended > 0).sort(([, a], [, b]) => b - a);
  return [
    listed('Regions', 'None is started.', [...system.scheduler.regions.values()], regionRow),
    listed('Queues', 'No message is waiting.', busy, queueRow),
    listed('Locks', 'None is held.', [...waits, ...locks.held()], lockRow),
  ];
}

type Queue = [name: string, waiting: number, suspended: number];

function queueRow([name, waiting, suspended]: Queue): string[] {
  return [name, [waiting && `${waiting} waiting`, suspended && `${suspended} suspended`].filter(Boolean).join(', ')];
}

function listed<T>(title: string, none: string, items: readonly T[], rowOf: (item: T) => string[]): TraceSection {
  if (items.length === 0) return { kind: 'text', title, lines: [none] };
  const more = items.length > MAX_ROWS ? [['…', `${items.length - MAX_ROWS} more`]] : [];
  return { kind: 'table', title, rows: [...items.slice(0, MAX_ROWS).map(rowOf), ...more] };
}

function regionRow({ id, type, scheduling }: Region): string[] {
  const name = `${id} ${type}`;
  if (!scheduling) return [name, 'free'];
  const { job, wait } = scheduling;
  return [name, `${(job.transaction ?? job.program).name} ${wait ? WAITS[wait.for] : 'running'}`];
}
