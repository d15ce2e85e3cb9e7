/** Colours and the like, and titles and links, as found in text copied from a log. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is the point
const ESCAPE_SEQUENCE = /\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*(?:\x07|\x1b\\)|[ -/]*[0-~])/g;

/** What word processors and web pages put in place of plain characters. */
const PLAIN_FORMS: readonly (readonly [RegExp, string])[] = [
  [/[‘’‚′]/g, "'"],
  [/[“”„″]/g, '"'],
  [/[\u2010-\u2015\u2212]/g, '-'],
  [/…/g, '...'],
  [/\p{Zs}/gu, ' '],
];

/** Pasted text as the user meant it: without escape sequences, and with plain quotes, dashes and blanks. */
export function plainText(pasted: string): string {
  return PLAIN_FORMS.reduce((text, [fancy, plain]) => text.replace(fancy, plain), pasted.replace(ESCAPE_SEQUENCE, ''));
}
