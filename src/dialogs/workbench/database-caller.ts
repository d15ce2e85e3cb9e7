import type { DbPcbDefinition } from '../../base/gen/psb/definition.ts';
import type { DbPcb } from '../../db/dli/calls/db-pcb.ts';
import type { ViewNode } from '../../db/dli/view/view.ts';
import type { SegmentFormat } from '../../db/fields/segment-format.ts';
import { procoptText } from '../admin/definition-text.ts';
import { type Form, readingField } from '../panels/form.ts';
import type { Values } from '../panels/panel.ts';
import type { TableRow } from '../panels/panel-handlers.ts';
import { CLOSE, type TextLine } from '../panels/panel-handlers.ts';
import { areaFormatOf } from './area-layout.ts';
import { type CompletedCall, databaseReport } from './call-report.ts';
import type { Edited } from './edit-segment.ts';
import { editSegment } from './edit-segment.ts';
import { FsaPanel } from './fsa-panel.ts';
import { type ListedPcb, type PcbCaller, type SendCall, SSA_FIELDS, type WorkbenchSession } from './pcb-caller.ts';
import { type BuiltSsa, buildSsas } from './ssa-text.ts';

const PLAIN_GETS = ['GU', 'GN', 'GNP'];
const FUNCTIONS = 'GU GN GNP GHU GHN GHNP ISRT REPL DLET';
const FAST_PATH = ['DEDB', 'MSDB'];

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
