import type { CallResult } from '../../db/dli/index.ts';
import type { ProgramEntry } from '../../dc/libraries/index.ts';
import type { TerminalRegion } from '../../programs/workbench/index.ts';
import type { AdminHost } from '../admin/index.ts';
import type { Form, Panels, TextLine, Values } from '../panels/index.ts';

/** One scheduling of a PSB, at one terminal. */
export interface WorkbenchSession {
  readonly panels: Panels;
  readonly host: AdminHost;
  readonly region: TerminalRegion;
  readonly entry: ProgramEntry;
}

/** A database or GSAM PCB, and its place in the PSB. */
export interface ListedPcb<Definition> {
  readonly definition: Definition;
  /** In `psb.pcbs`. */
  readonly index: number;
  /** Among the database and GSAM PCBs, from 1. */
  readonly number: number;
}

export interface CallRequest {
  readonly func: string;
  readonly area: Buffer | undefined;
  readonly ssas: readonly Buffer[];
}

/** Makes and records a call. Undefined if the work was rolled back while the user filled the call in. */
export type SendCall = (request: CallRequest) => Promise<CallResult | undefined>;

/** What the call panel does differently for a database PCB and a GSAM PCB. */
export interface PcbCaller {
  readonly pcb: ListedPcb<{ readonly name: string | undefined; readonly dbd: string }>;
  /** The panel's variables `functions` and `view`. */
  describe(): Values;
  /** Builds the call that the panel asks for, on further panels if need be, and sends it. */
  call(values: Values, send: SendCall): Promise<void>;
  /** The last call, and the PCB's position. */
  report(isHex: boolean): TextLine[];
  /** Fills in the SSAs of a segment that the user picks. */
  pickPath?(form: Form): Promise<void>;
  /** What `imslab ddlt0` needs to repeat the calls. */
  readonly scriptOption?: string | undefined;
}

export const SSA_FIELDS = ['ssa1', 'ssa2', 'ssa3', 'ssa4'];
