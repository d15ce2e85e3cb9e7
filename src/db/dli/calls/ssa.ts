import type { CodePage } from '../../../base/codec/index.ts';
import { MAX_SUBSET_POINTERS } from '../../../base/gen/index.ts';
import { failWith, StatusError } from '../status-codes.ts';
import { padded } from '../view/area-format.ts';
import { NAME_BYTES, type View, type ViewNode } from '../view/view.ts';
import { type Comparison, EQUAL, GREATER, LESS, type Qualification } from './qualification.ts';

/** Command codes, as bits. */
// biome-ignore format: grouped by family
export const CODE = {
  A: 1, C: 2, D: 4, F: 8, L: 16, N: 32, P: 64, Q: 128, U: 256, V: 512,
  M: 1024, R: 2048, S: 4096, W: 8192, Z: 16_384,
} as const;
/** The codes that change a subset pointer. R follows one. */
export const POINTING = CODE.M | CODE.S | CODE.W | CODE.Z;

/** One of M, R, S, W and Z, with the number that follows it. */
interface SubsetCode {
  readonly code: number;
  readonly pointer: number;
}

/** A segment search argument, parsed. */
export interface Ssa {
  readonly node: ViewNode;
  readonly codes: number;
  readonly qualification: Qualification | undefined;
  /** What the brackets hold under command code C. */
  readonly concatenatedKey: Buffer | undefined;
  readonly subsetCodes?: readonly SubsetCode[] | undefined;
}

/** Where the pieces of an SSA lie, for showing it to a person. It covers as much as DL/I can read. */
interface SsaOutline {
  /** Undefined if the PCB has no such segment. */
  readonly node: ViewNode | undefined;
  readonly comparisons: readonly ComparisonOffsets[];
  /** The offset past its last byte. A malformed SSA has no known end, so all its bytes count. */
  readonly end: number;
  /** Command code D, by which one I/O area holds several segments. */
  readonly isPathCall: boolean;
}

/** Where each piece of a comparison starts. The bracket or the connector is the byte before `field`. */
interface ComparisonOffsets {
  readonly field: number;
  readonly operator: number;
  readonly value: number;
  readonly end: number;
}

/** G asks for a search in stored order, which is the only kind here. */
const CODES: ReadonlyMap<string, number> = new Map([...Object.entries(CODE), ['G', 0], ['-', 0]]);
const OPERATOR_BYTES = 2;
/** Two characters as one number, which a Map finds faster than a new string. */
const pairOf = (first: string, second: string): number => (first.charCodeAt(0) << 16) | second.charCodeAt(0);
const SPELLINGS = [
  [EQUAL, 'EQ', '= ', ' ='],
  [GREATER, 'GT', '> ', ' >'],
  [LESS, 'LT', '< ', ' <'],
  [GREATER | EQUAL, 'GE', '>=', '=>'],
  [LESS | EQUAL, 'LE', '<=', '=<'],
  // Keyboards and code pages that lack the not sign have one of the others in its place.
  [LESS | GREATER, 'NE', '¬=', '=¬', '^=', '=^', '!=', '=!'],
] as const;
const OPERATORS = new Map(
  SPELLINGS.flatMap(([accepts, ...spellings]) => spellings.map((text) => [pairOf(text, text.charAt(1)), accepts])),
);

export const isLockClass = (character: string): boolean => character >= 'A' && character <= 'J';
export const isQualified = (ssa: Ssa): boolean => ssa.qualification !== undefined || ssa.concatenatedKey !== undefined;

/** The SSA that a call implies. It has no command codes. */
export function impliedSsa(node: ViewNode, qualification?: Qualification): Ssa {
  return { node, codes: 0, qualification, concatenatedKey: undefined, subsetCodes: undefined };
}

/** The subset pointer that an SSA follows with R. */
export const subsetOf = (ssa: Ssa | undefined): number | undefined =>
  ssa?.subsetCodes?.find(({ code }) => code === CODE.R)?.pointer;

/** Fails with AC, AJ, AK or AM. */
export function parseSsas(view: View, ssas: readonly Buffer[]): Ssa[] {
  let above: ViewNode | undefined;
  return ssas.map((given) => {
    const bytes = withWholeName(given, view.codePage);
    const node = view.names.at(bytes, 0) ?? failWith('AC');
    if (above && (above === node || node.path[above.level - 1] !== above)) failWith('AC');
    above = node;
    return new SsaReader(bytes, node, view.codePage).read();
  });
}

/** Reads one SSA as `parseSsas` does, but never fails. */
export function outlineSsa({ names, codePage }: View, given: Buffer): SsaOutline {
  const bytes = withWholeName(given, codePage);
  const node = names.at(bytes, 0);
  const comparisons: ComparisonOffsets[] = [];
  try {
    const reader = new SsaReader(bytes, node ?? failWith('AC'), codePage, comparisons);
    const { codes } = reader.read();
    return { node, comparisons, end: reader.offset, isPathCall: (codes & CODE.D) !== 0 };
  } catch (thrown) {
    if (!(thrown instanceof StatusError)) throw thrown;
    return { node, comparisons, end: bytes.length, isPathCall: false };
  }
}

function withWholeName(ssa: Buffer, codePage: CodePage): Buffer {
  return ssa.length < NAME_BYTES ? padded(ssa, NAME_BYTES, codePage) : ssa;
}

class SsaReader {
  offset = NAME_BYTES;
  #subsetCodes: SubsetCode[] | undefined;

  /** If `outline` is given, each comparison is added to it as it is read. */
  constructor(
    private readonly bytes: Buffer,
    private readonly node: ViewNode,
    private readonly codePage: CodePage,
    private readonly outline?: ComparisonOffsets[],
  ) {}

  read(): Ssa {
    const codes = this.#peek() === '*' ? this.#codes() : 0;
    const opening = this.#character();
    if (opening !== '(' && (opening !== ' ' || codes & CODE.C)) failWith('AJ');
    const concatenatedKey = codes & CODE.C ? this.#take(this.node.concatenatedKeyLength) : undefined;
    if (concatenatedKey && this.#character() !== ')') failWith('AJ');
    const qualification = opening === '(' && !concatenatedKey ? this.#qualification() : undefined;
    return { node: this.node, codes, qualification, concatenatedKey, subsetCodes: this.#subsetCodes };
  }

  #codes(): number {
    let codes = 0;
    this.offset++;
    while (this.#peek() !== ' ' && this.#peek() !== '(') {
      const code = CODES.get(this.#character()) ?? failWith('AJ');
      if (code === CODE.Q && isLockClass(this.#peek())) this.offset++;
      if (code & (CODE.R | POINTING)) this.#subsetCode(code);
      codes |= code;
    }
    return codes & CODE.R && codes & (CODE.F | CODE.Q) ? failWith('AJ') : codes;
  }

  /** An SSA may follow one pointer, and change each pointer in one way. */
  #subsetCode(code: number): void {
    const { route, may } = this.node;
    const pointer = Number(this.#character());
    if (!(pointer >= 1 && pointer <= MAX_SUBSET_POINTERS && route.type.definition.subsetPointers)) failWith('AJ');
    const conflicts = (other: SubsetCode): boolean =>
      code === CODE.R ? other.code === CODE.R : other.code !== CODE.R && other.pointer === pointer;
    this.#subsetCodes ??= [];
    if (this.#subsetCodes.some(conflicts)) failWith('AJ');
    if (!(code === CODE.R ? may.follow : may.point).includes(pointer)) failWith('AM');
    this.#subsetCodes.push({ code, pointer });
  }

  #qualification(): Qualification {
    let group = [this.#comparison(false)];
    const groups = [group];
    for (let connector = this.#character(); connector !== ')'; connector = this.#character()) {
      if (connector === '+' || connector === '|') {
        group = [];
        groups.push(group);
      } else if (!'*&#'.includes(connector)) failWith('AJ');
      group.push(this.#comparison(connector === '#'));
    }
    return groups;
  }

  #comparison(isIndependent: boolean): Comparison {
    const start = this.offset;
    const operator = start + NAME_BYTES;
    if (operator + OPERATOR_BYTES > this.bytes.length) failWith('AJ');
    const field = this.node.fields.at(this.bytes, start) ?? failWith('AK');
    this.offset = operator;
    const accepts = OPERATORS.get(pairOf(this.#character(), this.#character())) ?? failWith('AJ');
    const value = this.#take(field.bytes);
    this.outline?.push({ field: start, operator, value: operator + OPERATOR_BYTES, end: this.offset });
    return { field, accepts, value: field.toStored ? field.toStored(value) : value, isIndependent };
  }

  #take(length: number): Buffer {
    const start = this.offset;
    this.offset += length;
    return this.offset > this.bytes.length ? failWith('AJ') : this.bytes.subarray(start, this.offset);
  }

  /** Past its end, an SSA reads as blanks. */
  #peek(): string {
    return this.codePage.characterOf(this.bytes[this.offset] ?? this.codePage.blank);
  }

  #character(): string {
    const character = this.#peek();
    this.offset++;
    return character;
  }
}
