// Styles, the theme that names them, and their escape sequences.

import { ANSI_COLOURS } from '../../../dc/terminal/index.ts';

/** The 3279's colours and the window's own, each as its number in the 256-colour palette and in the basic 8. */
const FOREGROUNDS = {
  ...ANSI_COLOURS,
  text: [252, 7],
  muted: [245, 7],
  line: [239, 4],
  accent: [117, 6],
} as const;

/** Black is colour 16, not 0, because a terminal's theme may redefine the first sixteen. */
const BACKGROUNDS = { black: 16, panel: 234, key: 236, otherKey: 238 } as const;

export interface Style {
  readonly foreground: keyof typeof FOREGROUNDS;
  readonly background?: keyof typeof BACKGROUNDS;
  readonly bold?: boolean;
  /** Stands out by its colour, so it is bold where there is none. */
  readonly bright?: boolean;
  readonly reverse?: boolean;
  readonly underscore?: boolean;
  readonly blink?: boolean;
}

/** The escape sequence that sets a style from scratch. Equal styles give equal strings. */
export type Pen = string;

export type Palette = (style: Style) => Pen;

/** The style of everything around the 3270 screen. Whatever must stand out does so without colour too. */
export const THEME = {
  text: { foreground: 'text' },
  muted: { foreground: 'muted' },
  line: { foreground: 'line' },
  title: { foreground: 'white', bold: true },
  keyName: { foreground: 'accent', bright: true },
  selected: { foreground: 'accent', reverse: true, bold: true },
  fault: { foreground: 'red', bold: true },
  waiting: { foreground: 'yellow', bold: true },
  notice: { foreground: 'accent', bold: true },
  ready: { foreground: 'green' },
  unseen: { foreground: 'green', bold: true },
  tab: { foreground: 'text', background: 'key' },
  button: { foreground: 'text', background: 'key' },
  otherButton: { foreground: 'text', background: 'otherKey' },
  panel: { foreground: 'text', background: 'panel' },
  panelMuted: { foreground: 'muted', background: 'panel' },
  panelHeading: { foreground: 'white', background: 'panel', bold: true },
  panelKeyName: { foreground: 'accent', background: 'panel', bright: true },
  traceLine: { foreground: 'line', background: 'panel' },
  traceMfs: { foreground: 'pink', background: 'panel', bright: true },
  traceQueue: { foreground: 'blue', background: 'panel', bright: true },
  traceCall: { foreground: 'turquoise', background: 'panel', bright: true },
  traceLock: { foreground: 'yellow', background: 'panel', bright: true },
  traceSync: { foreground: 'green', background: 'panel', bright: true },
  traceWait: { foreground: 'yellow', background: 'panel', bold: true },
  traceFault: { foreground: 'red', background: 'panel', bold: true },
} as const satisfies Record<string, Style>;

function colourCodes({ foreground, background = 'black' }: Style, colours: number): string {
  const [rich, basic] = FOREGROUNDS[foreground];
  if (colours >= 256) return `;38;5;${rich};48;5;${BACKGROUNDS[background]}`;
  // Basic blue is too dark to read on black. A terminal without bright colours ignores 94 and keeps 34.
  return colours >= 8 ? `;3${basic}${foreground === 'blue' ? ';94' : ''};40` : '';
}

/** With no colours the terminal's own are left alone, and brightness becomes bold. */
export function paletteOf(colours: number): Palette {
  const pens = new WeakMap<Style, Pen>();
  return (style) => {
    const known = pens.get(style);
    if (known !== undefined) return known;
    const bold = style.bold || (style.bright && colours < 256);
    const effects = [bold && ';1', style.underscore && ';4', style.blink && ';5', style.reverse && ';7'];
    const pen = `\x1b[0${effects.filter(Boolean).join('')}${colourCodes(style, colours)}m`;
    pens.set(style, pen);
    return pen;
  };
}
