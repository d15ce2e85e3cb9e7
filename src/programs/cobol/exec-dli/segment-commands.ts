// The EXEC DLI commands that read and change segments, as calls.
import { STATUS_OK } from '../../../db/dli/status-codes.ts';
import type { Answer, CallReply } from '../../port/call-port.ts';
import type { RegionPort } from '../../port/region-port.ts';
import { limited, NAME_BYTES, numberIn } from '../calls/arguments.ts';
import type { Argument, RegionReply } from '../region/frames.ts';
import {
  CODES_WITH_VALUE,
  COMMAND_CODES,
  type DliCommand,
  type Operand,
  type Options,
  type SegmentLevel,
} from './syntax.ts';

/** One execution of a command. */
export interface Execution {
  readonly command: DliCommand;
  readonly operands: OperandValues;
  readonly pcb: number;
  readonly reply: RegionReply;
}

interface HeldSegment {
  readonly name: string;
  readonly data: Buffer;
}

const LL_BYTES = 2;

/** Keeps, for each PCB, what the last get retrieved. Every get is a get hold: EXEC DLI has no other kind. */
export class SegmentCommands {
  readonly #port: RegionPort;
  /** The segments of the last get, from the top down, if it succeeded. */
  readonly #held = new Map<number, readonly HeldSegment[]>();
  /** What the last GU or GN found. */
  readonly #parents = new Map<number, CallReply>();

  constructor(port: RegionPort) {
    this.#port = port;
  }

  async get(execution: Execution): Promise<CallReply> {
    const { command, pcb } = execution;
    const { func, levels } = command;
    const ssas = this.#ssas(execution, (level) => (level !== levels.at(-1) && level.options.has('INTO') ? 'D' : ''));
    const outcome = await this.#port.call(pcb, `GH${func.slice(1)}`, undefined, ssas);
    this.#held.set(pcb, outcome.data ? this.#distribute(execution, outcome.data, outcome.segment) : []);
    if (func !== 'GNP') this.#parents.set(pcb, outcome);
    return outcome;
  }

  /** POS. */
  async locate(execution: Execution): Promise<CallReply> {
    const { command, operands, pcb, reply } = execution;
    const outcome = await this.#port.call(pcb, 'POS', undefined, this.#ssas(execution));
    const area = command.levels.map(({ options }) => operands.area(options, 'INTO')).find(Boolean);
    if (outcome.data) reply.fill(area, outcome.data);
    return outcome;
  }

  insert(execution: Execution): Answer {
    const given = execution.command.levels.filter(({ options }) => options.has('FROM'));
    const ssas = this.#ssas(execution, (level) => (given.length > 1 && level === given[0] ? 'D' : ''));
    const area = Buffer.concat(given.map((level) => this.#source(execution, level)));
    this.#held.delete(execution.pcb);
    return this.#port.call(execution.pcb, 'ISRT', area, ssas);
  }

  /** A segment of the held path that the command does not name is put back as it was. */
  replace(execution: Execution): Answer {
    const { command, operands, pcb } = execution;
    const given = command.levels.filter(({ options }) => options.has('FROM'));
    const held = this.#held.get(pcb) ?? [];
    const levelNamed = (name: string): SegmentLevel | undefined =>
      given.find((level) => operands.segmentName(level) === name);
    const parts = held.map(({ name, data }) => {
      const level = held.length === 1 ? given[0] : levelNamed(name);
      return level ? this.#source(execution, level) : data;
    });
    const area = Buffer.concat(held.length > 0 ? parts : given.map((level) => this.#source(execution, level)));
    return this.#port.call(pcb, 'REPL', area, this.#ssas(execution));
  }

  /** Programs delete a parent after reading its dependents with GNP, so that parent is held again first. */
  async delete(execution: Execution): Promise<CallReply> {
    const { command, operands, pcb } = execution;
    const [level] = command.levels;
    const name = level ? operands.segmentName(level) : '';
    const parent = this.#parents.get(pcb);
    const isHeld = this.#held.get(pcb)?.some((segment) => segment.name === name);
    let area = level?.options.has('FROM') ? this.#source(execution, level) : this.#held.get(pcb)?.at(-1)?.data;
    if (!isHeld && parent?.data && parent.segment === name) {
      const ssa = Buffer.concat([Buffer.from(`${name.padEnd(NAME_BYTES)}*C(`), parent.key, Buffer.from(')')]);
      const { data } = await this.#port.call(pcb, 'GHU', undefined, [ssa]);
      area ??= data;
    }
    const outcome = await this.#port.call(pcb, 'DLET', area, this.#ssas(execution));
    this.#held.delete(pcb);
    if (outcome.status === STATUS_OK && parent?.segment === name) this.#parents.delete(pcb);
    return outcome;
  }

  /** A sync point or a backout ends every hold. */
  forget(): void {
    this.#held.clear();
    this.#parents.clear();
  }

  #ssas({ command, operands }: Execution, codesOf?: (level: SegmentLevel) => string): Buffer[] {
    return command.levels.flatMap((level) =>
      level.options.has('SEGMENT') ? operands.ssa(level, codesOf?.(level)) : [],
    );
  }

  /** Distributes the data of a get among its INTO areas. */
  #distribute(execution: Execution, data: Buffer, lowest: string): HeldSegment[] {
    const { command, operands, reply } = execution;
    let rest = data;
    return command.levels.flatMap((level) => {
      const area = operands.area(level.options, 'INTO');
      const isLast = level === command.levels.at(-1);
      if (!area && !isLast) return [];
      const segment = isLast ? rest : rest.subarray(0, this.#lengthOf(execution, level, rest) ?? area?.bytes.length);
      rest = rest.subarray(segment.length);
      reply.fill(operands.area(level.options, 'INTO', 'SEGLENGTH'), segment);
      return { name: isLast ? lowest : operands.segmentName(level), data: segment };
    });
  }

  /** A FROM area at its segment's length. */
  #source(execution: Execution, level: SegmentLevel): Buffer {
    const given = execution.operands.bytes(level.options, 'FROM') ?? Buffer.alloc(0);
    const length = this.#lengthOf(execution, level, given);
    return execution.operands.bytes(level.options, 'FROM', length) ?? given;
  }

  #lengthOf({ operands, pcb }: Execution, level: SegmentLevel, data: Buffer): number | undefined {
    const name = operands.segmentName(level);
    const bytes = this.#port.detailsOf(pcb).segments.find((segment) => segment.name === name)?.bytes;
    if (bytes !== 'variable') return bytes ?? operands.number(level.options, 'SEGLENGTH');
    return data.length < LL_BYTES ? undefined : data.readUInt16BE(0);
  }
}

/** The values of a command's operands, for one execution of it. */
export class OperandValues {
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

  segmentName({ options }: SegmentLevel): string {
    return this.bytes(options, 'SEGMENT', NAME_BYTES)?.toString('latin1').trimEnd() ?? '';
  }

  /** The segment search argument that says the same as a level's options, with `extraCodes` among its command codes. */
  ssa(level: SegmentLevel, extraCodes = ''): Buffer {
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
