// The errors that users are shown, and suggestions for misspelt names.

const MAX_CHOICES = 20;

/** An error that the user can fix. Its message names the place and the cause, and is shown without a stack trace. */
export class UserError extends Error {}

/** An error at a place in some source text. Whoever reads that text turns it into a diagnostic. */
export class LocatedError<Place> extends Error {
  constructor(
    readonly at: Place,
    message: string,
    readonly remedy?: string,
  ) {
    super(message);
  }
}

/** The message of whatever was thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** The code of a failed system call, such as ENOENT. Empty for anything else. */
export function systemErrorCode(thrown: unknown): string {
  return thrown instanceof Error && 'code' in thrown ? String(thrown.code) : '';
}

/** A host's refusal of the LU name asked for. Unlike a plain `UserError`, it reaches an emulator as a reason code. */
export class NameRefusal extends UserError {
  readonly reason: 'inUse' | 'invalidName';

  constructor(reason: NameRefusal['reason'], message: string) {
    super(message);
    this.reason = reason;
  }
}

/** The remedy for a word that is probably a misspelling of one of `candidates`. */
export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  const typed = word.toUpperCase();
  let nearest: string | undefined;
  // The shorter the word, the fewer typing errors are allowed.
  let least = typed.length > 4 ? 3 : Math.min(2, typed.length);
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - typed.length) >= least) continue;
    const distance = editDistance(typed, candidate.toUpperCase());
    if (distance < least) [nearest, least] = [candidate, distance];
  }
  return nearest && `Did you mean ${nearest}?`;
}

/** `A`, `A or B`, `A, B or C`. */
export function alternatives(words: readonly string[]): string {
  return words.length > 1 ? `${words.slice(0, -1).join(', ')} or ${words.at(-1)}` : words.join('');
}

/** Insertions, deletions, changes and swaps of neighbours each count 1. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  const cell = (i: number, j: number): number => rows[i]?.[j] ?? Number.POSITIVE_INFINITY;
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    rows.push(row);
    for (let j = 1; j <= b.length; j++) {
      const change = cell(i - 1, j - 1) + Number(a[i - 1] !== b[j - 1]);
      const swap = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? cell(i - 2, j - 2) + 1 : change;
      row.push(Math.min(cell(i - 1, j) + 1, cell(i, j - 1) + 1, change, swap));
    }
  }
  return cell(a.length, b.length);
}

/** The member of `table` with a name that a user wrote. Throws a `UserError` if there is none. */
export function lookUp<T>(table: ReadonlyMap<string, T>, name: string, what: string): T {
  const found = table.get(name.toUpperCase());
  if (found !== undefined) return found;
  throw new UserError(unknownName(what, name, [...table.keys()]));
}

/** The message for a name that is not among `known`. It suggests the nearest, or else lists the choices. */
export function unknownName(what: string, name: string, known: readonly string[]): string {
  return `There is no ${what} ${name}. ${suggestion(name, known)}`.trimEnd();
}

/** "Did you mean A?" if one of `known` is close to `word`, or else "Use A, B or C." */
export function suggestion(word: string, known: readonly string[]): string {
  if (known.length === 0) return '';
  const choices = known.length > MAX_CHOICES ? [...known.slice(0, MAX_CHOICES), 'another'] : known;
  return didYouMean(word, known) ?? `Use ${alternatives(choices)}.`;
}
