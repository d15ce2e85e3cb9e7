// The workbench's calls on a database PCB, and the panel for the FSAs of a FLD call.
import type { CodePage } from '../../base/codec/index.ts';
import { UserError } from '../../base/errors/index.ts';
import { type DbPcbDefinition, named } from '../../base/gen/index.ts';
import { wrapped } from '../../base/text/index.ts';
import { type DbPcb, FSA, type FsaStatus, NAME_BYTES, padded, type View, type ViewNode } from '../../db/dli/index.ts';
import { bytesOfHex, encodeField, type FieldLayout, type SegmentFormat } from '../../db/fields/index.ts';
import { procoptText } from '../admin/index.ts';
import type { Form, Panels, TableRow, TextLine, Values } from '../panels/index.ts';
import { CLOSE, FieldError, readingField, STYLE, styled, TEXT_WIDTH } from '../panels/index.ts';
import { areaFormatOf } from './area-layout.ts';
import { type CompletedCall, databaseReport } from './call-report.ts';
import { type Edited, editSegment } from './edit-segment.ts';
import { type ListedPcb, type PcbCaller, type SendCall, SSA_FIELDS, type WorkbenchSession } from './pcb-caller.ts';

const PLAIN_GETS = ['GU', 'GN', 'GNP'];
const FUNCTIONS = 'GU GN GNP GHU GHN GHNP ISRT REPL DLET';
const FAST_PATH = ['DEDB', 'MSDB'];
const FSA_ROWS = [1, 2, 3, 4, 5];
const FSA_MEANINGS: Readonly<Record<FsaStatus, string>> = {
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

export function optionsOf({ procopt, segments }: DbPcbDefinition): string {
  const ofSegments = segments.map((segment) => segment.procopt ?? '');
  return procoptText(procopt, ofSegments);
}

/** The calls of one database PCB. */
export class DatabaseCaller implements PcbCaller {
  readonly #fsas: FsaPanel;
  #last: CompletedCall | undefined;

  constructor(
    private readonly session: WorkbenchSession,
    readonly pcb: ListedPcb<DbPcbDefinition>,
  ) {
    this.#fsas = new FsaPanel(session.panels, session.entry.codePage);
  }

  describe(): Values {
    const { definition } = this.pcb;
    const { dbd, processingSequence } = definition;
    const organisation = this.session.entry.catalog.dbds.get(dbd)?.organisation ?? '';
    return {
      functions: FAST_PATH.includes(organisation) ? `${FUNCTIONS} FLD` : FUNCTIONS,
      view: `${dbd} PROCOPT=${optionsOf(definition)}${processingSequence ? ` by ${processingSequence}` : ''}`,
    };
  }

  async call(values: Values, send: SendCall): Promise<void> {
    const { func = '' } = values;
    const isReadOnly = PLAIN_GETS.includes(func) && !/[EL]/.test(optionsOf(this.pcb.definition));
    if (!isReadOnly) this.session.host.requireAuthority('Updating');
    const context = { view: this.#live.view, formatOf: (segment: string) => this.#formatOf(segment) };
    const built = SSA_FIELDS.flatMap((field) => readingField(field, () => buildSsas(values[field] ?? '', context)));
    const area = await this.#areaFor(func, built);
    if (area === CLOSE) return;
    const request = { func, area, ssas: built.map(({ bytes }) => bytes) };
    const result = await send(request);
    if (!result) return;
    const isPath = built.slice(0, -1).some(({ codes }) => codes.includes('D'));
    const format = isPath ? undefined : this.#formatOf(func === 'ISRT' ? built.at(-1)?.segment : result.segment);
    const fsas = func === 'FLD' ? this.#fsas.outcomesIn(result.data) : undefined;
    this.#last = { ...request, result, format, fsas, codePage: context.view.codePage };
  }

  report(isHex: boolean): TextLine[] {
    return databaseReport(this.#live, this.#last, isHex);
  }

  /** Lists the PCB's segments with their fields, and fills in the SSAs of the one selected. */
  async pickPath(form: Form): Promise<void> {
    const rowOf = (item: ViewNode): TableRow<ViewNode> => {
      const fields = this.#formatOf(item.name)?.fieldNames.join(' ') ?? '';
      return { item, key: item.name, cells: { tree: '  '.repeat(item.level - 1) + item.name, fields } };
    };
    const { nodes } = this.#live.view;
    const lineCommands = { S: (node: ViewNode) => this.#fillPath(form, node) };
    await this.session.panels.show('dli/segments', { rows: () => nodes.map(rowOf), lineCommands });
  }

  #fillPath(form: Form, target: ViewNode): symbol {
    const ssas = target.path.map(({ name }) => {
      const key = this.#formatOf(name)?.fields.find(({ sequence }) => sequence);
      return key && name !== target.name ? `${name}(${key.name}=)` : name;
    });
    const lines = [...ssas.slice(0, SSA_FIELDS.length - 1), ssas.slice(SSA_FIELDS.length - 1).join(' ')];
    form.fill(Object.fromEntries(SSA_FIELDS.map((field, i) => [field, lines[i] ?? ''])));
    if (ssas.length > 1)
      this.session.panels.tell('Type the key of each parent after its = sign, and close the bracket.');
    return CLOSE;
  }

  get #live(): DbPcb {
    return this.session.region.databasePcb(this.pcb.index);
  }

  /** An update that DL/I will certainly refuse is sent with an empty area, so that the user sees the status. */
  async #areaFor(func: string, ssas: readonly BuiltSsa[]): Promise<Edited | undefined> {
    const { held = [], view } = this.#live;
    const lastRead = this.#last?.result.data;
    if (func === 'DLET') return lastRead ?? Buffer.alloc(0);
    if (func === 'FLD') return this.#fsas.ask(this.#formatOf(ssas.at(-1)?.segment ?? view.root.name));
    const heldNames = held.map(({ node }) => node.name);
    if (func === 'REPL') return this.#edited(func, heldNames, lastRead);
    if (func !== 'ISRT') return undefined;
    const from = ssas.findIndex(({ codes }, i) => codes.includes('D') || i === ssas.length - 1);
    const addedNames = ssas.slice(from).map(({ segment }) => segment);
    return this.#edited(func, addedNames);
  }

  /** The segments of a path, each from a panel of its own. */
  async #edited(func: string, segments: readonly string[], old?: Buffer): Promise<Edited> {
    const parts: Buffer[] = [];
    let rest = old;
    for (const format of segments.flatMap((name) => this.#formatOf(name) ?? [])) {
      const length = format.start > 0 && rest ? rest.readUInt16BE(0) : format.layout.bytes;
      const part = await editSegment(this.session.panels, format, func, rest?.subarray(0, length));
      if (part === CLOSE) return CLOSE;
      parts.push(part);
      rest = rest?.subarray(length);
    }
    return Buffer.concat(parts);
  }

  #formatOf(segment = ''): SegmentFormat | undefined {
    return areaFormatOf(segment, this.pcb.definition, this.session.entry.catalog);
  }
}

/** Asks for the field search arguments of a FLD call, and offers them again for the next. */
class FsaPanel {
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
      return `${text}  ${status.trim() || 'blank'}: ${FSA_MEANINGS[status]}`;
    });
  }

  #show(format: SegmentFormat): Promise<boolean> {
    const fields = format.fields.map(({ name, type, bytes }) => `${name}(${type}${bytes})`);
    return this.panels.show('dli/fsas', {
      initial: this.#values,
      variables: () => ({ segment: format.layout.name }),
      text: () => styled(wrapped(`Fields: ${fields.join(' ')}`, TEXT_WIDTH), STYLE.quiet),
      enter: (values) => {
        this.#fsas = FSA_ROWS.filter((row) => values[`field${row}`]).map((row) => this.#build(row, values, format));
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

// An SSA as it is typed: COURSE*D(CRSCODE>=MATH&CRSTITLE='R&D'). The padding that DL/I requires is added here.

interface BuiltSsa {
  readonly segment: string;
  readonly codes: string;
  readonly bytes: Buffer;
}

interface SsaContext {
  readonly view: View;
  formatOf(segment: string): SegmentFormat | undefined;
}

/** A segment's name, its command codes, and the text between the brackets. */
const SSA = /^([\w@#$]{1,8}) *(?:\*([\w-]+))?(?:\(((?:'[^']*'|[^)'])*)\))?(?: +|$)/;
const OPERATOR = />=|<=|=>|=<|[!^¬]=|<>|[=<>]|(?<= )(?:EQ|NE|[GL][TE]) /.source;
const VALUE = /X?'(?:[^']|'')*' *|[^&|#']*/.source;
/** A field, an operator, a value, and the connector to the next comparison. */
const COMPARISON = new RegExp(`^ *([\\w@#$]{1,8}) *(${OPERATOR}) *(${VALUE})([&|#]|$)`, 'i');

/** Reads the SSAs of one line. Unknown names are passed on, so that DL/I can answer with its status. */
function buildSsas(line: string, context: SsaContext): BuiltSsa[] {
  if (line.trim() === '') return [];
  const [whole, name, typedCodes = '', qualification] = SSA.exec(line.trim()) ?? [];
  if (!whole || !name) throw new UserError('Write an SSA as SEGMENT or SEGMENT(FIELD=value). PF1 shows more forms.');
  const [segment, codes] = [name.toUpperCase(), typedCodes.toUpperCase()];
  const { codePage } = context.view;
  const head = segment.padEnd(NAME_BYTES) + (codes && `*${codes}`);
  const parts =
    qualification === undefined
      ? [codePage.encode(`${head} `)]
      : [codePage.encode(`${head}(`), ...qualified(segment, codes, qualification, context), codePage.encode(')')];
  const rest = line.trim().slice(whole.length);
  return [{ segment, codes, bytes: Buffer.concat(parts) }, ...buildSsas(rest, context)];
}

function qualified(segment: string, codes: string, text: string, context: SsaContext): Buffer[] {
  const { codePage, nodes } = context.view;
  if (codes.includes('C')) {
    const bytes = named(nodes, segment)?.concatenatedKeyLength ?? text.length;
    return [bytesOfValue(text, { name: 'The concatenated key', offset: 0, bytes, type: 'C' }, codePage)];
  }
  const [whole, name, operator = '', value = '', connector = ''] = COMPARISON.exec(text) ?? [];
  if (!whole || !name) throw new UserError(`Cannot read '${text}'. Write FIELD=value, or use > < >= <= or ^=.`);
  const field = fieldOf(segment, name.toUpperCase(), context) ?? { name, offset: 0, bytes: value.length, type: 'C' };
  const relation = /^(?:[!^¬]=|<>)$/.test(operator) ? 'NE' : operator.trim().toUpperCase().padEnd(2);
  return [
    codePage.encode(name.toUpperCase().padEnd(NAME_BYTES) + relation),
    bytesOfValue(value.trim(), field, codePage),
    ...(connector ? [codePage.encode(connector), ...qualified(segment, codes, text.slice(whole.length), context)] : []),
  ];
}

/** An XDFLD is not in the segment's layout, so it is treated as characters. */
function fieldOf(segment: string, name: string, { view, formatOf }: SsaContext): FieldLayout | undefined {
  const searched = named(view.nodes, segment)?.fields.at(view.codePage.encode(name, NAME_BYTES), 0);
  const field = named(formatOf(segment)?.layout.fields ?? [], name);
  return field ?? (searched && { name, offset: 0, bytes: searched.bytes, type: 'C' });
}

/** A value as it is typed: plain, in quotes, or as X'C1C2'. */
function bytesOfValue(typed: string, field: FieldLayout, codePage: CodePage): Buffer {
  const [, prefix, quoted] = /^(X?)'(.*)' *$/i.exec(typed) ?? [];
  if (prefix) {
    const bytes = bytesOfHex(quoted ?? '', field.name);
    if (bytes.length === field.bytes) return bytes;
    throw new UserError(`${field.name} has ${field.bytes} bytes, but ${typed} has ${bytes.length}.`);
  }
  return padded(encodeField(field, quoted?.replaceAll("''", "'") ?? typed, codePage), field.bytes, codePage);
}
