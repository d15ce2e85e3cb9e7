import type { CodePage } from '../../base/codec/code-page.ts';
import { wrapped } from '../../base/text/text.ts';
import { FSA, type FsaStatus } from '../../db/dli/fast-path/field-call.ts';
import { NAME_BYTES } from '../../db/dli/view/view.ts';
import type { SegmentFormat } from '../../db/fields/segment-format.ts';
import { FieldError, readingField } from '../panels/form.ts';
import type { Values } from '../panels/panel.ts';
import { STYLE, TEXT_WIDTH } from '../panels/panel.ts';
import { CLOSE, styled } from '../panels/panel-handlers.ts';
import type { Panels } from '../panels/panels.ts';
import type { Edited } from './edit-segment.ts';
import { bytesOfValue } from './ssa-text.ts';

const ROWS = [1, 2, 3, 4, 5];
const MEANINGS: Readonly<Record<FsaStatus, string>> = {
  [FSA.ok]: 'nothing is wrong with it',
  [FSA.badOperator]: 'the operator does not suit the field',
  [FSA.badLength]: 'the value has the wrong length',
  [FSA.changesKey]: 'a key cannot be changed',
  [FSA.verifyFailed]: 'the verify failed',
  [FSA.badNumber]: 'not a packed number',
  [FSA.notOwned]: "the segment is another terminal's",
  [FSA.overflow]: 'the field would overflow',
  [FSA.pastEnd]: 'the segment ends before the field',
};

interface BuiltFsa {
  readonly text: string;
  /** Without the connector. */
  readonly bytes: Buffer;
}

/** Asks for the field search arguments of a FLD call, and offers them again for the next. */
export class FsaPanel {
  #values: Values = {};
  #fsas: readonly BuiltFsa[] = [];

  constructor(
    private readonly panels: Panels,
    private readonly codePage: CodePage,
  ) {}

  /** The I/O area. It is empty for a segment that the PCB does not see. */
  async ask(format: SegmentFormat | undefined): Promise<Edited> {
    this.#fsas = [];
    if (format && !(await this.#show(format))) return CLOSE;
    const connector = (i: number): Buffer => this.codePage.encode(i < this.#fsas.length - 1 ? '*' : ' ');
    return Buffer.concat(this.#fsas.flatMap(({ bytes }, i) => [bytes, connector(i)]));
  }

  /** Each FSA with its status code, from the I/O area that the call gave back. */
  outcomesIn(area: Buffer | undefined): string[] {
    let offset = NAME_BYTES;
    return this.#fsas.map(({ text, bytes }) => {
      if (!area) return text;
      const status = this.codePage.decode(area, offset, offset + 1) as FsaStatus;
      offset += bytes.length + 1;
      return `${text}  ${status.trim() || 'blank'}: ${MEANINGS[status]}`;
    });
  }

  #show(format: SegmentFormat): Promise<boolean> {
    const fields = format.fields.map(({ name, type, bytes }) => `${name}(${type}${bytes})`);
    return this.panels.show('dli/fsas', {
      initial: this.#values,
      variables: () => ({ segment: format.layout.name }),
      text: () => styled(wrapped(`Fields: ${fields.join(' ')}`, TEXT_WIDTH), STYLE.quiet),
      enter: (values) => {
        this.#fsas = ROWS.filter((row) => values[`field${row}`]).map((row) => this.#build(row, values, format));
        this.#values = values;
        return CLOSE;
      },
    });
  }

  /** An unknown field name is passed on, so that DL/I can answer with FN. */
  #build(row: number, values: Values, format: SegmentFormat): BuiltFsa {
    const [name = '', operator = '', value = ''] = ['field', 'operator', 'value'].map((part) => values[part + row]);
    if (!operator) throw new FieldError(`operator${row}`, 'Give an operator: E, N, G, H, L, M, =, + or -.');
    const field = format.field(name) ?? { name, offset: 0, bytes: value.length, type: 'C' };
    const head = this.codePage.encode(`${name.padEnd(NAME_BYTES)} ${operator}`);
    const operand = readingField(`value${row}`, () => bytesOfValue(value.trim(), field, this.codePage));
    return { text: `${name} ${operator} ${value.trim()}`, bytes: Buffer.concat([head, operand]) };
  }
}
