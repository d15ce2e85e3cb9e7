// The trace's other two views: the field under the cursor, and the live system.
import type { DeviceAttributes } from '../../base/gen/mfs/definition.ts';
import { counted } from '../../base/text/text.ts';
import type { UnitLock } from '../../db/store/locks/report.ts';
import type { FieldDescription, MessagePlace, ScreenDescription } from '../../dc/mfs/describe-screen.ts';
import type { ScreenView } from '../../dc/terminal/screen-view.ts';
import type { Region } from '../../programs/regions/region.ts';
import type { TraceRecorder } from '../trace/recorder.ts';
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

const INTENSITIES = { normal: 'NORM', detectable: 'DET', bright: 'HI', dark: 'NODISP' } as const;

/** The field under the cursor: its DFLD, its attributes and its place in each message. Never its contents. */
export function fieldSections(screen: ScreenView, format: ScreenDescription | undefined): TraceSection[] {
  const { row, column } = screen.cursor;
  const title = `Row ${row + 1}, column ${column + 1}`;
  const shown = screen.fieldAt(screen.cursorAddress);
  if (!shown) return [{ kind: 'text', title, lines: ['The screen is cleared, so it has no fields.'] }];
  const field = format?.fields.find(({ address }) => address === shown.address);
  if (format && field) return dfldSections(field, shown, format);
  if (format)
    return [{ kind: 'text', title, lines: [`Format ${format.format} has no DFLD here. Tab goes to the next field.`] }];
  return [
    { kind: 'text', title, lines: ['MFS did not draw this screen, so the field has no DFLD.'] },
    attributeTable(shown),
  ];
}

function dfldSections(field: FieldDescription, shown: DeviceAttributes, format: ScreenDescription): TraceSection[] {
  const { name, literal, line, column, length, input, output } = field;
  const what = literal === undefined ? 'A field' : 'Fixed text';
  const lines = [
    `${what} of format ${format.format}, at row ${line}, column ${column}, with ${counted(length, 'character')}.`,
  ];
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
  const brightness = { normal: 'Normal', detectable: 'Selectable', bright: 'Bright', dark: 'Dark: never shown' };
  const rows = [
    attributes.protected ? ['PROT', 'You cannot type in it.'] : ['NOPROT', 'You can type in it.'],
    numeric ? ['NUM', 'Digits only.'] : ['ALPHA', 'Any character.'],
    [INTENSITIES[intensity], `${brightness[intensity]}.`],
    modified ? ['MOD', 'Enter will send it.'] : ['NOMOD', 'Not sent unless changed.'],
    ...(intensity === 'dark' ? [] : [['Look', [colour, highlight].filter(Boolean).join(', ')]]),
  ];
  return { kind: 'table', title: 'Attributes', rows };
}

/** The regions, queues and locks of the whole system, as they are now. */
export function liveSections({ system, secrets }: TraceRecorder): TraceSection[] {
  const { scheduler, resources } = system;
  const { store } = system.control;
  const mask = new Mask(secrets);
  const lockRow = ({ name, mode, unit }: UnitLock, verb: string): string[] => [
    mode,
    `${holderOf(unit)} ${verb} ${lockTarget(name, resources.libraries, mask)}`,
  ];
  const queues = [
    ...[...resources.transactions.values()].map(({ name, queue, suspended }) => ({
      name,
      count: queue.length,
      suspended: suspended.length,
    })),
    ...[...resources.lterms.values()].map(({ name, depth }) => ({ name, count: depth, suspended: 0 })),
  ]
    .filter(({ count, suspended }) => count + suspended > 0)
    .sort((a, b) => b.count - a.count);
  const locks = [
    ...store.locks.waits().map((lock) => () => lockRow(lock, 'waits for')),
    ...store.locks.held().map((lock) => () => lockRow(lock, 'holds')),
  ];
  return [
    listed('Regions', 'None is started.', [...scheduler.regions.values()], regionRow),
    listed('Queues', 'No message is waiting.', queues, ({ name, count, suspended }) => [
      name,
      [count > 0 && `${count} waiting`, suspended > 0 && `${suspended} suspended`].filter(Boolean).join(', '),
    ]),
    listed('Locks', 'None is held.', locks, (row) => row()),
  ];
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
