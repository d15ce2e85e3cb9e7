// What a command has to say, as tables and messages, and the renderer that makes text, JSON or XML of it.

import { julianStamp } from '../../base/events/index.ts';
import { type ColumnLayout, escaped, safeJson, tableLines } from '../../base/text/index.ts';

type Value = string | number | boolean | Date | undefined | readonly (string | number)[];
type Columns = Readonly<Record<string, Column<Value>>>;
type Row<C extends Columns> = { readonly [Name in keyof C]: C[Name] extends Column<infer V> ? V : never };
export type RowOf<Fill extends (rows: never) => Table> = Parameters<Fill>[0][number];

/** The type of a column's values, and how text shows them. */
export interface Column<V extends Value> extends ColumnLayout {
  /** A column without one is left out of the text's columns, though `TextLayout.lines` may show its value. */
  readonly heading?: string | undefined;
  format(value: V): string;
}

/** How a table's text differs from a heading and a line for each row. JSON and XML have only the rows. */
interface TextLayout<R> {
  /** A line above the heading. */
  readonly title?: string;
  /** What stands in place of the rows if there are none. */
  readonly empty?: string;
  /** The lines below the heading. Each is either cells for the columns, or a finished line. */
  lines?(rows: readonly R[]): readonly (Partial<R> | string)[];
}

export interface Table extends TextLayout<Row<Columns>> {
  readonly name: string;
  readonly columns: Columns;
  readonly rows: readonly Row<Columns>[];
}

export interface CommandOutput {
  readonly tables: readonly Table[];
  /** Remarks on the tables, which text indents as it does their rows. */
  readonly notes: readonly string[];
  readonly messages: readonly string[];
  /** For the time stamp that closes a display's text. */
  readonly time?: Date;
}

/** A command with all that came of it. */
export interface CommandRecord extends CommandOutput {
  /** As it was entered, less any password. */
  readonly command: string;
  readonly accepted: boolean;
  /** It was accepted, and any work that it left in progress has ended well. */
  readonly succeeded: boolean;
}

const INDENT = '  ';

/** `absent` is what text shows for no value. */
export function text(heading?: string, width?: number, absent = ''): Column<string | undefined> {
  return { heading, width, format: (value) => value ?? absent };
}

export function integer(heading?: string, width?: number, absent = ''): Column<number | undefined> {
  return { heading, width, align: 'right', format: (value) => String(value ?? absent) };
}

export function list(heading?: string, width?: number): Column<readonly string[]> {
  return { heading, width, format: (values) => values.join(', ') };
}

/** Returns the function that makes the table from rows. Scripts rely on the names of the table and of its columns. */
export function defineTable<C extends Columns>(
  name: string,
  columns: C,
  layout: TextLayout<Row<C>> = {},
): (rows: readonly Row<C>[]) => Table {
  return (rows) => ({ ...layout, name, columns, rows }) as Table;
}

/** For `TextLayout.lines`: a row with the items of one of its lists below one another. */
export function stacked<Key extends string, R extends Record<Key, readonly string[]>>(row: R, key: Key): Partial<R>[] {
  const [first, ...more] = row[key];
  const blank: Partial<R> = {};
  return [{ ...row, [key]: [first ?? ''] }, ...more.map((item) => ({ ...blank, [key]: [item] }))];
}

/** The lines that a terminal shows. */
export function renderText({ tables, notes, messages, time }: CommandOutput): string[] {
  const stamp = time ? [`*${julianStamp(time)}*`] : [];
  return [...tables.flatMap(tableText), ...notes.map((note) => INDENT + note), ...messages, ...stamp];
}

/** One line of JSON, in the shape that docs/commands.md gives. */
export function renderJson({ command, accepted, succeeded, tables, notes, messages }: CommandRecord): string {
  const rows = tables.flatMap(({ name, columns, rows }) =>
    rows.map((row) =>
      Object.fromEntries([['table', name], ...Object.keys(columns).map((key) => [key, row[key] ?? null])]),
    ),
  );
  return safeJson({ command, accepted, succeeded, rows, messages: [...notes, ...messages] });
}

/** An element with the content of the JSON. A value that is null there is left out. */
export function renderXml({ command, accepted, succeeded, tables, notes, messages }: CommandRecord): string {
  const rows = tables.flatMap(({ name, columns, rows }) => {
    const cellsOf = (row: Row<Columns>): string[] => Object.keys(columns).map((key) => element(key, row[key]));
    return rows.map((row) => `<row table="${name}">${cellsOf(row).join('')}</row>`);
  });
  const lines = [...notes, ...messages].map((line) => element('message', line));
  const content = [element('command', command), ...rows, ...lines].join('');
  return `<reply accepted="${accepted}" succeeded="${succeeded}">${content}</reply>`;
}

function tableText({ title, empty, columns, rows, lines: linesOf }: Table): string[] {
  const shown = Object.entries(columns).filter(([, { heading }]) => heading !== undefined);
  const lines = rows.length === 0 && empty ? [INDENT + empty] : (linesOf?.(rows) ?? rows);
  const cells = lines.map((line) =>
    typeof line === 'string' ? [] : shown.map(([key, column]) => (key in line ? column.format(line[key]) : '')),
  );
  const [heading, ...body] = tableLines(
    [shown.map(([, column]) => column.heading ?? ''), ...cells],
    shown.map(([, column], i) => ({ margin: i === 0 ? INDENT.length : 1, ...column })),
  );
  const top = [title ?? '', heading ?? ''].filter(Boolean);
  return [...top, ...lines.map((line, i) => (typeof line === 'string' ? line : (body[i] ?? '')))];
}

function element(name: string, value: Value): string {
  if (value === undefined) return '';
  if (value instanceof Date) return element(name, value.toISOString());
  const content = typeof value === 'object' ? value.map((item) => element('item', item)).join('') : escaped(`${value}`);
  return `<${name}>${content}</${name}>`;
}
