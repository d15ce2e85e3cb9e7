import { Buffer } from 'node:buffer';
import type { CodePage } from '../../base/codec/index.ts';
import type { Field } from './fields.ts';

export type Fields = Readonly<Record<string, Field<unknown, never>>>;
export type ReadOf<F> = F extends Field<infer Read, never> ? Read : never;
export type WriteOf<F> = F extends Field<unknown, infer Write> ? Write : never;
export type Values<F extends Fields> = { -readonly [Name in keyof F]: ReadOf<F[Name]> };
export type Inputs<F extends Fields> = { readonly [Name in keyof F]?: WriteOf<F[Name]> | undefined };

/** Something that becomes bytes once the application's code page is known. */
export interface Encodable {
  encode(codePage: CodePage): Buffer;
}

/** An I/O area or another argument of a call: a layout's values, text, or the bytes themselves. */
export type Area = Encodable | string | Uint8Array;

export function bytesOf(area: Area, codePage: CodePage): Buffer {
  if (typeof area === 'string') return codePage.encode(area);
  return area instanceof Uint8Array ? Buffer.from(area) : area.encode(codePage);
}

/** Named fields end to end, like a COBOL record. A layout can itself be a field of another. */
export class Layout<F extends Fields> implements Field<Values<F>, Inputs<F>> {
  readonly length: number;
  readonly #fields: readonly { readonly name: string; readonly field: Field<unknown, unknown> }[];

  constructor(fields: F) {
    this.#fields = Object.entries(fields).map(([name, field]) => ({ name, field }));
    this.length = this.#fields.reduce((sum, { field }) => sum + field.length, 0);
  }

  /** An I/O area that holds `values`. Fields left out are blank or zero. */
  of(values: Inputs<F>): Encodable {
    return {
      encode: (codePage) => {
        const area = Buffer.allocUnsafe(this.length);
        this.writeAt(values, area, 0, codePage);
        return area;
      },
    };
  }

  readAt(area: Buffer, offset: number, codePage: CodePage): Values<F> {
    const values: Record<string, unknown> = {};
    for (const { name, field } of this.#fields) {
      values[name] = field.readAt(area, offset, codePage, name);
      offset += field.length;
    }
    return values as Values<F>;
  }

  writeAt(values: Inputs<F> | undefined, area: Buffer, offset: number, codePage: CodePage): void {
    for (const { name, field } of this.#fields) {
      field.writeAt(values?.[name], area, offset, codePage, name);
      offset += field.length;
    }
  }
}

/** The layout of a message segment without its LLZZ, of a SPA's work area, or of a group of fields. */
export function layout<F extends Fields>(fields: F): Layout<F> {
  return new Layout(fields);
}
