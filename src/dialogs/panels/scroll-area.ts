import { UserError } from '../../base/errors/index.ts';
import type { Place, Screen } from '../dialog/index.ts';
import { drawLine, type FilledLine } from './drawing.ts';
import type { AreaRows, Panel, PanelLine, Values } from './panel.ts';
import { areaOf, panelLine, SCREEN_COLUMNS, STYLE, substitute } from './panel.ts';
import type { PanelHandlers, TableRow, TextLine } from './panel-handlers.ts';

/** The first column holds the attribute. */
const VISIBLE_COLUMNS = SCREEN_COLUMNS - 1;
const SIDEWAYS_STEP = 40;
const PLAIN_LINE = panelLine('&text', STYLE.plain);
const EMPTY_TABLE: TextLine = { text: '   The list is empty.', style: STYLE.quiet };
const OPTION_LINE: PanelLine = {
  runs: [
    { column: 4, text: '&code', style: STYLE.bright },
    { column: 8, text: '&name', style: STYLE.value },
    { column: 21, text: '&description', style: STYLE.plain },
  ],
  slots: [],
};

const textOf = (line: TextLine): string => (typeof line === 'string' ? line : line.text);

/** The part of a panel that scrolls: a menu's options, a table's rows or lines of text. Indexes count from 0. */
export class ScrollArea<Item> {
  readonly #area: AreaRows;
  #lines: readonly FilledLine[] = [];
  #top = 0;
  #left = 0;
  #focus: number | undefined;
  rows: readonly TableRow<Item>[] = [];
  isWide = false;

  constructor(private readonly panel: Panel) {
    this.#area = areaOf(panel);
  }

  /** Reads the current rows and text from the dialog. */
  refresh(handlers: PanelHandlers<Item>, variables: Values): void {
    const { model, options, text } = this.panel;
    const lines = handlers.text?.() ?? [];
    this.rows = handlers.rows?.() ?? [];
    this.isWide = lines.some((line) => textOf(line).length > VISIBLE_COLUMNS);
    if (!lines.some((line) => textOf(line).length > this.#left)) this.#left = 0;
    this.#lines = [
      ...(model ? this.rows.map(({ cells, style }) => ({ line: model, variables: cells, style })) : []),
      ...options.map((option) => ({ line: OPTION_LINE, variables: { ...option, code: option.code.padStart(2) } })),
      ...text.map((line) => ({ line, variables })),
      ...lines.map((line) => this.#plainLine(line)),
    ];
    if (model && this.#lines.length === 0) this.#lines = [this.#plainLine(EMPTY_TABLE)];
    if (this.#top >= this.#lines.length) this.scrollTo('bottom');
    const focus = handlers.focus?.();
    if (focus !== undefined && focus !== this.#focus) this.reveal(focus);
    this.#focus = focus;
  }

  get position(): string | undefined {
    const count = this.#lines.length;
    return this.#top > 0 || count > this.#area.count ? `Row ${this.#top + 1} of ${count}` : undefined;
  }

  /** The indexes of what is on the screen. */
  get visible(): number[] {
    return Array.from({ length: Math.min(this.#area.count, this.#lines.length - this.#top) }, (_, i) => this.#top + i);
  }

  /** -1 if that row of the screen shows none of the lines. */
  indexAt(row = 0): number {
    return this.visible[row - this.#area.first] ?? -1;
  }

  /** Where a row takes its line command. */
  slotOf(index: number): Place | undefined {
    const slot = this.#lines[index]?.line.slots[0];
    return slot && [this.#area.first + index - this.#top, slot.column];
  }

  draw(screen: Screen, lineCommands: ReadonlyMap<number, string>): void {
    for (const [i, filled] of this.#lines.slice(this.#top, this.#top + this.#area.count).entries()) {
      const row = this.#area.first + i;
      drawLine(screen, row, filled);
      for (const { column, length } of filled.line.slots) {
        screen.input([row, column], length, lineCommands.get(this.#top + i), STYLE.input);
      }
    }
  }

  /** Scrolls by a page. Returns false if there is no more in that direction. */
  scroll(direction: 1 | -1): boolean {
    const top = Math.max(0, this.#top + direction * this.#area.count);
    if (top === this.#top || top >= this.#lines.length) return false;
    this.#top = top;
    return true;
  }

  shift(direction: 1 | -1): void {
    this.#left = Math.max(0, this.#left + direction * SIDEWAYS_STEP);
  }

  scrollTo(end: 'top' | 'bottom'): void {
    this.#top = end === 'top' ? 0 : Math.max(0, this.#lines.length - this.#area.count);
  }

  reveal(index: number): void {
    if (!this.visible.includes(index)) this.#top = Math.max(0, index - Math.floor(this.#area.count / 2));
  }

  /** Brings the next line that contains `wanted` to the top. The search wraps around. */
  find(wanted: string): void {
    const holds = ({ line, variables }: FilledLine): boolean =>
      line.runs.some(({ text }) => substitute(text, variables).toUpperCase().includes(wanted.toUpperCase()));
    const below = this.#lines.findIndex((line, i) => i > this.#top && holds(line));
    const index = below < 0 ? this.#lines.findIndex(holds) : below;
    if (index < 0) throw new UserError(`${wanted} is not found.`);
    this.#top = index;
  }

  #plainLine(line: TextLine): FilledLine {
    const style = typeof line === 'string' ? undefined : line.style;
    return { line: PLAIN_LINE, variables: { text: textOf(line).slice(this.#left) }, style, scrollsSideways: true };
  }
}
