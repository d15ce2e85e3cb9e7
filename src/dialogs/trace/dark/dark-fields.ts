import type { ScreenView } from '../../../dc/terminal/screen-view.ts';
import type { Recorded } from '../story.ts';

export interface DarkFields {
  /** The addresses of those that were sent. */
  readonly darkFields: Set<number>;
  /** What the user typed into them. A protected one holds only what its program put there. */
  readonly typed: string[];
}

/** The screen has the last word, then its format. Where neither is known, any field may have been dark. */
export function readDarkFields(
  { fields, format, codePage }: Recorded<'key'>,
  screen: ScreenView | undefined,
): DarkFields {
  const found: DarkFields = { darkFields: new Set(), typed: [] };
  for (const { address, data } of fields) {
    const attributes =
      screen?.cells[address]?.look ?? format?.fields.find((field) => field.address === address)?.attributes;
    if (attributes && attributes.intensity !== 'dark') continue;
    found.darkFields.add(address);
    const text = codePage.decode(data).trim();
    if (attributes?.protected === false && text) found.typed.push(text);
  }
  return found;
}
