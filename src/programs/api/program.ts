import { Abend, type CallPort, IO_PCB, type PcbDescription, userAbendCode } from '../port/index.ts';
import { DatabasePcb } from './database-pcb.ts';
import { AlternatePcb, IoPcb } from './message-pcbs.ts';

const MAX_USER_ABEND = 4095;

/** What a program is given each time it is scheduled. */
export interface ProgramContext {
  readonly io: IoPcb;
  /** A database or GSAM PCB: by its name, by its DBD's name, or by its number among those PCBs, from 1. */
  db(pcb?: string | number): DatabasePcb;
  /** An alternate PCB: by its name, or by its number among the alternate PCBs, from 1. */
  alternate(pcb?: string | number): AlternatePcb;
  /** What the job passed to a batch program. */
  readonly parameter: string;
  /** Writes a line to the job log. */
  print(line: string): void;
  /** Ends the program with a user abend code up to 4095. Its work since the last sync point is backed out. */
  abend(code: number, reason?: string): never;
}

export type Program = (context: ProgramContext) => Promise<void>;

/** Gives a program its types. A program's file exports the result as its default. */
export function defineProgram(program: Program): Program {
  return program;
}

/** Finds the PCBs of one kind, and gives the same object each time it is asked for the same PCB. */
function pcbFinder<P>(
  port: CallPort,
  kind: string,
  types: readonly PcbDescription['type'][],
  make: (index: number) => P,
): (wanted?: string | number) => P {
  const made: P[] = [];
  return (wanted = 1) => {
    const pcbs = port.pcbs.filter(({ type }) => types.includes(type));
    const pcb =
      typeof wanted === 'number'
        ? pcbs[wanted - 1]
        : (pcbs.find(({ name }) => name === wanted) ?? pcbs.find(({ resource }) => resource === wanted));
    if (!pcb) {
      const known = pcbs.map(({ name, resource }, i) => name ?? resource ?? i + 1).join(', ') || 'none';
      throw new Error(`The PSB has no ${kind} PCB ${wanted}. It has: ${known}`);
    }
    const index = port.pcbs.indexOf(pcb);
    made[index] ??= make(index);
    return made[index];
  };
}

/** `onAbend` is told of an abend before it is thrown, so that it stands even if the program catches it. */
export function programContext(port: CallPort, onAbend?: (abend: Abend) => void): ProgramContext {
  const list = { port, replies: [], isInCall: false };
  return {
    io: new IoPcb(list, IO_PCB),
    db: pcbFinder(port, 'database', ['DB', 'GSAM'], (index) => new DatabasePcb(list, index)),
    alternate: pcbFinder(port, 'alternate', ['TP'], (index) => new AlternatePcb(list, index)),
    parameter: port.parameter,
    print: (line) => port.print(line),
    abend(code, reason = 'The program asked for it') {
      if (!Number.isInteger(code) || code < 1 || code > MAX_USER_ABEND) {
        throw new RangeError(`An abend code is from 1 to ${MAX_USER_ABEND}, not ${code}`);
      }
      const abend = new Abend(userAbendCode(code), reason);
      onAbend?.(abend);
      throw abend;
    },
  };
}
