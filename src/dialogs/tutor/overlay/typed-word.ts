import type { CodePage } from '../../../base/codec/code-page.ts';
import { printable } from '../../../base/text/text.ts';
import type { Inbound, InboundField } from '../../../dc/terminal/inbound.ts';
import { restOfField } from '../../../dc/terminal/screen-buffer.ts';
import type { Shadow } from './shadow.ts';

export interface TypedWord {
  readonly word: string;
  /** The input as it would have been without the word. */
  readonly rest: Inbound;
}

/** An input field's text in capitals, before and after the typing. Both are as long as the field. */
interface Overtyped {
  readonly field: InboundField;
  readonly was: string;
  readonly is: string;
}

/**
 * Finds one of `words` where it has just been typed at the start of a field. It may have gone over other text, and run
 * on from a short field into the next.
 */
export function typedWord(
  words: readonly string[],
  inbound: Inbound,
  shadow: Shadow,
  codePage: CodePage,
): TypedWord | undefined {
  const textOf = (bytes: Buffer): string => printable(codePage.decode(bytes), ' ').toUpperCase();
  const alone = words.find((word) => word === textOf(inbound.unformatted).trim());
  if (alone) return { word: alone, rest: { ...inbound, cursor: 0, unformatted: Buffer.alloc(0) } };
  const { buffer } = shadow;
  const open = inbound.fields.filter(({ address }) => shadow.isOpenField(address));
  const fields = open.map((field) => {
    const was = textOf(Buffer.from(restOfField(buffer, field.address).map((cell) => buffer.byteAt(cell))));
    return { field, was, is: textOf(field.data).padEnd(was.length) };
  });
  for (const [index, { field }] of fields.entries()) {
    for (const word of words) {
      const holders = holdersOf(word, fields.slice(index));
      const others = inbound.fields.filter((each) => !holders.includes(each));
      if (holders.length > 0) return { word, rest: { ...inbound, cursor: field.address, fields: others } };
    }
  }
  return undefined;
}

/** The first of `fields`, and those that the word runs on into, if the word is all that is new in them. */
function holdersOf(word: string, fields: readonly Overtyped[]): InboundField[] {
  let [was, is] = ['', ''];
  const holders: InboundField[] = [];
  for (const each of fields) {
    if (is.length >= word.length) break;
    [was, is] = [was + each.was, is + each.is];
    holders.push(each.field);
  }
  const after = is.slice(word.length);
  const isAllThatIsNew = after.trim() === '' || after === was.slice(word.length);
  return is.startsWith(word) && is !== was && isAllThatIsNew ? holders : [];
}
