// The EXEC DLI commands that read and change segments, as calls.
import { STATUS_OK } from '../../../db/dli/index.ts';
import type { Answer, CallReply, RegionPort } from '../../port/index.ts';
import { limited, NAME_BYTES, numberIn } from '../calls/arguments.ts';
import type { Argument, RegionReply } from '../region/frames.ts';
import type { Comparison, Operand, Options, SegmentLevel } from './syntax.ts';
import { CODES_WITH_VALUE, COMMAND_CODES } from './syntax.ts';

/** One execution of a command. */
export interface Execution {
  readonly func: string;
  readonly options: OptionValues;
  readonly levels: readonly SegmentValues[];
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
  /** The segments of the last get, from the top down, if it succeeded. */
  readonly #held = new Map<number, readonly HeldSegment[]>();
  /** What the last GU or GN found. */
  readonly #parents = new Map<number, CallReply>();

  constructor(private readonly port: RegionPort) {}

  async get(execution: Execution): Promise<CallReply> {
    const { func, levels, pcb } = execution;
    const ssas = ssasOf(levels, (level) => level !== levels.at(-1) && level.has('INTO'));
    const outcome = await this.port.call(pcb, `GH${func.slice(1)}`, undefined, ssas);
    this.#held.set(pcb, outcome.data ? this.#distribute(execution, outcome.data, outcome.segment) : []);
    if (func !== 'GNP') this.#parents.set(pcb, outcome);
    return outcome;
  }

  async position({ levels, pcb, reply }: Execution): Promise<CallReply> {
    const outcome = await this.port.call(pcb, 'POS', undefined, ssasOf(levels));
    const area = levels.map((level) => level.area('INTO')).find(Boolean);
    if (outcome.data) reply.fill(area, outcome.data);
    return outcome;
  }

  insert({ levels, pcb }: Execution): Answer {
    const given = levels.filter((level) => level.has('FROM'));
    const ssas = ssasOf(levels, (level) => given.length > 1 && level === given[0]);
    this.#held.delete(pcb);
    return this.port.call(pcb, 'ISRT', Buffer.concat(given.map((level) => this.#source(pcb, level))), ssas);
  }

  /** A segment of the held path that the command does not name is put back as it was. */
  replace({ levels, pcb }: Execution): Answer {
    const given = levels.filter((level) => level.has('FROM'));
    const held = this.#held.get(pcb) ?? [];
    const parts = held.map(({ name, data }) => {
      const level = held.length === 1 ? given[0] : given.find((each) => each.name === name);
      return level ? this.#source(pcb, level) : data;
    });
    const area = Buffer.concat(held.length > 0 ? parts : given.map((level) => this.#source(pcb, level)));
    return this.port.call(pcb, 'REPL', area, ssasOf(levels));
  }

  /** Programs delete a parent after reading its dependents with GNP, so that parent is held again first. */
  async delete({ levels, pcb }: Execution): Promise<CallReply> {
    const [level] = levels;
    const name = level?.name ?? '';
    const parent = this.#parents.get(pcb);
    const held = this.#held.get(pcb) ?? [];
    let area = level?.has('FROM') ? this.#source(pcb, level) : held.at(-1)?.data;
    if (parent?.data && parent.segment === name && !held.some((segment) => segment.name === name)) {
      const ssa = Buffer.concat([Buffer.from(`${name.padEnd(NAME_BYTES)}*C(`), parent.key, Buffer.from(')')]);
      const { data } = await this.port.call(pcb, 'GHU', undefined, [ssa]);
      area ??= data;
    }
    const outcome = await this.port.call(pcb, 'DLET', area, ssasOf(levels));
    this.#held.delete(pcb);
    if (outcome.status === STATUS_OK && parent?.segment === name) this.#parents.delete(pcb);
    return outcome;
  }

  /** A sync point or a backout ends every hold. */
  forget(): void {
    this.#held.clear();
    this.#parents.clear();
  }

  /** Distributes the data of a get among its INTO areas. */
  #distribute({ levels, pcb, reply }: Execution, data: Buffer, lowest: string): HeldSegment[] {
    let rest = data;
    return levels.flatMap((level) => {
      const area = level.area('INTO');
      const isLast = level === levels.at(-1);
      if (!area && !isLast) return [];
      const segment = isLast ? rest : rest.subarray(0, this.#lengthOf(pcb, level, rest) ?? area?.bytes.length);
      rest = rest.subarray(segment.length);
      reply.fill(level.area('INTO', 'SEGLENGTH'), segment);
      return { name: isLast ? lowest : level.name, data: segment };
    });
  }

  /** A FROM area at its segment's length. */
  #source(pcb: number, level: SegmentValues): Buffer {
    const given = level.bytes('FROM') ?? Buffer.alloc(0);
    return level.bytes('FROM', this.#lengthOf(pcb, level, given)) ?? given;
  }

  #lengthOf(pcb: number, level: SegmentValues, data: Buffer): number | undefined {
    const bytes = this.port.detailsOf(pcb).segments.find(({ name }) => name === level.name)?.bytes;
    if (bytes !== 'variable') return bytes ?? level.number('SEGLENGTH');
    return data.length < LL_BYTES ? undefined : data.readUInt16BE(0);
  }
}

/** `isInPath` picks the levels that get command code D. */
function ssasOf(levels: readonly SegmentValues[], isInPath?: (level: SegmentValues) => boolean): Buffer[] {
  return levels.filter((level) => level.has('SEGMENT')).map((level) => level.ssa(isInPath?.(level) ? 'D' : ''));
}

/** Options with the values that they have in one execution of their command. */
export class OptionValues {
  constructor(
    private readonly options: Options,
    private readonly args: readonly Argument[],
  ) {}

  has(name: string): boolean {
    return this.options.has(name);
  }

  /** Undefined if the option is absent, or holds a constant. The option `lengthName` may cut it short. */
  area(name: string, lengthName = ''): Argument | undefined {
    const [operand] = this.options.get(name) ?? [];
    const area = operand && 'argument' in operand ? this.args[operand.argument] : undefined;
    return area && limited(area, this.number(lengthName) ?? Infinity);
  }

  number(name: string, index = 0): number | undefined {
    const operand = this.options.get(name)?.[index];
    return operand && ('argument' in operand ? numberIn(this.args[operand.argument]) : Number(operand.constant));
  }

  /** With `length`, cut or padded with blanks. */
  bytes(name: string, length?: number): Buffer | undefined {
    const [operand] = this.options.get(name) ?? [];
    return operand && this.bytesOf(operand, length);
  }

  protected bytesOf(operand: Operand, length: number | undefined): Buffer {
    const bytes = 'constant' in operand ? Buffer.from(operand.constant, 'latin1') : this.args[operand.argument]?.bytes;
    const fitted = Buffer.alloc(Math.max(length ?? bytes?.length ?? 0, 0), ' ');
    bytes?.copy(fitted);
    return fitted;
  }
}

/** The values of a SEGMENT option and of those that go with it. */
export class SegmentValues extends OptionValues {
  readonly name = this.bytes('SEGMENT', NAME_BYTES)?.toString('latin1').trimEnd() ?? '';
  readonly #where: readonly Comparison[];

  constructor({ options, where }: SegmentLevel, args: readonly Argument[]) {
    super(options, args);
    this.#where = where;
  }

  /** The segment search argument that says the same, with `extraCodes` among its command codes. */
  ssa(extraCodes: string): Buffer {
    const codes = this.#commandCodes() + extraCodes;
    const head = this.name.padEnd(NAME_BYTES) + (codes && `*${codes}`);
    const key = this.bytes('KEYS', this.number('KEYLENGTH'));
    const comparisons = this.#where.map(({ connector, field, operator, value }, i) => {
      const bytes = this.bytesOf(value, this.number('FIELDLENGTH', i));
      return connector + field.padEnd(NAME_BYTES) + operator + bytes.toString('latin1');
    });
    const qualification = key?.toString('latin1') ?? comparisons.join('');
    return Buffer.from(head + (qualification ? `(${qualification})` : ' '), 'latin1');
  }

  #commandCodes(): string {
    const given = (table: object): [string, string][] => Object.entries(table).filter(([name]) => this.has(name));
    const plain = given(COMMAND_CODES).map(([, code]) => code);
    const valued = given(CODES_WITH_VALUE).map(([name, code]) => code + this.bytes(name, 1));
    return [...plain, ...valued, this.has('LOCKED') ? 'QA' : ''].join('');
  }
}
