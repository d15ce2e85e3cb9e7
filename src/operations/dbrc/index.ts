// DBRC's commands.

import { statSync } from 'node:fs';
import { relative } from 'node:path';
import { parseTerms, type Term } from '../../base/cards/index.ts';
import { alternatives, UserError } from '../../base/errors/index.ts';
import { julianText } from '../../base/events/index.ts';
import { MEGABYTE } from '../../base/limits/index.ts';
import { printable } from '../../base/text/index.ts';
import type { LoadRecord, SavedDataSet, Store } from '../../db/store/index.ts';
import {
  allLogFiles,
  dataSetPath,
  describeLogFile,
  FORMAT_VERSION,
  GENERATIONS,
  RECON_FILES,
  whyNotRecoverable,
} from '../../db/store/index.ts';
import { groupOf, type RecoveryEnvironment } from '../databases/index.ts';

/** What follows the verb of a DBRC command, such as `RECOV DBD(EDUDB) RCVTIME(09:30:00)`. */
interface DbrcOperands {
  readonly modifier: string;
  /** A keyword without brackets has an empty value. */
  readonly keywords: ReadonlyMap<string, string>;
  /** The names in DBD(...). There are none if it is left out or ALL is given. */
  readonly databases: readonly string[];
}

/** The lines of one record. */
type ListedRecord = readonly string[];

const OF_DATABASES = ['DBD', 'ALL', 'DDN', 'DBDS'];
const GRAMMAR = { RECON: ['STATUS'], DB: OF_DATABASES, DBDS: OF_DATABASES, HISTORY: OF_DATABASES, LOG: ['ALL'] };

/** `grammar` gives the keywords that each modifier takes. */
export function readOperands(text: string, grammar: Readonly<Record<string, readonly string[]>>): DbrcOperands {
  const source = printable(text, ' ').trim().toUpperCase();
  const { terms, fault } = parseTerms(source);
  if (fault) throw new UserError(`DBRC cannot read '${source.slice(fault.offset)}'. ${fault.message} ${fault.remedy}`);
  const words = terms.map((term) => keywordOf(term, source));
  const [[modifier] = [''], ...rest] = words;
  const allowed = grammar[modifier];
  if (!allowed) throw new UserError(`DBRC= begins with ${alternatives(Object.keys(grammar))}.`);
  const [stray] = rest.find(([keyword]) => !allowed.includes(keyword)) ?? [];
  if (stray) throw new UserError(`${modifier} takes ${alternatives(allowed)}, not ${stray}.`);
  const keywords = new Map(rest);
  return { modifier, keywords, databases: keywords.get('DBD')?.match(/[^\s,]+/g) ?? [] };
}

/** The value is all that the brackets hold, since a time may have blanks and commas and needs no quotes. */
function keywordOf({ text, prefix, offset, list }: Term, source: string): [keyword: string, value: string] {
  if (text === '' || prefix !== undefined || list?.terms.some((term) => term.list)) {
    throw new UserError(`DBRC cannot read '${source.slice(offset)}'. Write KEYWORD(VALUE).`);
  }
  const value = list ? source.slice(list.start + 1, list.end).trim() : '';
  return [text, value.replace(/^'(.*)'$/, '$1')];
}

/** DBRC's LIST command, from its modifier on. */
export function listRecon(env: RecoveryEnvironment, text: string): { lines: string[]; records: number } {
  const { modifier, keywords, databases: given } = readOperands(text, GRAMMAR);
  const { store } = env;
  const named = given.flatMap((name) => groupOf(env, name));
  const names = named.length > 0 ? [...new Set(named)] : store.databases.names();
  const databases = (withHistory: boolean): ListedRecord[] =>
    names.flatMap((name) => [databaseRecord(env, name), ...(withHistory ? historyOf(store, name) : [])]);
  const whole = (): ListedRecord[] => (keywords.has('STATUS') ? [] : [...logRecords(store), ...databases(true)]);
  let records: ListedRecord[];
  if (modifier === 'RECON') records = [statusRecord(store), ...whole()];
  else if (modifier === 'LOG') records = logRecords(store);
  else records = databases(modifier !== 'DB' || keywords.has('DBDS'));
  return { lines: records.flat(), records: records.length };
}

const megabytes = (bytes: number): string => `${Math.ceil(bytes / MEGABYTE)} MB`;

function statusRecord({ log, limits, recon }: Store): ListedRecord {
  const { archive } = log.status();
  return [
    'RECON',
    `  RECOVERY CONTROL DATA SET, FORMAT VERSION ${FORMAT_VERSION}`,
    `  GENMAX=${GENERATIONS}  IMAGE COPIES=${recon.content.copies.length}`,
    `  LOG ARCHIVE=${megabytes(archive.bytes)}  LIMIT=${megabytes(limits.archiveBytes)}` +
      `  LIMIT WHILE COPIES NEED IT=${megabytes(limits.heldArchiveBytes)}`,
    '  -DDNAME-      -STATUS-      -DATA SET NAME-',
    ...RECON_FILES.map((file, index) => `  RECON${index + 1}        COPY${index + 1}         ${file}`),
  ];
}

function logRecords({ folder }: Store): ListedRecord[] {
  return allLogFiles(folder)
    .map(describeLogFile)
    .map(({ directory, path, created, start }) => [
      `${directory === 'log' ? 'PRIOLD' : 'PRISLD'}  START=${julianText(created)}  POSITION=${start}`,
      `  DSN=${relative(folder, path)}  BYTES=${statSync(path).size}`,
    ]);
}

function databaseRecord(env: RecoveryEnvironment, name: string): ListedRecord {
  const { store } = env;
  const related = env.databases.get(name)?.catalog.related(name) ?? [];
  const others = related.filter((other) => other !== name);
  const obstacle = whyNotRecoverable(store, name);
  const isLost = store.databases.state(name) === 'lost';
  return [
    `DB      DBD=${name.padEnd(8)}  DSN=${relative(store.folder, store.databases.path(name))}`,
    `  IMAGE COPY NEEDED=${obstacle ? 'ON' : 'OFF'}  RECOVERY NEEDED=${isLost ? 'ON' : 'OFF'}`,
    ...(others.length > 0 ? [`  RECOVERED TOGETHER WITH ${others.join(', ')}`] : []),
    ...(obstacle ? [`  ${obstacle}`] : []),
  ];
}

/** In the order of the log. */
function historyOf({ recon, folder }: Store, name: string): ListedRecord[] {
  const dataSetLines = (kind: string, copy: number, { time, dataSet }: SavedDataSet): ListedRecord => [
    `${kind.padEnd(7)} RUN=${julianText(time)}  COPY=${copy}  RECORD COUNT=${dataSet.entries}`,
    `  DSN=${relative(folder, dataSetPath(folder, dataSet))}`,
  ];
  const history: [position: number, record: ListedRecord][] = [];
  for (const copy of recon.copiesOf(name)) {
    const { number, accumulation } = copy;
    history.push([copy.position, dataSetLines('IMAGE', number, copy)]);
    if (accumulation) history.push([accumulation.position, dataSetLines('CA', number, accumulation)]);
  }
  for (const load of recon.loadsOf(name)) history.push([load.position, [loadLine(load)]]);
  return history.sort(([a], [b]) => a - b).map(([, record]) => record);
}

function loadLine({ time, recovered }: LoadRecord): string {
  const run = `RUN=${time === undefined ? 'UNKNOWN' : julianText(time)}`;
  if (!recovered) return `REORG   ${run}`;
  return `RECOV   ${run}  ${recovered.time === undefined ? 'FULL' : `RECOV TO=${julianText(recovered.time)}`}`;
}
