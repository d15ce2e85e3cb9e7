import { readFileSync } from 'node:fs';
import Tput, { type Entry } from 'blessed/lib/tput.js';
import { UserError } from '../../../base/errors/index.ts';

/** What the user's terminal can do, and the bytes that ask for it. */
export interface Capabilities {
  readonly colours: number;
  /** Switches to the alternate screen and back. Without one, leaving clears the only screen. */
  readonly enter: string;
  readonly leave: string;
  readonly clear: string;
  readonly hideCursor: string;
  readonly showCursor: string;
  /** The names of the keys whose sequences differ most between terminals. */
  readonly keys: ReadonlyMap<string, string>;
  /** 0-based. */
  moveTo(row: number, column: number): string;
}

export type Environment = Readonly<Record<string, string | undefined>>;

/** What an unknown terminal is taken to be: every emulator in use follows xterm this far. */
const XTERM: Entry = {
  name: 'xterm',
  numbers: { max_colors: 8 },
  strings: {
    enter_ca_mode: '\x1b[?1049h',
    exit_ca_mode: '\x1b[?1049l',
    clear_screen: '\x1b[H\x1b[2J',
    cursor_invisible: '\x1b[?25l',
    cursor_normal: '\x1b[?25h',
    cursor_address: '\x1b[%i%p1%d;%p2%dH',
  },
};

const KEY_CAPABILITIES: readonly (readonly [string, string])[] = [
  ['key_btab', 'Shift-Tab'],
  ...Array.from({ length: 12 }, (_, index) => [`key_f${index + 1}`, `F${index + 1}`] as const),
];
const PADDING = /\$<[^>]*>/g;
const WIDE_NUMBERS_MAGIC = 0o1036;
const HEADER_BYTES = 12;
const MAX_SHORT = 0x7fff;

/** ncurses 6.1 widened an entry's numbers to 32 bits, which blessed misreads. See term(5). */
function withShortNumbers(data: Buffer): Buffer {
  if (data.readUInt16LE(0) !== WIDE_NUMBERS_MAGIC) return data;
  const afterBooleans = HEADER_BYTES + data.readUInt16LE(2) + data.readUInt16LE(4);
  const start = afterBooleans + (afterBooleans % 2);
  const count = data.readUInt16LE(6);
  const numbers = Buffer.alloc(2 * count);
  for (let i = 0; i < count; i++) numbers.writeInt16LE(Math.min(data.readInt32LE(start + 4 * i), MAX_SHORT), 2 * i);
  return Buffer.concat([data.subarray(0, start), numbers, data.subarray(start + 4 * count)]);
}

function entryOf(tput: Tput, term: string): Entry {
  try {
    const file = tput._prefix(term);
    return tput.parseTerminfo(withShortNumbers(readFileSync(file)), file);
  } catch {
    return XTERM;
  }
}

/**
 * Only blessed's terminfo reader is loaded, and only the capabilities in use are compiled: compiling a whole entry is
 * slow, and prints errors for the extensions in current ones.
 */
export function capabilitiesOf(env: Environment): Capabilities {
  const tput = new Tput({ extended: false, terminfoPrefix: env.TERMINFO });
  const entry = env.TERM ? entryOf(tput, env.TERM) : XTERM;
  const source = (name: string): string => entry.strings[name]?.replace(PADDING, '') ?? '';
  if (!source('cursor_address').startsWith('\x1b[')) {
    throw new UserError(`The full screen cannot be drawn with TERM=${env.TERM}. Try TERM=xterm-256color.`);
  }
  const address = tput._compile(entry, 'cursor_address', source('cursor_address'));
  const keys = KEY_CAPABILITIES.map(([capability, name]) => [source(capability), name] as const);
  const claims256 = /256|direct|kitty|ghostty|truecolor|24bit/.test(`${env.TERM} ${env.COLORTERM}`);
  return {
    colours: claims256 || env.WT_SESSION ? 256 : Math.max(entry.numbers.max_colors ?? 0, 0),
    enter: source('enter_ca_mode'),
    leave: source('exit_ca_mode') || source('clear_screen'),
    clear: source('clear_screen'),
    hideCursor: source('cursor_invisible'),
    showCursor: source('cursor_normal'),
    keys: new Map(keys.filter(([sequence]) => sequence !== '')),
    moveTo: (row, column) => address([row, column]),
  };
}
