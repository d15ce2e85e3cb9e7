import { STYLE } from '../../panels/panel.ts';
import { isTerm, readGlossary, type Term } from '../lesson/glossary.ts';
import { paragraph, plainRow, type Row } from './prose.ts';
import { remark, type Sheet, type Sheets } from './sheet.ts';

const rowsOf = (terms: readonly Term[]): Row[] =>
  terms.flatMap(({ name, meaning }) => [...paragraph(`*${name}:* ${meaning}`), []]);

/** Each word after one blank, so that a search finds only the starts of words. */
const spaced = (text: string): string => ` ${text}`.toLowerCase().replace(/[^\p{L}\d]+/gu, ' ');

/** The terms that are named by the word come before those that only use it. */
function found(terms: readonly Term[], word: string): Term[] {
  const holds = (text: string): boolean => spaced(text).includes(spaced(word));
  const named = terms.filter(({ name }) => holds(name));
  return [
    ...new Set([
      ...named.filter((term) => isTerm(term, word)),
      ...named,
      ...terms.filter(({ meaning }) => holds(meaning)),
    ]),
  ];
}

/** Opens with the terms of the page that the learner was reading. */
export async function showGlossary(sheets: Sheets, words: readonly string[] = []): Promise<void> {
  const terms = readGlossary(sheets.folders);
  const onPage = terms.filter((term) => words.some((word) => isTerm(term, word)));
  const opening = onPage.length > 0 ? [...rowsOf(onPage), plainRow('All terms', STYLE.notice), []] : [];
  const all = [...opening, ...rowsOf(terms)];
  for (let word = ''; ; ) {
    const { key, values } = await sheets.show(word ? lookedUp(terms, word) : sheetOf(all));
    const typed = values.word?.trim() ?? '';
    if (key === 'pf3' || key === 'pa3' || (key === 'enter' && !typed)) return;
    if (key === 'enter') word = typed;
  }
}

const sheetOf = (rows: readonly Row[]): Sheet => ({ panel: 'glossary', values: {}, rows: rows.slice(0, -1) });

function lookedUp(terms: readonly Term[], word: string): Sheet {
  const hits = found(terms, word);
  if (hits.length > 0) return sheetOf(rowsOf(hits));
  return { ...sheetOf(rowsOf(terms)), message: remark(`The glossary has nothing on ${word}.`) };
}
