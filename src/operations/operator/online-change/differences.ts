import type { Libraries, ProgramEntry } from '../../../dc/libraries/libraries.ts';

export interface Difference {
  readonly kind: 'DATABASE' | 'PROGRAM' | 'TRAN';
  readonly name: string;
  readonly how: 'ADDED' | 'CHANGED' | 'DELETED';
}

/** The definitions that differ. Formats and the code of programs are not compared, since any can change at any time. */
export function differencesBetween(before: Libraries, after: Libraries): Difference[] {
  const databases = compare('DATABASE', before.databases, after.databases, ({ dbd, access }) => [dbd, access]);
  const programs = compare('PROGRAM', before.programs, after.programs, essenceOf);
  return [...databases, ...programs, ...compare('TRAN', before.transactions, after.transactions, (entry) => entry)];
}

function essenceOf({ macro, psb, file, codePage }: ProgramEntry): unknown {
  return [macro, psb, file, codePage.name];
}

function compare<Entry>(
  kind: Difference['kind'],
  before: ReadonlyMap<string, Entry>,
  after: ReadonlyMap<string, Entry>,
  essence: (entry: Entry) => unknown,
): Difference[] {
  // A definition that has only moved within its file is the same.
  const textOf = (entry: Entry): string =>
    JSON.stringify(essence(entry), (key, value) => (key === 'at' ? undefined : value));
  return [...new Set([...before.keys(), ...after.keys()])].sort().flatMap((name): Difference[] => {
    const [old, fresh] = [before.get(name), after.get(name)];
    if (!old || !fresh) return [{ kind, name, how: old ? 'DELETED' : 'ADDED' }];
    return textOf(old) === textOf(fresh) ? [] : [{ kind, name, how: 'CHANGED' }];
  });
}
