import { withLlzz } from '../../../base/codec/index.ts';
import { words, zeroPadded } from '../../../base/text/index.ts';
import { STATUS_OK } from '../../../db/dli/index.ts';
import { Abend, type Answer, type CallReply, IO_PCB, plainReply } from '../../port/index.ts';
import { NAME_BYTES, numberIn } from '../calls/arguments.ts';
import { pcbNamedIn } from '../calls/dli-calls.ts';
import type { PcbList } from '../calls/pcb-list.ts';
import type { Argument, RegionReply } from '../region/frames.ts';
import { type Execution, OptionValues, SegmentCommands, SegmentValues } from './segment-commands.ts';
import { type DliCommand, SAVED_AREA_NUMBERS } from './syntax.ts';

type Handlers = Readonly<Record<string, (execution: Execution) => Answer>>;

/** Any other status code ends the program. */
const HANDED_BACK = new Set([STATUS_OK, ...words('BA BC FH FW GA GB GD GE GG GK II LB NA NE NI NU TG')]);
const DIB_STATUS_OFFSET = 2;
const TOKEN_BYTES = 4;

const refusal = (func: string, status: string): Abend =>
  new Abend('U1041', `EXEC DLI ${func} got status code ${status}`);

/** Carries out the EXEC DLI commands of one scheduling. */
export class CommandInterface {
  readonly #segments: SegmentCommands;
  /** By PCB: where the last command, or a restart, left it. */
  readonly #positions = new Map<number, CallReply>();
  #hasScheduled = false;

  readonly #databaseCommands: Handlers = {
    GU: (execution) => this.#segments.get(execution),
    GN: (execution) => this.#segments.get(execution),
    GNP: (execution) => this.#segments.get(execution),
    POS: (execution) => this.#segments.position(execution),
    ISRT: (execution) => this.#segments.insert(execution),
    LOAD: (execution) => this.#segments.insert(execution),
    REPL: (execution) => this.#segments.replace(execution),
    DLET: (execution) => this.#segments.delete(execution),
    RETRIEVE: ({ pcb }) => this.#positions.get(pcb) ?? plainReply(STATUS_OK),
    QUERY: async ({ pcb }) => plainReply((await this.#init('DBQUERY')).others?.[pcb]?.status ?? STATUS_OK),
    STAT: ({ pcb }) => this.pcbs.port.call(pcb, 'STAT', undefined, []),
  };

  readonly #systemCommands: Handlers = {
    SCHD: () => this.#schedule(),
    TERM: () => this.#terminate(),
    ACCEPT: ({ options }) => this.#init(`STATUS GROUP${options.bytes('STATUSGROUP', 1)}`),
    REFRESH: () => this.#init('DBQUERY'),
    LOG: ({ options }) => this.#call('LOG', options.bytes('FROM', options.number('LENGTH'))),
    DEQ: ({ options }) => this.#call('DEQ', options.bytes('LOCKCLASS', 1)),
    SETS: ({ options }) => this.#call('SETS', options.bytes('AREA'), tokenOf(options)),
    SETU: ({ options }) => this.#call('SETU', options.bytes('AREA'), tokenOf(options)),
    CHKP: (execution) => this.#checkpoint(execution),
    SYMCHKP: (execution) => this.#checkpoint(execution),
    XRST: (execution) => this.#restart(execution),
    ROLB: (execution) => this.#backOut(execution),
    ROLL: (execution) => this.#backOut(execution),
    ROLS: (execution) => this.#backOut(execution),
  };

  constructor(private readonly pcbs: PcbList) {
    this.#segments = new SegmentCommands(pcbs.port);
  }

  /** `commands` are those of the calling module. */
  async execute(commands: readonly DliCommand[], passed: readonly Argument[], reply: RegionReply): Promise<void> {
    const [dib, number, ...args] = passed;
    const command = commands[numberIn(number)];
    const func = command?.func ?? '';
    const handler = this.#databaseCommands[func] ?? this.#systemCommands[func];
    if (!command || !handler) throw new Abend('U1041', 'Only a translated EXEC DLI command may call DFHEI1');
    const options = new OptionValues(command.options, args);
    const levels = command.levels.map((level) => new SegmentValues(level, args));
    const pcb = func in this.#databaseCommands ? this.#pcbOf(options) : IO_PCB;
    if (pcb === undefined) throw refusal(func, 'TP: the PSB has no such database PCB');
    const outcome = await handler({ func, options, levels, pcb, reply });
    if (!HANDED_BACK.has(outcome.status)) throw refusal(func, outcome.status);
    if (levels.length > 0) this.#positions.set(pcb, { ...outcome, status: STATUS_OK });
    reply.fill(options.area('KEYFEEDBACK', 'FEEDBACKLEN'), outcome.key);
    this.pcbs.post(pcb, outcome, reply);
    reply.fill(dib, this.#dib(pcb, outcome), DIB_STATUS_OFFSET);
  }

  /**
   * PCB(n) counts in the list that the program is passed, or after SCHD among the database PCBs. Where the PSB has only
   * one of those, it does not matter whether the program counts the I/O PCB.
   */
  #pcbOf(options: OptionValues): number | undefined {
    const { passed, port } = this.pcbs;
    const databases = [...port.pcbs.keys()].filter((pcb) => port.pcbs[pcb]?.type === 'DB');
    const aib = options.area('AIB');
    const number = options.number('PCB');
    const meansFirst = number === undefined || (databases.length === 1 && (number === 1 || number === 2));
    if (!aib && meansFirst) return databases[0];
    const pcb = aib ? pcbNamedIn(this.pcbs, aib) : (this.#hasScheduled ? databases : passed)[(number ?? 0) - 1];
    return databases.find((database) => database === pcb);
  }

  #schedule(): CallReply {
    if (this.#hasScheduled) return plainReply('TC');
    this.#hasScheduled = true;
    return plainReply(STATUS_OK);
  }

  #terminate(): Answer {
    if (!this.#hasScheduled) return plainReply('TG');
    this.#hasScheduled = false;
    return this.#syncCall('SYNC');
  }

  #checkpoint({ options }: Execution): Answer {
    const saved = savedAreasOf(options).map(({ bytes }) => bytes);
    return this.#syncCall('CHKP', options.bytes('ID', NAME_BYTES), saved);
  }

  async #restart({ options, reply }: Execution): Promise<CallReply> {
    const outcome = await this.#syncCall('XRST', options.bytes('ID', NAME_BYTES));
    if (outcome.data) reply.fill(options.area('ID'), outcome.data);
    const areas = savedAreasOf(options);
    for (const [i, bytes] of outcome.areas?.entries() ?? []) reply.fill(areas[i], bytes);
    for (const [pcb, feedback] of outcome.others?.entries() ?? []) {
      if (feedback) this.#positions.set(pcb, { ...feedback, data: undefined });
    }
    return outcome;
  }

  async #backOut({ func, options, reply }: Execution): Promise<CallReply> {
    const outcome = await this.#syncCall(func, undefined, tokenOf(options));
    if (outcome.data) reply.fill(options.area('AREA'), outcome.data);
    return outcome;
  }

  #init(request: string): Answer {
    return this.#call('INIT', withLlzz(Buffer.from(request)));
  }

  /** A call that loses position. */
  #syncCall(func: string, area?: Buffer, extra?: readonly Buffer[]): Answer {
    this.#segments.forget();
    return this.#call(func, area, extra);
  }

  #call(func: string, area?: Buffer, extra: readonly Buffer[] = []): Answer {
    return this.pcbs.port.call(IO_PCB, func, area, extra);
  }

  /** From DIBSTAT to DIBDBORG. */
  #dib(pcb: number, { status, segment, level, key }: CallReply): Buffer {
    const { port } = this.pcbs;
    const names = [port.pcbs[pcb]?.resource ?? '', port.detailsOf(pcb).organisation];
    return Buffer.concat([
      Buffer.from(`${status}${segment.padEnd(NAME_BYTES)}\0\0${zeroPadded(level, 2)}`, 'latin1'),
      Buffer.of(key.length >> 8, key.length),
      Buffer.from(names.map((name) => name.padEnd(NAME_BYTES)).join(''), 'latin1'),
    ]);
  }
}

/** As the arguments after a call's I/O area: the token, or none. */
function tokenOf(options: OptionValues): Buffer[] {
  const token = options.bytes('TOKEN', TOKEN_BYTES);
  return token ? [token] : [];
}

function savedAreasOf(options: OptionValues): Argument[] {
  return SAVED_AREA_NUMBERS.flatMap((n) => options.area(`AREA${n}`, `LENGTH${n}`) ?? []);
}
