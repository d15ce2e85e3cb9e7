// The two cards that have keywords in free form: O and CTL.
import type { Card } from './card.ts';
import { COLUMNS, type Columns } from './columns.ts';
import { type AbortOption, PUNCH_KEYWORDS, type PunchControl } from './script.ts';

/** They concern dumps, pages, statistics and sequence numbers, so they have no effect here. */
const IDLE_OPTIONS = ['LINECNT', 'SNAP', 'DUMP', 'NODUMP', 'LCASE', 'STATCD', 'NOSTATCD', 'ABU249', 'NOABU249'];
const IDLE_PUNCH_KEYWORDS = ['SYNC', 'NOSYNC', 'START', 'INCR', 'AIB'];
/** A keyword and any value. After `SNAP=`, a blank is the value. */
const KEYWORD = /([^\s,=]+)(?:=([^\s,]*))?/g;

interface Keyword {
  readonly name: string;
  readonly value: string;
  readonly column: number;
}

/** Undefined if the card sets nothing that has an effect. */
export function readOptions(card: Card): AbortOption | undefined {
  const abort = keywordsOn(card, COLUMNS.options, ['ABORT', ...IDLE_OPTIONS]).findLast(({ name }) => name === 'ABORT');
  if (!abort) return undefined;
  if (!/^\d{1,4}$/.test(abort.value)) card.error(abort.column, 'ABORT takes a number from 0 to 9999.');
  return { kind: 'abort option', after: Number(abort.value) };
}

export function readPunchControl(card: Card): PunchControl {
  if (card.func === 'NPUN') return { kind: 'punch', keywords: [] };
  if (card.func !== 'PUNC') card.error(COLUMNS.function[0], 'A CTL card has PUNC or NPUN in columns 10-13.');
  const given = keywordsOn(card, COLUMNS.punchKeywords, [...PUNCH_KEYWORDS, ...IDLE_PUNCH_KEYWORDS]);
  return { kind: 'punch', keywords: PUNCH_KEYWORDS.filter((keyword) => given.some(({ name }) => name === keyword)) };
}

function keywordsOn(card: Card, columns: Columns, known: readonly string[]): Keyword[] {
  const found = card.field(columns).toUpperCase().matchAll(KEYWORD);
  const keywords = Array.from(found, ({ 1: name = '', 2: value = '', index }) => ({
    name,
    value,
    column: columns[0] + index,
  }));
  const unknown = keywords.find(({ name }) => !known.includes(name));
  if (unknown) card.warn(unknown.column, `${unknown.name} is no keyword of this card, and is ignored.`);
  return keywords;
}
