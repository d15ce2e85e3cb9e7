import { named } from '../../base/gen/dbd/definition.ts';
import type { DbPcbDefinition } from '../../base/gen/psb/definition.ts';
import type { DbPcb } from '../../db/dli/calls/db-pcb.ts';
import type { View } from '../../db/dli/view/view.ts';
import type { SegmentLayout } from '../../db/fields/layout.ts';
import { SegmentFormat } from '../../db/fields/segment-format.ts';
import { procoptText } from '../admin/definition-text.ts';
import { readingField } from '../panels/form.ts';
import type { Values } from '../panels/panel.ts';
import { CLOSE, type Form, type TextLine } from '../panels/panel-handlers.ts';
import type { Panels } from '../panels/panels.ts';
import { areaLayoutOf } from './area-layout.ts';
import { type CompletedCall, databaseReport } from './call-report.ts';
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
    const built = SSA_FIELDS.flatMap((field) => this.#build(field, values[field] ?? ''));
    const area = await this.#areaFor(func, built);
    if (area === CLOSE) return;
    const request = { func, area, ssas: built.map(({ bytes }) => bytes) };
    const result = await send(request);
    if (!result) return;
    const isPath = built.slice(0, -1).some(({ codes }) => codes.includes('D'));
    const format = isPath ? undefined : this.#formatOf(func === 'ISRT' ? built.at(-1)?.segment : result.segment);
    this.#last = { ...request, result, format, fsas: func === 'FLD' ? this.#fsas.outcomesIn(result.data) : undefined };
  }

  report(isHex: boolean): TextLine[] {
    return databaseReport(this.#live, this.#last, isHex);
  }

  async pickPath(form: Form): Promise<void> {
    const { panels } = this.session;
    const { view } = this.#live;
    const keyOf = (name: string): string | undefined =>
      this.#formatOf(name)?.fields.find(({ sequence }) => sequence)?.name;
    const picked = await pickPath(panels, view, (name) => this.#formatOf(name)?.fieldNames ?? []);
    const path = named(view.nodes, picked)?.path.map(({ name }) => name) ?? [];
    const ssas = path.map((name) => (name !== picked && keyOf(name) ? `${name}(${keyOf(name)}=)` : name));
    const lines = [...ssas.slice(0, SSA_FIELDS.length - 1), ssas.slice(SSA_FIELDS.length - 1).join(' ')];
    if (picked) form.fill(Object.fromEntries(SSA_FIELDS.map((field, i) => [field, lines[i] ?? ''])));
    if (path.length > 1) panels.tell('Type the key of each parent after its = sign, and close the bracket.');
  }

  get #live(): DbPcb {
    return this.session.region.databasePcb(this.pcb.index);
  }

  #build(field: string, text: string): BuiltSsa[] {
    const layoutOf = (segment: string): SegmentLayout | undefined => this.#formatOf(segment)?.layout;
    return readingField(field, () => buildSsas(text, { view: this.#live.view, layoutOf }));
  }

  /** An update that DL/I will certainly refuse is sent with an empty area, so that the user sees the status. */
  async #areaFor(func: string, ssas: readonly BuiltSsa[]): Promise<Buffer | undefined | typeof CLOSE> {
    const { held = [], view } = this.#live;
    const lastRead = this.#last?.result.data;
    if (func === 'DLET') return lastRead ?? Buffer.alloc(0);
    if (func === 'FLD') return (await this.#fsas.ask(this.#formatOf(ssas.at(-1)?.segment ?? view.root.name))) ?? CLOSE;
    const heldNames = held.map(({ node }) => node.name);
    if (func === 'REPL') return this.#edited(func, heldNames, lastRead);
    if (func !== 'ISRT') return undefined;
    const from = ssas.findIndex(({ codes }, i) => codes.includes('D') || i === ssas.length - 1);
    const addedNames = ssas.slice(from).map(({ segment }) => segment);
    return this.#edited(func, addedNames);
  }

  /** The segments of a path, each from a panel of its own. */
  async #edited(func: string, segments: readonly string[], old?: Buffer): Promise<Buffer | typeof CLOSE> {
    const parts: Buffer[] = [];
    let rest = old;
    for (const format of segments.flatMap((name) => this.#formatOf(name) ?? [])) {
      const length = format.start > 0 && rest ? rest.readUInt16BE(0) : format.layout.bytes;
      const part = await editSegment(this.session.panels, format, func, rest?.subarray(0, length));
      if (!part) return CLOSE;
      parts.push(part);
      rest = rest?.subarray(length);
    }
    return Buffer.concat(parts);
  }

  #formatOf(segment = ''): SegmentFormat | undefined {
    const { catalog, codePage } = this.session.entry;
    const layout = areaLayoutOf(segment, this.pcb.definition, catalog.dbds);
    return layout && new SegmentFormat(layout, codePage);
  }
}

/** Lists a PCB's segments with their fields, and gives the name of the one selected. */
async function pickPath(
  panels: Panels,
  { nodes }: View,
  fieldsOf: (segment: string) => readonly string[],
): Promise<string | undefined> {
  let picked: string | undefined;
  await panels.show<string>('dli/segments', {
    rows: () =>
      nodes.map(({ name, level }) => ({
        item: name,
        key: name,
        cells: { tree: '  '.repeat(level - 1) + name, fields: fieldsOf(name).join(' ') },
      })),
    lineCommands: {
      S(name) {
        picked = name;
        return CLOSE;
      },
    },
  });
  return picked;
}
