// Segments, and the search arguments that are built from them: SSAs, and the FSAs of a FLD call.
import { Buffer } from 'node:buffer';
import type { CodePage } from '../../base/codec/index.ts';
import type { Field } from './fields.ts';
import { type Encodable, type Fields, Layout, type Values, type WriteOf } from './layout.ts';

const NAME_LENGTH = 8;
const OPERATOR_LENGTH = 2;
const OPERATORS = { '=': 'EQ', '!=': 'NE', '>': 'GT', '>=': 'GE', '<': 'LT', '<=': 'LE' };
/** An FSA's field name, status and operator. */
const FSA_HEAD_LENGTH = NAME_LENGTH + 2;
const VERIFIES = { '=': 'E', '!=': 'N', '>': 'G', '>=': 'H', '<': 'L', '<=': 'M' };
const CHANGES = { '=': '=', '+': '+', '-': '-' };

type Operator = keyof typeof OPERATORS;
type Verify = keyof typeof VERIFIES;
type Change = keyof typeof CHANGES;

/** A name that is too long is not cut, so that DL/I refuses it. */
const widthOf = (name: string): number => Math.max(NAME_LENGTH, name.length);

/** A segment search argument that finds segments which read as a `Value`. Its members are internal. */
export interface Ssa<Value> extends Encodable {
  readonly target: Field<Value, never>;
  readonly commandCodes: string;
}

interface Qualification {
  /** `(` before the first, then `&` or `|`. */
  readonly lead: string;
  readonly field: string;
  readonly operator: Operator;
  readonly value: unknown;
}

interface SegmentType<Value> {
  readonly name: string;
  readonly target: Field<Value, never>;
  readonly searchFields: Readonly<Record<string, Field<unknown, unknown>>>;
}

function fieldOf(segment: SegmentType<unknown>, name: string): Field<unknown, unknown> {
  const field = segment.searchFields[name];
  if (!field) throw new RangeError(`The layout of ${segment.name} has no field ${name}`);
  return field;
}

function codeOf(operators: Readonly<Record<string, string>>, operator: string): string {
  const code = operators[operator];
  if (!code) throw new RangeError(`${operator} is not one of ${Object.keys(operators).join(' ')}`);
  return code;
}

class BuiltSsa<Value, S extends Fields> implements Ssa<Value> {
  readonly commandCodes: string;
  readonly #segment: SegmentType<Value>;
  readonly #qualifications: readonly Qualification[];

  constructor(segment: SegmentType<Value>, commandCodes = '', qualifications: readonly Qualification[] = []) {
    this.#segment = segment;
    this.commandCodes = commandCodes;
    this.#qualifications = qualifications;
  }

  get target(): Field<Value, never> {
    return this.#segment.target;
  }

  and<Name extends keyof S & string>(field: Name, operator: Operator, value: WriteOf<S[Name]>): BuiltSsa<Value, S> {
    return this.#qualified('&', field, operator, value);
  }

  or<Name extends keyof S & string>(field: Name, operator: Operator, value: WriteOf<S[Name]>): BuiltSsa<Value, S> {
    return this.#qualified('|', field, operator, value);
  }

  /** Adds command codes, such as `F` for the first twin. */
  codes(commandCodes: string): BuiltSsa<Value, S> {
    return new BuiltSsa(this.#segment, this.commandCodes + commandCodes, this.#qualifications);
  }

  encode(codePage: CodePage): Buffer {
    const { name } = this.#segment;
    const codes = this.commandCodes && `*${this.commandCodes}`;
    const length = this.#qualifications.reduce((sum, each) => sum + this.#lengthOf(each), widthOf(name) + codes.length);
    const ssa = Buffer.allocUnsafe(length + 1);
    let offset = codePage.write(name, ssa, 0, widthOf(name));
    offset = codePage.write(codes, ssa, offset);
    for (const each of this.#qualifications) offset = this.#write(each, ssa, offset, codePage);
    codePage.write(this.#qualifications.length === 0 ? ' ' : ')', ssa, offset);
    return ssa;
  }

  #qualified(connector: string, field: string, operator: Operator, value: unknown): BuiltSsa<Value, S> {
    const lead = this.#qualifications.length === 0 ? '(' : connector;
    return new BuiltSsa(this.#segment, this.commandCodes, [...this.#qualifications, { lead, field, operator, value }]);
  }

  #lengthOf({ lead, field }: Qualification): number {
    return lead.length + widthOf(field) + OPERATOR_LENGTH + fieldOf(this.#segment, field).length;
  }

  /** Returns the offset of the end. */
  #write({ lead, field, operator, value }: Qualification, ssa: Buffer, start: number, codePage: CodePage): number {
    const type = fieldOf(this.#segment, field);
    let offset = codePage.write(lead, ssa, start);
    offset = codePage.write(field, ssa, offset, widthOf(field));
    offset = codePage.write(codeOf(OPERATORS, operator), ssa, offset);
    type.writeAt(value, ssa, offset, codePage, field);
    return offset + type.length;
  }
}

/** The layout of a database segment. By itself it is the unqualified SSA of that segment. */
export class Segment<F extends Fields, S extends Fields = F> extends Layout<F> implements Ssa<Values<F>> {
  readonly name: string;
  readonly commandCodes = '';
  readonly #unqualified: BuiltSsa<Values<F>, S>;
  readonly #noFsas: BuiltFsas<S>;

  constructor(name: string, fields: F, searchFields: S) {
    super(fields);
    this.name = name;
    const type = { name, target: this, searchFields };
    this.#unqualified = new BuiltSsa(type);
    this.#noFsas = new BuiltFsas(type);
  }

  get target(): Field<Values<F>, never> {
    return this;
  }

  /** A qualified SSA. `field` must be a FIELD or XDFLD of the DBD. */
  where<Name extends keyof S & string>(
    field: Name,
    operator: Operator,
    value: WriteOf<S[Name]>,
  ): BuiltSsa<Values<F>, S> {
    return this.#unqualified.and(field, operator, value);
  }

  /** An FSA for `fld` that tests a FIELD of the DBD. More tests and changes may be chained to it. */
  verify<Name extends keyof S & string>(field: Name, operator: Verify, value: WriteOf<S[Name]>): BuiltFsas<S> {
    return this.#noFsas.verify(field, operator, value);
  }

  /** An FSA for `fld` that sets a FIELD, or adds to or subtracts from a packed or binary one. */
  change<Name extends keyof S & string>(field: Name, operator: Change, value: WriteOf<S[Name]>): BuiltFsas<S> {
    return this.#noFsas.change(field, operator, value);
  }

  /** An unqualified SSA with command codes. */
  codes(commandCodes: string): Ssa<Values<F>> {
    return this.#unqualified.codes(commandCodes);
  }

  encode(codePage: CodePage): Buffer {
    return this.#unqualified.encode(codePage);
  }
}

/**
 * Describes a segment. Name its fields as the DBD does, to search on them. `searchOnly` adds fields that an SSA may
 * name but that take no bytes of their own: an XDFLD, or a field that overlaps others.
 */
export function segment<F extends Fields, S extends Fields = Record<never, never>>(
  name: string,
  fields: F,
  searchOnly?: S,
): Segment<F, F & S> {
  return new Segment(name, fields, { ...fields, ...searchOnly } as F & S);
}

/** The field search arguments of one FLD call. Its members are internal. */
export interface Fsas extends Encodable {
  /** The status code of each, from the I/O area that the call gave back. */
  statusesIn(area: Buffer, codePage: CodePage): string[];
}

interface Fsa {
  readonly name: string;
  readonly type: Field<unknown, unknown>;
  readonly operator: string;
  readonly value: unknown;
}

class BuiltFsas<S extends Fields> implements Fsas {
  readonly #segment: SegmentType<unknown>;
  readonly #arguments: readonly Fsa[];

  constructor(segment: SegmentType<unknown>, given: readonly Fsa[] = []) {
    this.#segment = segment;
    this.#arguments = given;
  }

  verify<Name extends keyof S & string>(field: Name, operator: Verify, value: WriteOf<S[Name]>): BuiltFsas<S> {
    return this.#with(field, VERIFIES, operator, value);
  }

  change<Name extends keyof S & string>(field: Name, operator: Change, value: WriteOf<S[Name]>): BuiltFsas<S> {
    return this.#with(field, CHANGES, operator, value);
  }

  encode(codePage: CodePage): Buffer {
    const parts = this.#arguments.flatMap(({ name, type, operator, value }, i) => {
      const fsa = codePage.encode(`${name.padEnd(NAME_LENGTH)} ${operator}`, FSA_HEAD_LENGTH + type.length);
      type.writeAt(value, fsa, FSA_HEAD_LENGTH, codePage, name);
      return [fsa, codePage.encode(i < this.#arguments.length - 1 ? '*' : ' ')];
    });
    return Buffer.concat(parts);
  }

  statusesIn(area: Buffer, codePage: CodePage): string[] {
    let next = NAME_LENGTH;
    return this.#arguments.map(({ type }) => {
      const status = codePage.decode(area, next, next + 1);
      next += FSA_HEAD_LENGTH + type.length + 1;
      return status;
    });
  }

  #with(name: string, operators: Readonly<Record<string, string>>, written: string, value: unknown): BuiltFsas<S> {
    const fsa = { name, type: fieldOf(this.#segment, name), operator: codeOf(operators, written), value };
    return new BuiltFsas(this.#segment, [...this.#arguments, fsa]);
  }
}
