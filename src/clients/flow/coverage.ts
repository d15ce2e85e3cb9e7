import { resolve } from 'node:path';
import { packagePath } from '../../base/files/index.ts';
import type { FormatLibrary } from '../../dc/mfs/index.ts';
import type { Installation } from '../../system/application/index.ts';
import type { Driver } from '../driver/index.ts';

/** One kind of thing that flows can reach. */
export interface CoverageCount {
  readonly title: string;
  readonly total: number;
  readonly reached: number;
  readonly missed: readonly string[];
}

/** Records the transactions that ran, the MODs that were shown, and the PF keys pressed on each FMT. */
export class Coverage {
  readonly #transactions = new Set<string | undefined>();
  readonly #mods = new Set<string | undefined>();
  readonly #keys = new Set<string>();

  constructor(private readonly installation: Installation) {}

  follow(driver: Driver): void {
    const local = driver.requireLocal('Coverage');
    local.trace.listen((event) => {
      if (event.kind === 'schedule') this.#transactions.add(event.transaction);
      if (event.kind === 'output') this.#mods.add(event.mod);
    });
    driver.keystrokes.listen(({ terminal, action }) => {
      const shown = action.name === 'pf' && local.formats.describe(terminal);
      if (shown) this.#keys.add(keyName(shown.format, action.number));
    });
  }

  counts(): CoverageCount[] {
    const { transactions, formats } = this.installation.libraries;
    const mods = ownMods(formats);
    const fmts = new Set(mods.flatMap((mod) => formats.findMod(mod)?.format ?? []));
    return [
      coverageCount('Transactions', [...transactions.keys()].sort(), this.#transactions),
      coverageCount('Formats', mods, this.#mods),
      this.#keyCoverage(formats, fmts),
    ];
  }

  #keyCoverage(library: FormatLibrary, formats: ReadonlySet<string>): CoverageCount {
    const byFormat = Array.from(formats, (format) => {
      const keys = keysOf(library, format);
      return { format, keys, unused: keys.filter((number) => !this.#keys.has(keyName(format, number))) };
    });
    const total = byFormat.flatMap(({ keys }) => keys).length;
    const reached = total - byFormat.flatMap(({ unused }) => unused).length;
    const missed = byFormat.flatMap(({ format, unused }) => (unused.length > 0 ? `${format} ${rangesOf(unused)}` : []));
    return { title: 'PF keys', total, reached, missed };
  }
}

const keyName = (format: string, number: number): string => `${format}/PF${number}`;

/** The MODs of the applications, without the system's default ones. */
function ownMods(formats: FormatLibrary): string[] {
  const system = packagePath('mfs', 'system');
  return formats.modNames().filter((name) => !resolve(formats.findMod(name)?.at.file ?? '').startsWith(system));
}

function keysOf(formats: FormatLibrary, format: string): number[] {
  const keys = formats.findFormat(format)?.devices.flatMap((device) => device.keys) ?? [];
  return [...new Set(keys.map(({ number }) => number))].sort((a, b) => a - b);
}

/** Sorted key numbers, as in `PF1 PF4-12`. */
function rangesOf(numbers: readonly number[]): string {
  const ends = numbers.filter((number) => !numbers.includes(number + 1));
  const starts = numbers.filter((number) => !numbers.includes(number - 1));
  return starts.map((start, i) => (start === ends[i] ? `PF${start}` : `PF${start}-${ends[i]}`)).join(' ');
}

function coverageCount(title: string, all: readonly string[], seen: ReadonlySet<string | undefined>): CoverageCount {
  const missed = all.filter((name) => !seen.has(name));
  return { title, total: all.length, reached: all.length - missed.length, missed };
}

export function coverageLines({ title, total, reached, missed }: CoverageCount): string[] {
  const count = `${title}: ${reached} of ${total} reached.${missed.length > 0 ? ' Not reached:' : ''}`;
  return [count, ...missed.map((name) => `  ${name}`)];
}
