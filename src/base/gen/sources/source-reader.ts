import { readCardFile, type SourceFile } from '../../cards/index.ts';
import { digestOf } from '../../files/index.ts';
import { type Part, recognise } from './recognise.ts';

/** A part without its text: enough to tell whether it is a deck, and to find it as a member or a macro. */
export interface PartOutline extends Omit<Part, 'text'> {
  /** Its place among the parts of its file. */
  readonly index: number;
  /** It changes with the name and the content of the file. */
  readonly id: string;
}

export interface FileText extends SourceFile {
  readonly digest: string;
}

/** The texts of the files that one compilation needs. Each is read and taken apart once. */
export class SourceReader {
  readonly #texts = new Map<string, FileText>();
  readonly #parts = new Map<string, (Part & PartOutline)[]>();

  /** `held` are read in place of the files of their names. */
  constructor(held: readonly SourceFile[] = []) {
    for (const { file, text } of held) this.#texts.set(file, { file, text, digest: digestOf(text) });
  }

  /** Throws a UserError if the file cannot be read. */
  text(file: string): FileText {
    const known = this.#texts.get(file);
    if (known) return known;
    const { text } = readCardFile(file);
    const read = { file, text, digest: digestOf(text) };
    this.#texts.set(file, read);
    return read;
  }

  /** For a file that was there a moment ago. If it has gone since, it reads as empty, with a digest of its own. */
  textOrEmpty(file: string): FileText {
    try {
      return this.text(file);
    } catch {
      return { file, text: '', digest: 'unreadable' };
    }
  }

  outlines(file: string): PartOutline[] {
    return this.#partsOf(file).map(({ text: _text, copies, calls, ...rest }) => ({
      ...rest,
      // Only what `MemberLibrary` looks at is kept.
      copies: rest.content === 'cards' ? copies : [],
      calls: rest.content === 'cards' ? calls : calls.slice(0, Number(rest.content !== 'definitions')),
    }));
  }

  /** If the file has changed since it was outlined, the id shows that. */
  readonly part = ({ file, index }: PartOutline): SourceFile & { readonly id: string } =>
    this.#partsOf(file)[index] ?? { file, text: '', id: 'gone' };

  #partsOf(file: string): (Part & PartOutline)[] {
    const known = this.#parts.get(file);
    if (known) return known;
    const source = this.textOrEmpty(file);
    const parts = recognise(source).map((part, index) => ({ ...part, index, id: `${source.digest} ${index} ${file}` }));
    this.#parts.set(file, parts);
    return parts;
  }
}
