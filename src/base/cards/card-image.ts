export const CONTINUE_COLUMN = 16;
export const END_COLUMN = 71;
export const MARK_COLUMN = 72;
const TAB_WIDTH = 8;
/** Text past column 72 is read only to explain an error. */
export const COLUMNS_READ = 1000;

/** One line, cut into the assembler's columns. */
export interface CardImage {
  readonly line: number;
  /** The line, with tabs expanded. */
  readonly text: string;
  /** Columns 1 to 71. */
  readonly body: string;
  /** Whether the line has a continuation mark. */
  readonly marked: boolean;
  /** The 0-based offset of the body's first non-blank, or -1. */
  readonly indent: number;
  /** The columns of a line with tabs are uncertain, so its layout is checked leniently. */
  readonly tabbed: boolean;
}

const MARK_AFTER_TAB = /,[ \t]*\t *[^\s,]$/;

export function cardImage(whole: string, line: number): CardImage {
  const raw = whole.slice(0, COLUMNS_READ);
  const tabbed = raw.includes('\t');
  const text = expandTabs(raw);
  const body = text.slice(0, END_COLUMN);
  const marked = text.charAt(MARK_COLUMN - 1).trim() !== '' || (tabbed && MARK_AFTER_TAB.test(raw.trimEnd()));
  return { line, text, body, marked, indent: body.search(/\S/), tabbed };
}

/** Also turns the no-break spaces and form feeds that web pages and listings leave into blanks. */
export function expandTabs(line: string): string {
  const [first = '', ...rest] = line.replace(/[\u00a0\f]/g, ' ').split('\t');
  return rest.reduce((text, part) => text + ' '.repeat(TAB_WIDTH - (text.length % TAB_WIDTH)) + part, first);
}

export function isComment({ body }: CardImage): boolean {
  return body.startsWith('*') || body.startsWith('.*');
}

/** Whether columns 1 to 15 are blank, as they are on a continuation line. */
export function isIndented({ indent }: CardImage): boolean {
  return indent < 0 || indent >= CONTINUE_COLUMN - 1;
}

/** Whether the line starts with something that can only be operands. */
export function startsWithOperands({ body }: CardImage): boolean {
  return /^ +(?:[('"]|[\w@#$]+[=,)])/.test(body);
}

/** Whether the line has the shape of a whole statement with no label. */
export function looksLikeStatement({ body }: CardImage): boolean {
  return /^ +[A-Za-z]+ +(?:[A-Za-z]+=|')/.test(body);
}
