import { words } from '../../base/text/text.ts';
import { type CallPort, IO_PCB } from '../port/call-port.ts';
import { areaOf } from './io-area.ts';
import type { Call } from './script.ts';
import type { CallOutcome, ScriptRegion } from './script-region.ts';

/** These go to the I/O PCB, whichever PCB the script has chosen. */
const SYSTEM_CALLS = words('CHKP XRST SYNC ROLB ROLL SETS SETU ROLS INIT LOG CMD GCMD ICMD RCMD DEQ');
const CHECKPOINT_ID_BYTES = 8;

/** A BMP region, in which a script has the calls of any batch program, the message calls among them. */
export class BmpRegion implements ScriptRegion {
  constructor(private readonly port: CallPort) {}

  async call(chosen: number, call: Call, area: Buffer | undefined): Promise<CallOutcome> {
    const { func, ssas } = call;
    // The port counts the I/O PCB, and `psb.pcbs` does not.
    const pcb = SYSTEM_CALLS.includes(func) ? IO_PCB : chosen + 1;
    const type = this.port.pcbs[pcb]?.type;
    const isDatabaseCall = type === 'DB' || type === 'GSAM';
    if (func === 'CHKP') return { result: await this.#checkpoint(call), isDatabaseCall };
    const result = await this.port.call(pcb, func, area, ssas);
    const restored = func === 'XRST' && result.data && Buffer.concat([result.data, ...(result.areas ?? [])]);
    return { result: restored ? { ...result, data: restored } : result, isDatabaseCall };
  }

  /** The first DATA card holds the id, and each later one with a length an area to save. */
  async #checkpoint({ data }: Call): Promise<CallOutcome['result']> {
    const { codePage } = this.port;
    const [id = codePage.encode('', CHECKPOINT_ID_BYTES), ...areas] = data.map((part) => areaOf([part], codePage));
    return this.port.call(IO_PCB, 'CHKP', id, areas);
  }
}
