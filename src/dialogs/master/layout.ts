// Draws the master screen.

import { timeDigits, timeOfDay } from '../../base/events/clock.ts';
import type { FieldAttributes } from '../../dc/terminal/attributes.ts';
import type { Device } from '../../dc/terminal/connection.ts';
import { OutboundRecord } from '../../dc/terminal/outbound-record.ts';
import { DEFAULT_SIZE } from '../../dc/terminal/screen-size.ts';
import { addressAt, type Place } from '../dialog/screen.ts';
import type { MessageKind, MessageRow } from './master-state.ts';
import { DISPLAY_ROWS, type MasterState } from './master-state.ts';

export const FIRST_INPUT: Place = [23, 2];
export const SECOND_INPUT: Place = [24, 2];
export const PASSWORD: Place = [22, 72];
export const LINE_LENGTH = 79;
const ROW = { heading: 1, messages: 2, separator: 11, display: 12, warning: 22 };
const PASSWORD_LABEL: Place = [22, 62];

const PROTECTED: FieldAttributes = { protected: true, numeric: true };
const INPUT: FieldAttributes = { colour: 'turquoise', highlight: 'underline' };
const NEW_MESSAGE: Readonly<Record<MessageKind, FieldAttributes>> = {
  echo: { colour: 'turquoise' },
  reply: { colour: 'white', intensity: 'bright' },
  refusal: { colour: 'red', intensity: 'bright' },
  system: { colour: 'yellow', intensity: 'bright' },
};

const KEYS = 'PF2=Active PF3=Status PF9=Job log PF10=Help PF12=Recall';
const WELCOME = [
  'This is the master terminal. Type a command below and press Enter.',
  '',
  '  /DIS ACTIVE     the regions         /DBR DB name     take a database offline',
  '  /DIS TRAN ALL   the transactions    /START DB name   and bring it back',
  '  /DIS DB ALL     the databases       /HELP            all the commands',
  '',
  'Messages appear above the line, and displays here. PA1 or PF8 turns the page',
  'and PF6 turns it back. PF1 puts /DISPLAY before what you have typed.',
];

export interface MasterView {
  readonly state: MasterState;
  readonly now: Date;
  readonly imsId: string;
  /** Says what is waiting for PA1. */
  readonly warning: string | undefined;
}

/** The whole screen, with `input` typed in and the keyboard unlocked. */
export function wholeScreen(device: Device, view: MasterView, input: readonly string[]): Buffer {
  const [first = '', second = first.slice(LINE_LENGTH)] = input;
  const record = new OutboundRecord(device, 'eraseWrite', { unlock: true, resetModified: true });
  const field = (place: Place, attributes: FieldAttributes): OutboundRecord =>
    record.at(addressAt(place) - 1).field(attributes);
  paintOutput(record, view);
  field(PASSWORD_LABEL, { ...PROTECTED, colour: 'blue' }).text('PASSWORD:');
  field(PASSWORD, { intensity: 'dark' });
  field([PASSWORD[0], DEFAULT_SIZE.columns + 1], PROTECTED);
  field(FIRST_INPUT, { ...INPUT, modified: first !== '' }).text(first.slice(0, LINE_LENGTH));
  // Not underlined: in a small window the full screen puts its hint in the blank end of this row.
  field(SECOND_INPUT, { colour: INPUT.colour, modified: second !== '' }).text(second.slice(0, LINE_LENGTH));
  return record
    .at(addressAt(FIRST_INPUT) + Math.min(first.length, LINE_LENGTH - 1))
    .cursor()
    .toBuffer();
}

/** Rewrites the output areas alone. The input and the cursor stay as they are. */
export function outputAreas(device: Device, view: MasterView, unlock: boolean): Buffer {
  const record = new OutboundRecord(device, 'write', { unlock });
  paintOutput(record, view);
  return record.toBuffer();
}

function paintOutput(record: OutboundRecord, { state, now, imsId, warning }: MasterView): void {
  const paint = (place: Place, text: string, attributes: FieldAttributes, length = LINE_LENGTH): void => {
    record
      .at(addressAt(place) - 1)
      .field({ ...PROTECTED, ...attributes })
      .text(text, length);
  };
  const { yy, month, day } = timeDigits(now);
  paint([ROW.heading, 2], `${yy}/${month}/${day} ${timeOfDay(now)}`, { colour: 'blue' }, 29);
  paint([ROW.heading, 32], 'IMS MASTER TERMINAL', { colour: 'white', intensity: 'bright' }, 39);
  paint([ROW.heading, 72], imsId.padStart(8), { colour: 'blue' }, 8);
  for (const [i, row] of state.messages.shown.entries())
    paint([ROW.messages + i, 2], row?.text ?? '', attributesOf(row));
  paint([ROW.separator, 2], separator(state), { colour: 'blue' });
  const hasDisplay = state.displayRows.length > 0;
  const rows = hasDisplay ? state.displayRows : WELCOME;
  for (let i = 0; i < DISPLAY_ROWS; i++) {
    const isHeading = i === 0 && state.paging.page === 1;
    paint([ROW.display + i, 2], rows[i] ?? '', isHeading ? NEW_MESSAGE.reply : { colour: 'green' });
  }
  const look = warning ? NEW_MESSAGE.system : NEW_MESSAGE.echo;
  paint([ROW.warning, 2], warning ?? KEYS, look, PASSWORD_LABEL[1] - 3);
}

function attributesOf(row: MessageRow | undefined): FieldAttributes {
  return row?.isNew ? NEW_MESSAGE[row.kind] : { colour: row?.kind === 'echo' ? 'blue' : 'green' };
}

function separator({ paging: { page, pages } }: MasterState): string {
  return (pages > 1 ? ` Page ${page} of ${pages}  PF6=Back PF8=More --` : '').padStart(LINE_LENGTH, '-');
}
