import { printable, wrapped } from '../../../base/text/text.ts';
import type { Aid } from '../../../dc/terminal/data-stream.ts';
import { cursorPlace, Screen, typedAt } from '../../dialog/screen.ts';
import { drawFixedPart, placedFields } from '../../panels/drawing.ts';
import { areaOf, type Panel, STYLE, TEXT_WIDTH, type Values } from '../../panels/panel.ts';
import { readPanel } from '../../panels/panel-reader.ts';
import type { Panels } from '../../panels/panels.ts';
import type { News } from '../overlay/bar-text.ts';
import type { Row } from './prose.ts';

/** One of the tutor's screens: a panel of screens/tutor, and the text in the middle of it. */
export interface Sheet {
  readonly panel: 'page' | 'list' | 'help' | 'notes' | 'glossary' | 'pad';
  /** For the panel's variables and fields. */
  readonly values: Values;
  readonly rows: readonly Row[];
  readonly message?: News | undefined;
  /** If it resolves before a key is pressed, the response's key is `none`. */
  readonly change?: Promise<unknown> | undefined;
}

export interface Response {
  readonly key: Aid;
  readonly values: Values;
  /** The index of the row that the cursor is on. */
  readonly row: number | undefined;
}

const MESSAGE = { row: 21, lines: 2, done: { colour: 'green', highlight: 'reverse' }, hint: STYLE.notice } as const;

/** Shows sheets on a terminal. */
export class Sheets {
  readonly folders: readonly string[];
  readonly #panels: Panels;

  constructor(panels: Panels, folders: readonly string[]) {
    this.#panels = panels;
    this.folders = folders;
  }

  /** PF7 and PF8 scroll. They are passed on only at either end, and with `readsOn` so is Enter. */
  async show(sheet: Sheet, readsOn = false): Promise<Response> {
    const panel = readPanel(this.folders, `tutor/${sheet.panel}`);
    const { count } = areaOf(panel);
    let { values } = sheet;
    for (let top = 0; ; ) {
      const response = await this.#exchange(panel, { ...sheet, values }, top);
      const { key } = response;
      const isReadingOn = readsOn && key === 'enter' && !response.values.answer?.trim();
      values = response.values;
      if (top + count < sheet.rows.length && (key === 'pf8' || isReadingOn)) top += count;
      else if (top > 0 && key === 'pf7') top -= count;
      else return response;
    }
  }

  async #exchange(panel: Panel, { values, rows, message, change }: Sheet, top: number): Promise<Response> {
    const { first, count } = areaOf(panel);
    const { device } = this.#panels.terminal;
    const fields = placedFields(panel);
    const screen = new Screen(device);
    const more = [top > 0 && 'PF7=Up', top + count < rows.length && 'PF8=More'].filter(Boolean).join(' ');
    drawFixedPart(screen, panel, { ...values, more });
    for (const [i, row] of rows.slice(top, top + count).entries()) drawRow(screen, first + i, row);
    drawMessage(screen, message);
    const inbound = await this.#panels.exchange(screen.cursor(fields[0]?.place ?? [1, 1]).toRecord(), change);
    const typed = fields.map(({ rules: { name }, place }) => [
      name,
      typedAt(inbound, place, device) ?? values[name] ?? '',
    ]);
    const row = (cursorPlace(inbound)?.[0] ?? 0) - first;
    return {
      key: inbound.aid,
      values: { ...values, ...Object.fromEntries(typed) },
      row: row >= 0 && row < count ? top + row : undefined,
    };
  }
}

function drawRow(screen: Screen, row: number, runs: Row): void {
  let column = 2;
  for (const { text, style } of runs) {
    if (text && column <= TEXT_WIDTH) screen.text([row, column], printable(text), style);
    column += text.length + 1;
  }
}

function drawMessage(screen: Screen, message: News | undefined): void {
  const lines = wrapped(printable(message?.text ?? '', ' '), TEXT_WIDTH).slice(0, MESSAGE.lines);
  for (const [i, line] of lines.entries()) {
    const row = MESSAGE.row + MESSAGE.lines - lines.length + i;
    screen.text([row, 2], line.padEnd(TEXT_WIDTH), MESSAGE[message?.kind ?? 'hint']).text([row, TEXT_WIDTH + 3], '');
  }
}

export const remark = (text: string): News => ({ kind: 'hint', text });
