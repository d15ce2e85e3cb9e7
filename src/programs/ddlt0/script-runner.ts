// Runs a script: builds each call's I/O area from its DATA cards, and compares the result with its E cards.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { type CodePage, LLZZ_LENGTH, withLlzz } from '../../base/codec/index.ts';
import type { Psb } from '../../base/gen/index.ts';
import { MAX_SCRIPT_COMMENTS } from '../../base/limits/index.ts';
import { words } from '../../base/text/index.ts';
import { type Feedback, LL_BYTES, padded, STATUS_OK } from '../../db/dli/index.ts';
import { withoutPadding } from '../../db/fields/index.ts';
import type { CallPort, PcbDescription } from '../port/index.ts';
import type {
  CallStatement,
  DataPart,
  PcbCompare,
  ScriptCallEvent,
  ScriptEvent,
  ScriptStatement,
  StatusStatement,
} from './script.ts';
import { choosePcb, firstPcb, IO_PCB, PRINT_ALL } from './script.ts';
import type { Punch } from './write-script.ts';

export interface RunnerParts {
  readonly psb: Psb;
  readonly port: CallPort;
  /** Aborts when IMS has ended the script. */
  readonly signal: AbortSignal;
  /** Without it, CTL cards have no effect. */
  readonly punch?: Punch | undefined;
  readonly onEvent: (event: ScriptEvent) => Promise<void> | void;
}

const STEPS_PER_TURN = 1000;
/** Without DATA cards, these take the I/O area as the last call left it. */
const UPDATES = ['ISRT', 'REPL', 'DLET'];

/** These go to the I/O PCB, whichever PCB the script has chosen. */
const IO_PCB_CALLS = words('CHKP XRST SYNC ROLB ROLL SETS SETU ROLS INIT LOG CMD GCMD ICMD RCMD DEQ');
/** These go to it unless the script has chosen an alternate PCB. */
const MESSAGE_CALLS = ['CHNG', 'PURG'];
const CHECKPOINT_ID_BYTES = 8;
const OK_STATUSES = [STATUS_OK, 'GA', 'GC', 'GK'];

const PATTERN_BYTES = 50;
/** The size of the I/O area, which option P fills. */
const AREA_BYTES = 32_767;

/** An ABEND card ends the run, and its work since the last checkpoint is backed out. */
export class ScriptAbend extends Error {}

/** Makes a script's calls and compares their results. */
export class ScriptRunner {
  readonly outcome = { calls: 0, compares: 0, unequal: 0, cutShort: undefined as string | undefined };
  #pcb: number;
  #print = PRINT_ALL;
  #held: PcbCompare | undefined;
  #comments: string[] = [];
  #area: Buffer = Buffer.alloc(0);
  #steps = 0;
  #abortAfter = 0;

  constructor(private readonly parts: RunnerParts) {
    this.#pcb = firstPcb(parts.psb);
  }

  /** Throws a `ScriptAbend` at an ABEND card. */
  async run(statements: readonly ScriptStatement[]): Promise<void> {
    for (const statement of statements) {
      if (this.outcome.cutShort) return;
      await this.#execute(statement);
      await this.#step();
    }
  }

  async #execute(statement: ScriptStatement): Promise<void> {
    this.parts.punch?.statement(statement);
    switch (statement.kind) {
      case 'call':
        return this.#repeat(statement);
      case 'status':
        return this.#setStatus(statement);
      case 'stack':
        for (let pass = 0; pass < statement.repeat; pass++) await this.run(statement.statements);
        return;
      case 'hold':
        this.#held = statement.compare;
        return;
      case 'abort option':
        this.#abortAfter = statement.after;
        return;
      case 'call comment':
        if (this.#comments.length < MAX_SCRIPT_COMMENTS) this.#comments.push(statement.text);
        return;
      case 'abend':
        throw new ScriptAbend('an ABEND card');
      case 'punch':
        return;
      default:
        return this.parts.onEvent(statement);
    }
  }

  async #step(): Promise<void> {
    if (++this.#steps % STEPS_PER_TURN !== 0) return;
    await nextTurn();
    this.parts.signal.throwIfAborted();
  }

  async #setStatus({ print, pcb }: StatusStatement): Promise<void> {
    const { psb, onEvent } = this.parts;
    this.#print = print;
    this.#pcb = choosePcb(psb, pcb, this.#pcb);
    if (pcb) await onEvent({ kind: 'pcbs', pcbs: pcb.by === 'list' ? [IO_PCB, ...psb.pcbs.keys()] : [this.#pcb] });
  }

  async #repeat(call: CallStatement): Promise<void> {
    const pcbCompare = call.pcbCompare ?? this.#held;
    this.#held = pcbCompare?.isHeld ? pcbCompare : undefined;
    for (let repetition = 1; repetition <= call.repeat; repetition++) {
      const event = await this.#callOnce(call, repetition, pcbCompare);
      await this.parts.onEvent(event);
      this.parts.punch?.call(event);
      this.outcome.cutShort = this.#reasonToEnd(event);
      if (this.outcome.cutShort || event.result.status === 'GB') break;
      await this.#step();
    }
    this.#comments = [];
  }

  #reasonToEnd({ pcbCompare, pcbDifferences, dataDifferences }: ScriptCallEvent): string | undefined {
    if (pcbCompare?.endsRun && pcbDifferences.length > 0) return 'an unequal compare with option 8';
    const isUnequal = pcbDifferences.length + dataDifferences.length > 0;
    const isAtLimit = this.#abortAfter > 0 && this.outcome.unequal >= this.#abortAfter;
    return isUnequal && isAtLimit ? `the option ABORT=${this.#abortAfter}` : undefined;
  }

  async #callOnce(call: CallStatement, repetition: number, pcbCompare?: PcbCompare): Promise<ScriptCallEvent> {
    const { port } = this.parts;
    const { codePage } = port;
    const { func, data, dataCompare } = call;
    const given = data.length > 0 ? areaOf(data, codePage) : undefined;
    const input = given ?? (UPDATES.includes(func) ? this.#area : undefined);
    const pcb = this.#pcbFor(func);
    const isDatabaseCall = func !== 'SNAP' && func !== 'STAT' && isDatabasePcb(port.pcbs[pcb]);
    const reply = await port.call(pcb, func, ...argumentsOf(call, input, codePage));
    const restored = func === 'XRST' && reply.data && Buffer.concat([reply.data, ...(reply.areas ?? [])]);
    const result = restored ? { ...reply, data: restored } : reply;
    this.#area = result.data ?? (isDatabaseCall ? input : undefined) ?? this.#area;
    const differences = {
      pcbDifferences: pcbCompare ? pcbDifferences(pcbCompare, result, codePage) : [],
      dataDifferences: dataCompare.length > 0 ? dataDifferences(dataCompare, result.data ?? input, codePage) : [],
    };
    this.outcome.compares += Number(pcbCompare !== undefined) + Number(dataCompare.length > 0);
    this.outcome.unequal += Object.values(differences).filter((found) => found.length > 0).length;
    return {
      kind: 'call',
      call,
      number: ++this.outcome.calls,
      repetition,
      result,
      isDatabaseCall,
      area: result.data ?? (input && withoutPadding(input, codePage.blank)),
      pcbCompare,
      ...differences,
      comments: this.#comments,
      print: this.#print,
    };
  }

  /** An index in the port's PCBs, which count the I/O PCB where `psb.pcbs` does not. */
  #pcbFor(func: string): number {
    const { pcbs } = this.parts.port;
    const chosen = this.#pcb + 1;
    if (IO_PCB_CALLS.includes(func) || (MESSAGE_CALLS.includes(func) && isDatabasePcb(pcbs[chosen]))) return 0;
    const needsDatabase = (func === 'SNAP' || func === 'STAT') && !isDatabasePcb(pcbs[chosen]);
    return needsDatabase ? Math.max(0, pcbs.findIndex(isDatabasePcb)) : chosen;
  }
}

const isDatabasePcb = (pcb: PcbDescription | undefined): boolean => pcb?.type === 'DB' || pcb?.type === 'GSAM';

type CallArguments = [ioArea: Buffer | undefined, extra: readonly Buffer[]];

/** A script need not give an area that the call has no use for. */
function argumentsOf(call: CallStatement, area: Buffer | undefined, codePage: CodePage): CallArguments {
  const { func, ssas, data } = call;
  if (func === 'CHKP') {
    // The first DATA card holds the id, and each later one with a length an area to save.
    const [id = codePage.encode('', CHECKPOINT_ID_BYTES), ...areas] = data.map((part) => areaOf([part], codePage));
    return [id, areas];
  }
  const needsEmptyArea = (func === 'SETS' || func === 'SETU') && ssas.length > 0;
  return [area ?? (needsEmptyArea ? withLlzz(Buffer.alloc(0)) : undefined), ssas];
}

/** The bytes that a format puts before the data. */
function prefixLength({ format }: DataPart): number {
  if (format === 'Z') return LLZZ_LENGTH;
  return format === 'V' || format === 'M' ? LL_BYTES : 0;
}

/** The I/O area that a call's DATA cards give. */
function areaOf(parts: readonly DataPart[], codePage: CodePage): Buffer {
  return Buffer.concat(parts.map((part) => segmentOf(part, codePage)));
}

function segmentOf(part: DataPart, codePage: CodePage): Buffer {
  const prefix = Buffer.alloc(prefixLength(part));
  const bytes = part.option === 'P' ? Buffer.alloc(AREA_BYTES, part.bytes.subarray(0, PATTERN_BYTES)) : part.bytes;
  const length = part.length ?? prefix.length + bytes.length;
  if (prefix.length > 0) prefix.writeUInt16BE(Math.min(length, AREA_BYTES));
  return Buffer.concat([prefix, padded(bytes, Math.max(length - prefix.length, 0), codePage)]);
}

/** The parts of the PCB that are not as expected. */
function pcbDifferences(expected: PcbCompare, actual: Feedback, codePage: CodePage): string[] {
  const { level, status, segment, keyLength, key } = expected;
  const isEqual = {
    level: level === undefined || level === actual.level,
    status: status === 'XX' || (status === 'OK' ? OK_STATUSES : [status]).includes(actual.status),
    segment: segment === undefined || segment === actual.segment,
    'key length': keyLength === undefined || keyLength === actual.key.length,
    key: !key || firstDifference(keyLength === undefined ? key : key.subarray(0, keyLength), actual.key, codePage) < 0,
  };
  return Object.entries(isEqual).flatMap(([part, equal]) => (equal ? [] : [part]));
}

/** Where the I/O area is not as expected, in words. Blanks and what lies past the end count as the same. */
function dataDifferences(parts: readonly DataPart[], area: Buffer | undefined, codePage: CodePage): string[] {
  if (!area) return ['data: the call returned none'];
  let start = 0;
  for (const part of parts) {
    const prefix = prefixLength(part);
    const stated = prefix > 0 && start + prefix <= area.length ? area.readUInt16BE(start) : undefined;
    if (part.option === 'L' && prefix > 0 && stated !== part.length) return [`length: LL is ${stated ?? 'missing'}`];
    const compared = part.length === undefined ? part.bytes.length : Math.max(part.length - prefix, 0);
    const actual = area.subarray(start + prefix, start + Math.min(prefix + compared, stated ?? area.length));
    const at = firstDifference(part.bytes.subarray(0, compared), actual, codePage);
    if (at >= 0) return [`data, from byte ${start + prefix + at + 1}`];
    start += stated ?? prefix + compared;
  }
  return [];
}

/** From 0, or -1. The shorter is padded with blanks. */
function firstDifference(expected: Buffer, actual: Buffer, codePage: CodePage): number {
  const length = Math.max(expected.length, actual.length);
  const other = padded(actual, length, codePage);
  return padded(expected, length, codePage).findIndex((byte, index) => byte !== other[index]);
}
