import type { CodePage } from '../../base/codec/code-page.ts';
import type { Field } from './fields.ts';
import type { Encodable, Fields, WriteOf } from './layout.ts';

const NAME_LENGTH = 8;
/** The name, the status and the operator. */
const HEAD_LENGTH = NAME_LENGTH + 2;
const VERIFIES = { '=': 'E', '!=': 'N', '>': 'G', '>=': 'H', '<': 'L', '<=': 'M' };
const CHANGES = { '=': '=', '+': '+', '-': '-' };

export type Verify = keyof typeof VERIFIES;
export type Change = keyof typeof CHANGES;

/** The field search arguments of one FLD call. Its members are internal. */
export interface Fsas extends Encodable {
  /** The status code of each, from the I/O area that the call gave back. */
  statusesIn(area: Buffer, codePage: CodePage): string[];
}

interface Argument {
  readonly name: string;
  readonly type: Field<unknown, unknown>;
  readonly operator: string;
  readonly value: unknown;
}

export class BuiltFsas<S extends Fields> implements Fsas {
  readonly #segment: string;
  readonly #fields: Readonly<Record<string, Field<unknown, unknown>>>;
  readonly #arguments: readonly Argument[];

  constructor(segment: string, fields: Fields, given: readonly Argument[] = []) {
    this.#segment = segment;
    this.#fields = fields;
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
      const fsa = codePage.encode(`${name.padEnd(NAME_LENGTH)} ${operator}`, HEAD_LENGTH + type.length);
      type.writeAt(value, fsa, HEAD_LENGTH, codePage, name);
      return [fsa, codePage.encode(i < this.#arguments.length - 1 ? '*' : ' ')];
    });
    return Buffer.concat(parts);
  }

  statusesIn(area: Buffer, codePage: CodePage): string[] {
    let next = NAME_LENGTH;
    return this.#arguments.map(({ type }) => {
      const status = codePage.decode(area, next, next + 1);
      next += HEAD_LENGTH + type.length + 1;
      return status;
    });
  }

  #with(name: string, operators: Readonly<Record<string, string>>, written: string, value: unknown): BuiltFsas<S> {
    const [type, operator] = [this.#fields[name], operators[written]];
    if (!type) throw new RangeError(`The layout of ${this.#segment} has no field ${name}`);
    if (!operator) throw new RangeError(`${written} is not one of ${Object.keys(operators).join(' ')}`);
    return new BuiltFsas(this.#segment, this.#fields, [...this.#arguments, { name, type, operator, value }]);
  }
}
