/** Each ink's number among 256 colours, and among the 8 basic ones. The first seven are the 3279's. */
const INKS = {
  blue: [69, 4],
  red: [203, 1],
  pink: [213, 5],
  green: [41, 2],
  turquoise: [51, 6],
  yellow: [227, 3],
  white: [231, 7],
  text: [252, 7],
  muted: [245, 7],
  line: [239, 4],
  accent: [117, 6],
} as const;

/** Black is colour 16, not 0, because a terminal's theme may redefine the first sixteen. */
const PAPERS = { black: 16, panel: 234, key: 236, otherKey: 238 } as const;

export interface Look {
  readonly ink: keyof typeof INKS;
  readonly paper?: keyof typeof PAPERS;
  readonly bold?: boolean;
  /** Stands out by its colour, so it is bold where there is none. */
  readonly bright?: boolean;
  readonly reverse?: boolean;
  readonly underscore?: boolean;
  readonly blink?: boolean;
}

/** The escape sequence that sets a look from scratch. Equal looks give equal strings. */
export type Pen = string;

export type Palette = (look: Look) => Pen;

function colourCodes({ ink, paper = 'black' }: Look, colours: number): string {
  const [rich, basic] = INKS[ink];
  if (colours >= 256) return `;38;5;${rich};48;5;${PAPERS[paper]}`;
  // Basic blue is too dark to read on black. A terminal without bright colours ignores 94 and keeps 34.
  return colours >= 8 ? `;3${basic}${ink === 'blue' ? ';94' : ''};40` : '';
}

/** With no colours the terminal's own are left alone, and brightness becomes bold. */
export function paletteOf(colours: number): Palette {
  const pens = new WeakMap<Look, Pen>();
  return (look) => {
    const known = pens.get(look);
    if (known !== undefined) return known;
    const bold = look.bold || (look.bright && colours < 256);
    const effects = [bold && ';1', look.underscore && ';4', look.blink && ';5', look.reverse && ';7'];
    const pen = `\x1b[0${effects.filter(Boolean).join('')}${colourCodes(look, colours)}m`;
    pens.set(look, pen);
    return pen;
  };
}
