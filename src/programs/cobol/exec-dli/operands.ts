import { limited, NAME_BYTES, numberIn } from '../calls/arguments.ts';
import type { Argument } from '../region/frames.ts';
import type { Level, Operand, Options } from './command.ts';
import { CODES_WITH_VALUE, COMMAND_CODES } from './syntax.ts';

/** The values of a command's operands, for one execution of it. */
export class Operands {
  readonly #args: readonly Argument[];

  constructor(args: readonly Argument[]) {
    this.#args = args;
  }

  /** Undefined if the option is absent, or holds a constant. The option `lengthName` may cut it short. */
  area(options: Options, name: string, lengthName = ''): Argument | undefined {
    const [operand] = options.get(name) ?? [];
    const area = operand && 'argument' in operand ? this.#args[operand.argument] : undefined;
    return area && limited(area, this.number(options, lengthName) ?? Infinity);
  }

  number(options: Options, name: string, index = 0): number | undefined {
    const operand = options.get(name)?.[index];
    return operand && ('argument' in operand ? numberIn(this.#args[operand.argument]) : Number(operand.constant));
  }

  /** With `length`, cut or padded with blanks. */
  bytes(options: Options, name: string, length?: number): Buffer | undefined {
    const [operand] = options.get(name) ?? [];
    return operand && this.#bytesOf(operand, length);
  }

  segmentName({ options }: Level): string {
    return this.bytes(options, 'SEGMENT', NAME_BYTES)?.toString('latin1').trimEnd() ?? '';
  }

  /** The segment search argument that says the same as a level's options, with `extraCodes` among its command codes. */
  ssa(level: Level, extraCodes = ''): Buffer {
    const { options, where } = level;
    const codes = this.#commandCodes(options) + extraCodes;
    const head = this.segmentName(level).padEnd(NAME_BYTES) + (codes && `*${codes}`);
    const key = this.bytes(options, 'KEYS', this.number(options, 'KEYLENGTH'));
    const comparisons = where.map(({ connector, field, operator, value }, i) => {
      const bytes = this.#bytesOf(value, this.number(options, 'FIELDLENGTH', i));
      return connector + field.padEnd(NAME_BYTES) + operator + bytes.toString('latin1');
    });
    const qualification = key?.toString('latin1') ?? comparisons.join('');
    return Buffer.from(head + (qualification ? `(${qualification})` : ' '), 'latin1');
  }

  #commandCodes(options: Options): string {
    const given = (table: object): [string, string][] => Object.entries(table).filter(([name]) => options.has(name));
    const plain = given(COMMAND_CODES).map(([, code]) => code);
    const valued = given(CODES_WITH_VALUE).map(([name, code]) => code + this.bytes(options, name, 1));
    return [...plain, ...valued, options.has('LOCKED') ? 'QA' : ''].join('');
  }

  #bytesOf(operand: Operand, length: number | undefined): Buffer {
    const bytes = 'constant' in operand ? Buffer.from(operand.constant, 'latin1') : this.#args[operand.argument]?.bytes;
    const fitted = Buffer.alloc(Math.max(length ?? bytes?.length ?? 0, 0), ' ');
    bytes?.copy(fitted);
    return fitted;
  }
}
