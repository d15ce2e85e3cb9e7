/** The part of blessed's terminfo module that is used here. @types/blessed does not describe it. */
declare module 'blessed/lib/tput.js' {
  /** A terminal's entry in terminfo, by the long names of its capabilities. */
  export interface Entry {
    readonly name: string;
    readonly numbers: Readonly<Record<string, number>>;
    readonly strings: Readonly<Record<string, string>>;
  }

  export default class Tput {
    /** `terminfoPrefix` is searched before the usual folders. */
    constructor(options: { extended: boolean; terminfoPrefix: string | undefined });
    /** The file of a terminal's entry. Throws if there is none. */
    _prefix(term: string): string;
    parseTerminfo(data: Buffer, file: string): Entry;
    /** One capability as a function of its parameters. */
    _compile(entry: Entry, name: string, source: string): (parameters: number[]) => string;
  }
}
