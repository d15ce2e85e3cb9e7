import type { SourceLocation } from './diagnostic.ts';

/** A step of a job that runs a program under IMS. */
export interface JobStep {
  readonly program: string;
  readonly psb: string;
  readonly at: SourceLocation;
}

const LAST_COLUMN = 71;
const EXEC = /^\/\/(?!\*)\S* +EXEC +(\S+)/i;
const CONTINUATION = /^\/\/ +(\S+)/;
const NAME = /[A-Z@#$][\w@#$]*/.source;
const REGION_PARM = new RegExp(`\\bPARM=[('"]+(?:DLI|DBB|BMP)'?,'?(${NAME})'?(?:,'?(${NAME}|&))?`);
const keyword = (name: string): RegExp => new RegExp(`,${name}='?(${NAME}|&)`);

/**
 * The steps that name their program and PSB: to DFSRRC00 in its PARM, or to a procedure such as DLIBATCH in MBR and
 * PSB. The PSB defaults to the program's name. A step that leaves either to a symbol is passed over.
 */
export function jobSteps(file: string, lines: readonly string[]): JobStep[] {
  return lines.flatMap((line, index) => {
    if (!EXEC.test(line)) return [];
    const operands = operandsAt(lines, index);
    const [, program = keyword('MBR').exec(operands)?.[1], psb = keyword('PSB').exec(operands)?.[1] ?? program] =
      REGION_PARM.exec(operands) ?? [];
    if (!program || !psb || [program, psb].includes('&')) return [];
    return { program, psb, at: { file, line: index + 1, column: 1 } };
  });
}

function operandsAt(lines: readonly string[], start: number): string {
  let operands = '';
  for (const line of lines.slice(start).filter((each) => !each.startsWith('//*'))) {
    operands += (operands ? CONTINUATION : EXEC).exec(line.slice(0, LAST_COLUMN))?.[1] ?? ' ';
    if (!operands.endsWith(',')) break;
  }
  return operands.toUpperCase();
}
