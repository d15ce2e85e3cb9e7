// What the compiler makes of a program. It is plain data, so that it can be cached and sent to another process.
import { relative } from 'node:path';

/** The two names that compiled code uses beside those of a CommonJS module. */
export const PLACE = '__imsPlace';
export const HOOKS = '__imsHooks';

/** A line of a source file, as one number that `placeName` reads. Zero stands for none. */
export type Place = number;

/** A program and all that it imports but `imslab`, as one CommonJS module. */
export interface Script {
  readonly code: string;
  /** Offsets in `code`, in rising order, each with the place that the code from there on came from. */
  readonly places: readonly (readonly [offset: number, place: Place])[];
}

export interface Scripts {
  /** For a process of its own. It stores the place that it has reached in `PLACE[0]`. */
  readonly marked: Script;
  /** For the system's thread: the same, with calls to the guard. Undefined if the program needs its own process. */
  readonly guarded: Script | undefined;
  /** Whether its text shows a way to commit before it returns. */
  readonly mayCommit: boolean;
}

/** All paths are absolute. */
export interface ProgramSources {
  readonly file: string;
  /** The files that places refer to. */
  readonly sources: readonly string[];
}

export interface CompiledProgram extends ProgramSources, Scripts {
  /** Every file that the compiler read. */
  readonly inputs: readonly string[];
}

/** `source` is an index in `sources`, and `line` counts from 1. */
export function placeAt(sources: readonly string[], source: number, line: number): Place {
  return line * sources.length + source;
}

export const programName = ({ file }: ProgramSources): string => `The program ${relative('.', file)}`;

/** `FILE:LINE`. */
export function placeName({ sources }: ProgramSources, place: Place): string | undefined {
  const source = sources[place % sources.length];
  return place && source ? `${relative('.', source)}:${Math.floor(place / sources.length)}` : undefined;
}

export function withPlace(files: ProgramSources, place: Place, text: string): string {
  const name = placeName(files, place);
  return name ? `${name}: ${text}` : text;
}

export function placeOfOffset(places: Script['places'], offset: number): Place {
  let [low, high] = [0, places.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((places[middle]?.[0] ?? 0) <= offset) low = middle + 1;
    else high = middle;
  }
  return places[low - 1]?.[1] ?? 0;
}

/** The offset at which each line starts. */
export function lineOffsets(code: string): number[] {
  return [0, ...Array.from(code.matchAll(/\r\n?|[\n\u2028\u2029]/g), (end) => end.index + end[0].length)];
}
