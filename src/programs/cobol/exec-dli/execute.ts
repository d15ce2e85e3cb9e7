import { withLlzz } from '../../../base/codec/message-segment.ts';
import { words } from '../../../base/text/text.ts';
import { STATUS_OK } from '../../../db/dli/status-codes.ts';
import { Abend, type Answer, type CallReply, IO_PCB, plainReply } from '../../port/call-port.ts';
import { NAME_BYTES, numberIn } from '../calls/arguments.ts';
import { pcbNamedIn } from '../calls/dli-calls.ts';
import type { PcbList } from '../calls/pcb-list.ts';
import { levelText } from '../calls/pcb-list.ts';
import type { Argument, RegionReply } from '../region/frames.ts';
import { type Execution, OperandValues, SegmentCommands } from './segment-commands.ts';
import type { DliCommand } from './syntax.ts';
import { SAVED_AREA_NUMBERS } from './syntax.ts';

/** Any other status code ends the program. */
const HANDED_BACK = new Set([STATUS_OK, ...words('BA BC FH FW GA GB GD GE GG GK II LB NA NE NI NU TG')]);
const ON_A_DATABASE = new Set(words('GU GN GNP POS ISRT LOAD REPL DLET RETRIEVE QUERY STAT'));
const DIB_STATUS_OFFSET = 2;
const TOKEN_BYTES = 4;

const refusal = ({ func }: DliCommand, status: string): Abend =>
  new Abend('U1041', `EXEC DLI ${func} got status code ${status}`);

/** Carries out the EXEC DLI commands of one scheduling. */
export class CommandInterface {
  readonly #pcbs: PcbList;
  readonly #segments: SegmentCommands;
  /** By PCB: where the last command, or a restart, left it. */
  readonly #positions = new Map<number, CallReply>();
  #hasScheduled = false;

  constructor(pcbs: PcbList) {
    this.#pcbs = pcbs;
    this.#segments = new SegmentCommands(pcbs.port);
  }

  /** `commands` are those of the calling module. */
  async execute(
    commands: readonly DliCommand[],
    [dib, number, ...args]: readonly Argument[],
    reply: RegionReply,
  ): Promise<void> {
    const command = commands[numberIn(number)];
    if (!command) throw new Abend('U1041', 'Only a translated EXEC DLI command may call DFHEI1');
    const operands = new OperandValues(args);
    const pcb = ON_A_DATABASE.has(command.func) ? this.#pcbOf(command, operands) : IO_PCB;
    if (pcb === undefined) throw refusal(command, 'TP: the PSB has no such database PCB');
    const outcome = await this.#run({ command, operands, pcb, reply });
    if (!HANDED_BACK.has(outcome.status)) throw refusal(command, outcome.status);
    if (command.levels.length > 0) this.#positions.set(pcb, { ...outcome, status: STATUS_OK });
    reply.fill(operands.area(command.options, 'KEYFEEDBACK', 'FEEDBACKLEN'), outcome.key);
    this.#pcbs.post(pcb, outcome, reply);
    reply.fill(dib, this.#dib(pcb, outcome), DIB_STATUS_OFFSET);
  }

  /**
   * PCB(n) counts in the list that the program is passed, or after SCHD among the database PCBs. Where the PSB has only
   * one of those, it does not matter whether the program counts the I/O PCB.
   */
  #pcbOf({ options }: DliCommand, operands: OperandValues): number | undefined {
    const { passed, port } = this.#pcbs;
    const databases = [...port.pcbs.keys()].filter((pcb) => port.pcbs[pcb]?.type === 'DB');
    const aib = operands.area(options, 'AIB');
    const number = operands.number(options, 'PCB');
    const meansFirst = number === undefined || (databases.length === 1 && (number === 1 || number === 2));
    if (!aib && meansFirst) return databases[0];
    const pcb = aib ? pcbNamedIn(this.#pcbs, aib) : (this.#hasScheduled ? databases : passed)[(number ?? 0) - 1];
    return databases.find((database) => database === pcb);
  }

  #run(execution: Execution): Answer {
    switch (execution.command.func) {
      case 'GU':
      case 'GN':
      case 'GNP':
        return this.#segments.get(execution);
      case 'POS':
        return this.#segments.locate(execution);
      case 'ISRT':
      case 'LOAD':
        return this.#segments.insert(execution);
      case 'REPL':
        return this.#segments.replace(execution);
      case 'DLET':
        return this.#segments.delete(execution);
      case 'RETRIEVE':
        return this.#positions.get(execution.pcb) ?? plainReply(STATUS_OK);
      case 'QUERY':
        return this.#query(execution.pcb);
      case 'STAT':
        return this.#pcbs.port.call(execution.pcb, 'STAT', undefined, []);
      case 'SCHD':
        return this.#schedule();
      case 'TERM':
        return this.#terminate();
      default:
        return this.#service(execution);
    }
  }

  #schedule(): CallReply {
    if (this.#hasScheduled) return plainReply('TC');
    this.#hasScheduled = true;
    return plainReply(STATUS_OK);
  }

  #terminate(): Answer {
    if (!this.#hasScheduled) return plainReply('TG');
    this.#hasScheduled = false;
    return this.#syncing('SYNC');
  }

  async #query(pcb: number): Promise<CallReply> {
    const { others } = await this.#init('DBQUERY');
    return plainReply(others?.[pcb]?.status ?? STATUS_OK);
  }

  #service(execution: Execution): Answer {
    const { command, operands } = execution;
    const { func, options } = command;
    const { port } = this.#pcbs;
    switch (func) {
      case 'ACCEPT':
        return this.#init(`STATUS GROUP${operands.bytes(options, 'STATUSGROUP', 1)}`);
      case 'REFRESH':
        return this.#init('DBQUERY');
      case 'LOG':
        return port.call(IO_PCB, func, operands.bytes(options, 'FROM', operands.number(options, 'LENGTH')), []);
      case 'DEQ':
        return port.call(IO_PCB, func, operands.bytes(options, 'LOCKCLASS', 1), []);
      case 'SETS':
      case 'SETU':
        return port.call(IO_PCB, func, operands.bytes(options, 'AREA'), tokenOf(execution));
      case 'CHKP':
      case 'SYMCHKP':
        return this.#checkpoint(execution);
      case 'XRST':
        return this.#restart(execution);
      default:
        return this.#backOut(execution);
    }
  }

  #checkpoint(execution: Execution): Answer {
    const saved = savedAreasOf(execution).map(({ bytes }) => bytes);
    return this.#syncing('CHKP', idOf(execution), saved);
  }

  async #restart(execution: Execution): Promise<CallReply> {
    const { command, operands, reply } = execution;
    const outcome = await this.#syncing('XRST', idOf(execution));
    if (outcome.data) reply.fill(operands.area(command.options, 'ID'), outcome.data);
    const areas = savedAreasOf(execution);
    for (const [i, bytes] of outcome.areas?.entries() ?? []) reply.fill(areas[i], bytes);
    for (const [pcb, feedback] of outcome.others?.entries() ?? []) {
      if (feedback) this.#positions.set(pcb, { ...feedback, data: undefined });
    }
    return outcome;
  }

  /** ROLB, ROLL or ROLS. */
  async #backOut(execution: Execution): Promise<CallReply> {
    const { command, operands, reply } = execution;
    const outcome = await this.#syncing(command.func, undefined, tokenOf(execution));
    if (outcome.data) reply.fill(operands.area(command.options, 'AREA'), outcome.data);
    return outcome;
  }

  #init(request: string): Answer {
    return this.#pcbs.port.call(IO_PCB, 'INIT', withLlzz(Buffer.from(request)), []);
  }

  /** A call that loses position. */
  #syncing(func: string, area?: Buffer, extra: readonly Buffer[] = []): Answer {
    this.#segments.forget();
    return this.#pcbs.port.call(IO_PCB, func, area, extra);
  }

  /** From DIBSTAT to DIBDBORG. */
  #dib(pcb: number, { status, segment, level, key }: CallReply): Buffer {
    const { port } = this.#pcbs;
    const names = [port.pcbs[pcb]?.resource ?? '', port.detailsOf(pcb).organisation];
    return Buffer.concat([
      Buffer.from(`${status}${segment.padEnd(NAME_BYTES)}\0\0${levelText(level)}`, 'latin1'),
      Buffer.of(key.length >> 8, key.length),
      Buffer.from(names.map((name) => name.padEnd(NAME_BYTES)).join(''), 'latin1'),
    ]);
  }
}

function idOf({ command, operands }: Execution): Buffer | undefined {
  return operands.bytes(command.options, 'ID', NAME_BYTES);
}

/** As the arguments after a call's I/O area: the token, or none. */
function tokenOf({ command, operands }: Execution): Buffer[] {
  const token = operands.bytes(command.options, 'TOKEN', TOKEN_BYTES);
  return token ? [token] : [];
}

function savedAreasOf({ command, operands }: Execution): Argument[] {
  return SAVED_AREA_NUMBERS.flatMap((n) => operands.area(command.options, `AREA${n}`, `LENGTH${n}`) ?? []);
}
