import { DEFAULT_BRANCH_LIMIT } from '../../limits/index.ts';
import { commaSeparated, isBracketed } from '../parse-operands.ts';

/** Arithmetic, binary or character: the last letter of SETA, LCLB or GBLC. */
export type SetType = 'A' | 'B' | 'C';
export type SymbolValue = number | string;

export interface SetSymbol {
  readonly type: SetType;
  /** By subscript. A symbol that is not an array keeps its value at 0. */
  readonly values: Map<number, SymbolValue>;
  highestSubscript: number;
}

export type SymbolKind = { readonly global?: boolean; readonly array: boolean };

/** These have no meaning outside a real assembler run, and the same source must always give the same result. */
const EMPTY_SYSTEM_SYMBOLS = new Set(['SYSPARM', 'SYSDATE', 'SYSDATC', 'SYSTIME', 'SYSECT']);

/** The variable symbols of the open code or of one macro call. Names are in upper case, without the `&`. */
export class Scope {
  branchesLeft = DEFAULT_BRANCH_LIMIT;
  readonly #symbols = new Map<string, SetSymbol>();
  /** So that a loop over a sublist splits it once. */
  readonly #sublists = new Map<string, string[]>();

  constructor(
    private readonly globals: Map<string, SetSymbol>,
    private readonly parameters: ReadonlyMap<string, string> = new Map(),
    /** &SYSLIST: the call's label, then its positional operands. */
    private readonly syslist: readonly string[] = [],
  ) {}

  isParameter(name: string): boolean {
    return this.parameters.has(name) || (name === 'SYSLIST' && this.syslist.length > 0);
  }

  has(name: string): boolean {
    return this.#symbols.has(name) || this.isParameter(name) || EMPTY_SYSTEM_SYMBOLS.has(name);
  }

  /** Whether a bracket after the name holds a subscript, or is only text. */
  takesSubscripts(name: string): boolean {
    return this.isParameter(name) || this.#symbols.get(name)?.values.has(0) === false;
  }

  /** Returns the symbol, which may be an earlier one of another type. */
  declare(name: string, type: SetType, { global, array }: SymbolKind): SetSymbol {
    const values = new Map<number, SymbolValue>(array ? [] : [[0, initialValue(type)]]);
    const known = this.#symbols.get(name) ?? (global ? this.globals.get(name) : undefined);
    const symbol = known ?? { type, values, highestSubscript: 0 };
    this.#symbols.set(name, symbol);
    if (global) this.globals.set(name, symbol);
    return symbol;
  }

  value(name: string, subscripts: readonly number[]): SymbolValue {
    const symbol = this.#symbols.get(name);
    if (symbol) return symbol.values.get(subscripts[0] ?? 0) ?? initialValue(symbol.type);
    if (name !== 'SYSLIST') return this.#itemAt(this.parameters.get(name), subscripts);
    const [position = 0, ...rest] = subscripts;
    return this.#itemAt(this.syslist[position], rest);
  }

  /** The N' attribute. */
  count(name: string, subscripts: readonly number[]): number {
    if (name === 'SYSLIST' && subscripts.length === 0) return this.syslist.length - 1;
    return this.#symbols.get(name)?.highestSubscript ?? this.#itemsOf(String(this.value(name, subscripts))).length;
  }

  #itemAt(operand: string | undefined, subscripts: readonly number[]): string {
    return subscripts.reduce((list, position) => this.#itemsOf(list)[position - 1] ?? '', operand ?? '');
  }

  #itemsOf(operand: string): string[] {
    const items = this.#sublists.get(operand) ?? splitSublist(operand);
    this.#sublists.set(operand, items);
    return items;
  }
}

const initialValue = (type: SetType): SymbolValue => (type === 'C' ? '' : 0);

function splitSublist(operand: string): string[] {
  if (isBracketed(operand)) return operand === '()' ? [''] : commaSeparated(operand.slice(1, -1));
  return operand === '' ? [] : [operand];
}
