import { STATUS_OK } from '../../../db/dli/status-codes.ts';
import { Abend, type CallReply, IO_PCB } from '../../port/call-port.ts';
import type { RegionPort } from '../../port/region-port.ts';
import type { Argument, Reply } from '../region/frames.ts';
import { NAME_BYTES, nameAt } from './arguments.ts';
import { newMask, setDestination, setFeedback, setInput, setStatus } from './masks.ts';

/** Room for the longest key, and for masks that are longer than their PCB. */
const PCB_BYTES = 4096;
/** What PCB_SPACE_BYTES in cobol/main.c holds. */
const MOST_PCBS = 4096;

/** The PCBs of one scheduling, in the region's storage. Calls made through it keep their masks up to date. */
export class PcbList {
  readonly port: RegionPort;
  /** Those in the program's parameter list, as indexes in the port's PCBs. */
  passed: readonly number[] = [];
  #base = 0;
  #masks: readonly Buffer[] = [];
  #hasWarned = false;

  constructor(port: RegionPort) {
    this.port = port;
  }

  build(base: number, passed: readonly number[], reply: Reply): void {
    const { port } = this;
    if (port.pcbs.length > MOST_PCBS) throw new Abend('S806', `A COBOL program can have ${MOST_PCBS} PCBs at most`);
    this.#base = base;
    this.passed = passed;
    this.#masks = port.pcbs.map((description, pcb) => newMask(description, port.detailsOf(pcb)));
    for (const [pcb, mask] of this.#masks.entries()) reply.store(this.addressOf(pcb), mask);
  }

  addressOf(pcb: number): number {
    return this.#base + pcb * PCB_BYTES;
  }

  /** The PCB that starts at an argument's address. */
  at(argument: Argument | undefined): number | undefined {
    const pcb = ((argument?.address ?? 0) - this.#base) / PCB_BYTES;
    return this.#masks[pcb] ? pcb : undefined;
  }

  named(name: string): number | undefined {
    const pcb = this.port.pcbs.findIndex((description) => description.name === name);
    return pcb < 0 ? undefined : pcb;
  }

  /** Shows the outcome of a call in the PCBs that it touched. */
  post(pcb: number, outcome: CallReply, reply: Reply): void {
    const mask = this.#masks[pcb];
    if (!mask) return;
    const type = this.port.pcbs[pcb]?.type;
    setStatus(mask, outcome.status);
    if (outcome.input) setInput(mask, outcome.input);
    if (type === 'DB' || type === 'GSAM') setFeedback(mask, outcome);
    reply.store(this.addressOf(pcb), mask);
    if (outcome.key.length > 0) reply.store(this.addressOf(pcb) + mask.length, outcome.key);
    for (const [other, feedback] of outcome.others?.entries() ?? []) {
      if (feedback && other !== IO_PCB) this.post(other, this.#withOrganisation(other, feedback), reply);
    }
  }

  /** What CHNG leaves in an alternate PCB. Post the call afterwards. */
  redirect(pcb: number, status: string, area: Buffer): void {
    const mask = this.#masks[pcb];
    if (mask && status === STATUS_OK) setDestination(mask, nameAt(area, 0, NAME_BYTES));
  }

  /** IMS would write past a short area. That is not done here, and the job log tells of the first data lost by it. */
  deliver(area: Argument | undefined, data: Buffer, reply: Reply): void {
    reply.fill(area, data);
    const room = area?.bytes.length ?? 0;
    if (this.#hasWarned || data.length <= room || /^[ \0]*$/.test(data.toString('latin1', room))) return;
    this.#hasWarned = true;
    this.port.print(`A call returned ${data.length} bytes for an I/O area of ${room}. The rest was left out.`);
  }

  /** DBQUERY describes no segment, and puts the organisation back in the place of its name. */
  #withOrganisation(pcb: number, feedback: Omit<CallReply, 'data'>): CallReply {
    return { ...feedback, segment: feedback.segment || this.port.detailsOf(pcb).organisation, data: undefined };
  }
}
