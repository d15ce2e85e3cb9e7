import { printable } from '../../base/text/printable.ts';
import { wrapped } from '../../base/text/wrapped.ts';
import type { Place, Screen } from '../dialog/screen.ts';
import { LOOK } from './markup.ts';
import type { Panel, PanelKey } from './panel.ts';

export interface Notice {
  readonly text: string;
  readonly isFault: boolean;
}

interface Frame {
  readonly title: string;
  readonly command: string;
  readonly keys: readonly PanelKey[];
  readonly notice: Notice | undefined;
  /** Where the scrolling area stands, if it has more than it shows. */
  readonly position: string | undefined;
  readonly isWide: boolean;
}

export const COMMAND_PLACE: Place = [2, 15];
const COMMAND_LENGTH = 65;
const WIDTH = 78;
/** The three parts of the top row. */
const NAME = { column: 2, width: 14 };
const TITLE = { column: 17, width: 46 };
const POSITION = { column: 64, width: 16 };
const ROW = { notice: 22, ownKeys: 23, keys: 24 };
const NOTICE_ROWS = 2;
const SEE_HELP = ' ... PF1';

/** Draws what every panel has: a title, the command line, a message and the keys. */
export function drawFrame(screen: Screen, panel: Panel, frame: Frame): void {
  drawTopRow(screen, panel, frame);
  screen
    .text([2, 2], panel.options.length > 0 ? 'Option  ===>' : 'Command ===>', LOOK.bright)
    .input(COMMAND_PLACE, COMMAND_LENGTH, printable(frame.command), LOOK.input);
  drawBottomRows(screen, frame);
}

function drawTopRow(screen: Screen, panel: Panel, { title, position = '' }: Frame): void {
  const name = panel.name.replace('common/', '').toUpperCase();
  const heading = printable(title).slice(0, TITLE.width);
  screen
    .text([1, NAME.column], name.slice(0, NAME.width), LOOK.quiet)
    .text([1, TITLE.column + Math.floor((TITLE.width - heading.length) / 2)], heading, LOOK.bright)
    .text([1, POSITION.column], position.padStart(POSITION.width), LOOK.value);
}

function linesOf(notice: Notice | undefined): string[] {
  return wrapped(printable(notice?.text ?? '', ' '), WIDTH);
}

/** What help repeats: a complaint, and any message that the frame had to cut. */
export function quotedInHelp(notice: Notice | undefined): string | undefined {
  return notice?.isFault || linesOf(notice).length > NOTICE_ROWS ? notice?.text : undefined;
}

/** A long message takes the row of the panel's own keys too. PF1 shows the whole of a longer one. */
function drawBottomRows(screen: Screen, { notice, keys, position, isWide }: Frame): void {
  const [first = '', second, third] = linesOf(notice);
  const look = notice?.isFault ? LOOK.fault : LOOK.notice;
  const ownKeys = keys.map(({ number, label }) => `PF${number}=${label}`);
  if (isWide) ownKeys.push('PF10=Left', 'PF11=Right');
  screen.text([ROW.notice, 2], first, look);
  if (!second) screen.text([ROW.ownKeys, 2], ownKeys.join(' '), LOOK.value);
  else screen.text([ROW.ownKeys, 2], third ? second.slice(0, WIDTH - SEE_HELP.length) + SEE_HELP : second, look);
  screen.text(
    [ROW.keys, 2],
    `PF1=Help PF3=End PF4=Return ${position ? 'PF7=Up PF8=Down ' : ''}PF12=Cancel`,
    LOOK.value,
  );
}
