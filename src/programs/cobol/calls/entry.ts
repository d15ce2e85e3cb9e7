import { IO_PCB } from '../../port/call-port.ts';
import type { RegionPort } from '../../port/region-port.ts';
import type { EntryPoint } from '../source/outline.ts';

const IO_PCB_NAME = /(?:^|-)(?:I-?O|TP|MSG|L?TERM)-?PCB|PCB-?(?:I-?O|TP)(?:-|$)/;
const DB_PCB_NAME = /(?:^|-)(?:DB|GSAM)-?PCB|PCB-?DB(?:-|$)/;

/** Where the program is entered, and which PCBs it is passed, as indexes in the port's. */
export function chooseEntry(entries: readonly EntryPoint[], port: RegionPort): { entry: string; passed: number[] } {
  const listed = [...port.pcbs.keys()].filter((pcb) => pcb !== IO_PCB && port.detailsOf(pcb).listed);
  const { name = '', parameters = [] } = entryFor(entries, listed.length + Number(port.hasIoPcb)) ?? {};
  return { entry: name, passed: port.hasIoPcb || expectsIoPcb(parameters, listed) ? [IO_PCB, ...listed] : listed };
}

/**
 * On z/OS the link-edit decides. Here it is DLITCBL, unless that leaves out PCBs which the procedure division names and
 * the PSB has.
 */
function entryFor(entries: readonly EntryPoint[], pcbCount: number): EntryPoint | undefined {
  const [main] = entries;
  const dli = entries.find(({ name }) => name === 'DLITCBL');
  if (!main || !dli) return main;
  const isFuller =
    main.parameters.length > dli.parameters.length && dli.parameters.every((name) => main.parameters.includes(name));
  return isFuller && main.parameters.length <= pcbCount ? main : dli;
}

/** Without CMPAT=YES only the JCL says whether a batch program runs as a BMP, so its parameters have to tell. */
function expectsIoPcb(parameters: readonly string[], listed: readonly number[]): boolean {
  const [first = ''] = parameters;
  return IO_PCB_NAME.test(first) || (parameters.length > listed.length && !DB_PCB_NAME.test(first));
}
