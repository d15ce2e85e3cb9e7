const ATTRIBUTE_QUOTE = /(?:^|[^\w@#$&])[DKLNT]'&$/i;

/** Follows quotes and brackets through operands, a character at a time. */
export class Nesting {
  quoted = false;
  depth = 0;

  get isOpen(): boolean {
    return this.quoted || this.depth > 0;
  }

  step(text: string, offset: number): void {
    const character = text.charAt(offset);
    if (character === "'") this.quoted = !this.quoted && !isAttributeQuote(text, offset);
    else if (this.quoted) return;
    else if (character === '(') this.depth++;
    else if (character === ')') this.depth--;
  }
}

/** The quote of `N'&LIST` opens no literal. */
function isAttributeQuote(text: string, offset: number): boolean {
  return text.charAt(offset + 1) === '&' && ATTRIBUTE_QUOTE.test(text.slice(Math.max(0, offset - 2), offset + 2));
}

export interface Range {
  readonly start: number;
  readonly end: number;
}

/** Splits at the commas that stand outside quotes and brackets. */
export function splitAtCommas(text: string, { start, end }: Range = { start: 0, end: text.length }): Range[] {
  const parts: Range[] = [];
  const nesting = new Nesting();
  let from = start;
  for (let offset = start; offset < end; offset++) {
    nesting.step(text, offset);
    if (text.charAt(offset) !== ',' || nesting.isOpen) continue;
    parts.push({ start: from, end: offset });
    from = offset + 1;
  }
  return [...parts, { start: from, end }];
}

/** The texts of `splitAtCommas`. Empty text has no parts. */
export function commaSeparated(text: string): string[] {
  return text === '' ? [] : splitAtCommas(text).map(({ start, end }) => text.slice(start, end));
}

/** Whether one pair of brackets encloses all of the text. */
export function isBracketed(text: string): boolean {
  if (!text.startsWith('(')) return false;
  const nesting = new Nesting();
  for (let offset = 0; offset < text.length; offset++) {
    nesting.step(text, offset);
    if (!nesting.isOpen) return offset === text.length - 1;
  }
  return false;
}
