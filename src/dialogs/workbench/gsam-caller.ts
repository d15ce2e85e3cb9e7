import type { GsamDataset, GsamPcbDefinition } from '../../base/gen/index.ts';
import { isLoading, LL_BYTES, RSA_BYTES } from '../../db/dli/index.ts';
import { SegmentFormat, withoutPadding } from '../../db/fields/index.ts';
import { fileFinderOf, mayReplace } from '../admin/index.ts';
import { CLOSE, FieldError, readingField, type TextLine, type Values } from '../panels/index.ts';
import { type CompletedCall, gsamReport } from './call-report.ts';
import { type Edited, editSegment } from './edit-segment.ts';
import type { ListedPcb, PcbCaller, SendCall, WorkbenchSession } from './pcb-caller.ts';

/** The record length for ISRT if the DBD gives none. */
const DEFAULT_RECORD_BYTES = 80;

/** The calls of one GSAM PCB. There is no JCL to name its file, so it asks for one at each open. */
export class GsamCaller implements PcbCaller {
  scriptOption: string | undefined;
  readonly #isOutput: boolean;
  readonly #ddName: string;
  #fileName = '';
  #path: string | undefined;
  #last: CompletedCall | undefined;

  constructor(
    private readonly session: WorkbenchSession,
    readonly pcb: ListedPcb<GsamPcbDefinition>,
    private readonly dataset: GsamDataset,
  ) {
    this.#isOutput = isLoading(pcb.definition.procopt);
    this.#ddName = this.#isOutput ? dataset.outputDd : dataset.inputDd;
  }

  describe(): Values {
    const { dbd, procopt } = this.pcb.definition;
    const functions = this.#isOutput ? 'ISRT OPEN CLSE' : "GN OPEN CLSE, or GU with a record's number as SSA 1";
    return { functions, view: `${dbd} PROCOPT=${procopt}, GSAM` };
  }

  /** Any file of an application can be read in this way, so even GN needs authority. */
  async call({ func = '', ssa1 = '' }: Values, send: SendCall): Promise<void> {
    const { host, region, entry } = this.session;
    host.requireAuthority('Using a GSAM file');
    const ssas = func === 'GU' && !this.#isOutput && ssa1 ? [searchArgumentFor(ssa1)] : [];
    const opensFile = func === 'OPEN' || (this.#isOutput ? ['ISRT'] : ['GN', 'GU']).includes(func);
    if (opensFile && !this.#path && !(await this.#askForFile())) return;
    const area = func === 'ISRT' && this.#isOutput ? await this.#askForRecord() : undefined;
    if (area === CLOSE) return;
    region.allocate(this.#ddName, this.#path);
    const result = await send({ func, area, ssas });
    if (!result) return;
    this.#last = { func, area, ssas, result, codePage: entry.codePage };
    if (func === 'CLSE' || result.status === 'AI') this.#path = undefined;
  }

  report(isHex: boolean): TextLine[] {
    const file = `DD ${this.#ddName} ${this.#path ? `is ${this.#path}` : 'has no file. The next call asks for one.'}`;
    return gsamReport(file, this.#last, isHex);
  }

  #askForFile(): Promise<boolean> {
    const { panels, host } = this.session;
    const purpose = this.#isOutput ? 'write' : 'read';
    return panels.show('dli/file', {
      initial: { file: this.#fileName },
      variables: () => ({ dd: this.#ddName, purpose }),
      enter: async ({ file = '' }) => {
        const path = readingField('file', () => fileFinderOf(host)(file.trim(), purpose));
        if (this.#isOutput && !(await mayReplace(panels, path))) return undefined;
        this.#fileName = file;
        this.#path = path;
        this.scriptOption = `--dd ${this.#ddName}=${path}`;
        return CLOSE;
      },
    });
  }

  async #askForRecord(): Promise<Edited> {
    const { panels, entry } = this.session;
    const { recordFormat, recordLength: bytes = DEFAULT_RECORD_BYTES } = this.dataset;
    const layout = { name: 'a record', bytes, fields: [], ...(recordFormat === 'V' && { minBytes: LL_BYTES }) };
    const record = await editSegment(panels, new SegmentFormat(layout, entry.codePage), 'ISRT');
    return record !== CLOSE && recordFormat === 'U' ? withoutPadding(record, entry.codePage.blank) : record;
  }
}

function searchArgumentFor(typed: string): Buffer {
  if (!/^ *\d{1,9}$/.test(typed)) throw new FieldError('ssa1', 'For GSAM, type the number of a record, from 1.');
  const rsa = Buffer.alloc(RSA_BYTES);
  rsa.writeUInt32BE(Number(typed));
  return rsa;
}
