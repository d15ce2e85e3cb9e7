import { alternatives, messageOf, suggestion, UserError } from '../../../base/errors/index.ts';

interface Word {
  /** The NAME of `NAME=value`. */
  readonly label: string | undefined;
  readonly text: string;
  readonly kind: 'word' | 'text' | 'pattern';
}

/** Whether some text holds what a lesson looks for. Case does not count. */
export type TextTest = (text: string) => boolean;

const TOKEN = /\s*(?:([\w@#$]+)=)?(?:"([^"]*)"|\/((?:[^/\\]|\\.)+)\/|([^\s"/]+))(?=\s|$)/gy;

/** The words of a check or a set-up step, taken from the left. Each method throws a UserError for what does not fit. */
export class WordReader {
  readonly #tokens: Word[];

  constructor(line: string) {
    const found = [...line.matchAll(TOKEN)];
    const rest = line.slice(found.reduce((length, [whole]) => length + whole.length, 0)).trim();
    if (rest) throw new UserError(`Cannot read ${rest}. Write a word, "text" or a /pattern/.`);
    this.#tokens = found.map(([, label, text, pattern, word = '']) => {
      if (pattern !== undefined) return { label, text: pattern, kind: 'pattern' };
      return text === undefined ? { label, text: word, kind: 'word' } : { label, text, kind: 'text' };
    });
  }

  /** Takes this word if it comes next. */
  skip(word: string): boolean {
    const isNext = this.#comes(word);
    if (isNext) this.#tokens.shift();
    return isNext;
  }

  /** Takes the next word, which must be a key of `table`. */
  choose<Row>(table: Readonly<Record<string, Row>>): [name: string, row: Row] {
    const names = Object.keys(table);
    const word = this.#take(`One of ${alternatives(names)}`).text;
    const chosen = Object.entries(table).find(([name]) => name.toLowerCase() === word.toLowerCase());
    if (chosen) return chosen;
    throw new UserError(`${word} is not known here. ${suggestion(word, names)}`);
  }

  /** In capitals. */
  name(what: string): string {
    return this.#take(what).text.toUpperCase();
  }

  optionalName(): string | undefined {
    return this.#next?.kind === 'word' && !this.#next.label ? this.name('A name') : undefined;
  }

  /** `NAME` or `NAME=key`. */
  optionalLevel(): string | [name: string, key: string] | undefined {
    const label = this.#next?.label;
    return label ? [label.toUpperCase(), this.#tokens.shift()?.text ?? ''] : this.optionalName();
  }

  /** With `isWhole`, quoted text must equal the whole value, and not just occur in it. */
  match(isWhole = false): TextTest {
    return matchOf(this.#take('"Text" or a /pattern/'), isWhole);
  }

  /** If none comes next, any text passes. */
  optionalMatch(): TextTest {
    return this.#next && !this.#next.label ? this.match() : () => true;
  }

  /** The `NAME=value` words that come next. A plain word must be the whole value, and `|` separates choices. */
  settings<Name extends string>(names: readonly Name[]): Partial<Record<Name, TextTest>> {
    const settings: Partial<Record<Name, TextTest>> = {};
    for (let token = this.#next; token?.label; token = this.#next) {
      const { label } = token;
      const name = names.find((known) => known === label.toLowerCase());
      if (!name) throw new UserError(`${label} is not a setting here. Use ${alternatives(names)}.`);
      settings[name] = token.kind === 'word' ? oneOf(token.text) : matchOf(token, false);
      this.#tokens.shift();
    }
    return settings;
  }

  end(): void {
    const [extra] = this.#tokens;
    if (extra) throw new UserError(`${extra.label ?? extra.text} is not expected here.`);
  }

  /** `and` and `with` end a list of words. */
  get #next(): Word | undefined {
    return this.#comes('and') || this.#comes('with') ? undefined : this.#tokens[0];
  }

  #comes(word: string): boolean {
    const [first] = this.#tokens;
    return first?.kind === 'word' && !first.label && first.text.toLowerCase() === word;
  }

  #take(what: string): Word {
    const token = this.#next;
    if (!token || token.label) throw new UserError(`${what} is missing.`);
    this.#tokens.shift();
    return token;
  }
}

/** `GU|GHU` stands for either, and `*` for anything. */
export function oneOf(word: string): TextTest {
  const choices = word.toUpperCase().split('|');
  return (text) => word === '*' || choices.includes(text.trim().toUpperCase());
}

function matchOf({ text, kind }: Word, isWhole: boolean): TextTest {
  const sought = text.toUpperCase();
  if (kind !== 'pattern')
    return (found) => (isWhole ? found.toUpperCase() === sought : found.toUpperCase().includes(sought));
  try {
    const pattern = new RegExp(text, 'im');
    return (found) => pattern.test(found);
  } catch (error) {
    throw new UserError(`${messageOf(error)}.`);
  }
}
