// Shows the tutor's screens, and the glossary that each of them can open.

import { printable, wrapped } from '../../../base/text/index.ts';
import type { Aid } from '../../../dc/terminal/index.ts';
import { cursorPlace, Screen, typedAt } from '../../dialog/index.ts';
import type { Panel, Panels, Values } from '../../panels/index.ts';
import { areaOf, drawFixedPart, placedFields, readPanel, STYLE, TEXT_WIDTH } from '../../panels/index.ts';
import { isTerm, readGlossary, type Term } from '../lesson/library.ts';
import type { Feedback } from '../overlay/bar.ts';
import { paragraph, plainRow, type StyledRow } from './prose.ts';

/** One of the tutor's screens: a panel of screens/tutor, and the text in the middle of it. */
interface TutorScreen {
  readonly panel: 'page' | 'list' | 'help' | 'notes' | 'glossary' | 'pad';
  /** For the panel's variables and fields. */
  readonly values: Values;
  readonly rows: readonly StyledRow[];
  readonly message?: Feedback | undefined;
  /** If it resolves before a key is pressed, the response's key is `none`. */
  readonly change?: Promise<unknown> | undefined;
}

export interface ScreenResponse {
  readonly key: Aid;
  readonly values: Values;
  /** The index of the row that the cursor is on. */
  readonly row: number | undefined;
}

const MESSAGE = { row: 21, lines: 2, done: { colour: 'green', highlight: 'reverse' }, hint: STYLE.notice } as const;

/** Shows the tutor's screens on a terminal. */
export class TutorDisplay {
  constructor(
    private readonly panels: Panels,
    readonly folders: readonly string[],
  ) {}

  /** PF7 and PF8 scroll, and are returned only at the top or bottom. With `readsOn`, Enter scrolls as PF8 does. */
  async show(content: TutorScreen, readsOn = false): Promise<ScreenResponse> {
    const panel = readPanel(this.folders, `tutor/${content.panel}`);
    const { count } = areaOf(panel);
    let { values } = content;
    for (let top = 0; ; ) {
      const response = await this.#exchange(panel, { ...content, values }, top);
      const { key } = response;
      const isReadingOn = readsOn && key === 'enter' && !response.values.answer?.trim();
      values = response.values;
      if (top + count < content.rows.length && (key === 'pf8' || isReadingOn)) top += count;
      else if (top > 0 && key === 'pf7') top -= count;
      else return response;
    }
  }

  async #exchange(panel: Panel, { values, rows, message, change }: TutorScreen, top: number): Promise<ScreenResponse> {
    const { first, count } = areaOf(panel);
    const { device } = this.panels.terminal;
    const fields = placedFields(panel);
    const screen = new Screen(device);
    const more = [top > 0 && 'PF7=Up', top + count < rows.length && 'PF8=More'].filter(Boolean).join(' ');
    drawFixedPart(screen, panel, { ...values, more });
    for (const [i, row] of rows.slice(top, top + count).entries()) drawRow(screen, first + i, row);
    drawMessage(screen, message);
    const inbound = await this.panels.exchange(screen.cursor(fields[0]?.place ?? [1, 1]).toRecord(), change);
    const answers = { ...values };
    for (const { rules, place } of fields) {
      answers[rules.name] = typedAt(inbound, place, device) ?? values[rules.name] ?? '';
    }
    const row = (cursorPlace(inbound)?.[0] ?? 0) - first;
    return { key: inbound.aid, values: answers, row: row >= 0 && row < count ? top + row : undefined };
  }
}

function drawRow(screen: Screen, row: number, runs: StyledRow): void {
  let column = 2;
  for (const { text, style } of runs) {
    if (text && column <= TEXT_WIDTH) screen.text([row, column], printable(text), style);
    column += text.length + 1;
  }
}

function drawMessage(screen: Screen, message: Feedback | undefined): void {
  const lines = wrapped(printable(message?.text ?? '', ' '), TEXT_WIDTH).slice(0, MESSAGE.lines);
  for (const [i, line] of lines.entries()) {
    const row = MESSAGE.row + MESSAGE.lines - lines.length + i;
    screen.text([row, 2], line.padEnd(TEXT_WIDTH), MESSAGE[message?.kind ?? 'hint']).text([row, TEXT_WIDTH + 3], '');
  }
}

export const hintFeedback = (text: string): Feedback => ({ kind: 'hint', text });

const termRows = (terms: readonly Term[]): StyledRow[] =>
  terms.flatMap(({ name, meaning }) => [...paragraph(`*${name}:* ${meaning}`), []]);

/** Puts one blank before each word, so that a search matches only at the start of a word. */
const spaced = (text: string): string => ` ${text}`.toLowerCase().replace(/[^\p{L}\d]+/gu, ' ');

/** Matches in a term's name come before matches in its meaning. */
function searchResult(terms: readonly Term[], word: string): Pick<TutorScreen, 'rows' | 'message'> {
  const holds = (text: string): boolean => spaced(text).includes(spaced(word));
  const named = terms.filter(({ name }) => holds(name));
  const exact = named.filter((term) => isTerm(term, word));
  const hits = [...new Set([...exact, ...named, ...terms.filter(({ meaning }) => holds(meaning))])];
  if (hits.length > 0) return { rows: termRows(hits) };
  return { rows: termRows(terms), message: hintFeedback(`The glossary has nothing on ${word}.`) };
}

/** Opens with the terms of the page that the learner was reading. */
export async function showGlossary(display: TutorDisplay, words: readonly string[] = []): Promise<void> {
  const terms = readGlossary(display.folders);
  const onPage = terms.filter((term) => words.some((word) => isTerm(term, word)));
  const opening = onPage.length > 0 ? [...termRows(onPage), plainRow('All terms', STYLE.notice), []] : [];
  const all = [...opening, ...termRows(terms)];
  for (let word = ''; ; ) {
    const { rows, message } = word ? searchResult(terms, word) : { rows: all };
    const { key, values } = await display.show({ panel: 'glossary', values: {}, rows: rows.slice(0, -1), message });
    const typed = values.word?.trim() ?? '';
    if (key === 'pf3' || key === 'pa3' || (key === 'enter' && !typed)) return;
    if (key === 'enter') word = typed;
  }
}
