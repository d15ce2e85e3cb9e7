import type { CodePage } from '../../base/codec/index.ts';
import type { Psb } from '../../base/gen/index.ts';
import { hexLiteral, hexOf, printable, safeJson, zeroPadded } from '../../base/text/index.ts';
import { NAME_BYTES, STATUS_MEANINGS, STATUS_OK } from '../../db/dli/index.ts';
import { withoutPadding } from '../../db/fields/index.ts';
import type { PcbCompare, PrintCondition, ScriptCallEvent, ScriptEvent, ScriptOutcome } from './script.ts';

const LABEL_WIDTH = 10;
const BYTES_PER_LINE = 64;

const labelled = (label: string, text: string): string => label.padEnd(LABEL_WIDTH) + text;
const joined = (lines: readonly string[]): string => lines.map((line) => `${printable(line).trimEnd()}\n`).join('');

/** The line of `--json` for a call. Key and data have no trailing blanks. */
export function jsonLine({ call, result, area }: ScriptCallEvent, codePage: CodePage): string {
  const { status, level, segment } = result;
  const [key, data] = [result.key, area].map((bytes) =>
    bytes ? codePage.decode(withoutPadding(bytes, codePage.blank)) : '',
  );
  return `${safeJson({ function: call.func, status, level, segment, key, data })}\n`;
}

/** A run as text in the manner of PRINTDD, with each status explained. The text is safe to show. */
export class Listing {
  constructor(
    private readonly psb: Psb,
    private readonly codePage: CodePage,
  ) {}

  heading(): string {
    return joined([`DL/I TEST PROGRAM  PSB=${this.psb.name}`, '']);
  }

  text(event: ScriptEvent): string {
    if (event.kind === 'call') return joined(this.#call(event));
    if (event.kind === 'pcbs') return joined([...event.pcbs.map((index) => this.#pcb(index)), '']);
    return joined([labelled(event.kind === 'wto' ? 'WTO' : 'COMMENT', event.text)]);
  }

  ending({ calls, compares, unequal }: ScriptOutcome): string {
    return joined([`END OF TEST  CALLS=${calls}  COMPARES=${compares}  UNEQUAL=${unequal}`]);
  }

  #pcb(index: number): string {
    const pcb = this.psb.pcbs[index];
    const name = pcb?.name ? `  PCBNAME=${pcb.name}` : '';
    if (!pcb || pcb.type === 'TP') return labelled('PCB', pcb ? `ALTERNATE${name}` : 'IOPCB');
    return labelled('PCB', `DBDNAME=${pcb.dbd}  PROCOPT=${pcb.procopt}${name}`);
  }

  #call(event: ScriptCallEvent): string[] {
    const { print, area, comments, pcbDifferences, dataDifferences } = event;
    const differences = [...pcbDifferences, ...dataDifferences];
    const shown = (when: PrintCondition, lines: () => string[]): string[] =>
      when === 'always' || (when === 'unequal' && differences.length > 0) ? lines() : [];
    const lines = [
      ...shown(print.comments, () => comments.map((text) => labelled('COMMENT', text))),
      ...shown(print.call, () => this.#request(event)),
      ...shown(print.segment, () => (area ? this.#bytes('SEGMENT', area) : [])),
      ...shown(print.pcb, () => this.#feedback(event)),
      ...shown(print.compare, () => this.#compares(event)),
      ...(differences.length > 0 ? [labelled('*UNEQUAL*', `call ${event.number}: ${differences.join(', ')}`)] : []),
    ];
    return lines.length > 0 ? [...lines, ''] : [];
  }

  #request({ call, number, repetition }: ScriptCallEvent): string[] {
    const count = call.repeat > 1 ? `  ${zeroPadded(repetition, 4)} OF ${zeroPadded(call.repeat, 4)}` : '';
    const ssas = call.ssas.flatMap((ssa) => this.#bytes('SSA', withoutPadding(ssa, this.codePage.blank), false));
    return [labelled(zeroPadded(number, 4), `CALL=${call.func.padEnd(4)}${count}`), ...ssas];
  }

  #feedback({ result, isDatabaseCall }: ScriptCallEvent): string[] {
    const { level, segment, status, key } = result;
    const explanation = status === STATUS_OK ? undefined : STATUS_MEANINGS.get(status);
    return [
      isDatabaseCall
        ? labelled('DBPCB', this.#pcbFields({ level, segment, status, keyLength: key.length, key }))
        : labelled('IOPCB', `RET CODE=${status}`),
      ...(explanation ? [labelled('', `${status}: ${explanation}`)] : []),
    ];
  }

  #compares({ pcbCompare, call }: ScriptCallEvent): string[] {
    const { blank } = this.codePage;
    const key = pcbCompare?.key && withoutPadding(pcbCompare.key, blank);
    return [
      ...(pcbCompare ? [labelled('COMPARE', this.#pcbFields({ ...pcbCompare, key }))] : []),
      ...call.dataCompare.flatMap(({ bytes }) => this.#bytes('COMP DATA', withoutPadding(bytes, blank))),
    ];
  }

  #pcbFields({ level, segment = '', status, keyLength, key }: Omit<PcbCompare, 'isHeld' | 'endsRun'>): string {
    const number = (value: number | undefined, width: number): string =>
      value === undefined ? ' '.repeat(width) : zeroPadded(value, width);
    const text = key ? this.codePage.decode(key) : '';
    return [
      `LEV=${number(level, 2)}`,
      `SEG=${segment.padEnd(NAME_BYTES)}`,
      `RET CODE=${status}`,
      `KFDB LEN=${number(keyLength, 4)}`,
      `KEY FDB=(${text})${key && printable(text) !== text ? ` ${hexLiteral(key)}` : ''}`,
    ].join('  ');
  }

  /** A line that is not all text has its hexadecimal digits beneath, as in a dump: zones, and then digits. */
  #bytes(label: string, bytes: Buffer, isBracketed = true): string[] {
    const lines: string[] = [];
    for (let start = 0; start === 0 || start < bytes.length; start += BYTES_PER_LINE) {
      const piece = bytes.subarray(start, start + BYTES_PER_LINE);
      const text = this.codePage.decode(piece);
      lines.push(labelled(start === 0 ? label : '', isBracketed ? `(${text})` : text));
      if (printable(text) === text) continue;
      const rows = ['$1', '$2'].map((half) => hexOf(piece).replace(/(.)(.)/g, half));
      lines.push(...rows.map((row) => labelled('', isBracketed ? ` ${row}` : row)));
    }
    return lines;
  }
}
