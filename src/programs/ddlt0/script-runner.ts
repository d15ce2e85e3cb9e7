import { setImmediate as nextTurn } from 'node:timers/promises';
import type { CodePage } from '../../base/codec/code-page.ts';
import { withLlzz } from '../../base/codec/message-segment.ts';
import type { Psb } from '../../base/gen/psb/definition.ts';
import { MAX_SCRIPT_COMMENTS } from '../../base/limits/limits.ts';
import { words } from '../../base/text/text.ts';
import { withoutPadding } from '../../db/fields/field-value.ts';
import type { CallPort, PcbDescription } from '../port/call-port.ts';
import { areaOf, dataDifferences, pcbDifferences } from './io-area.ts';
import type { ScriptCallEvent, ScriptEvent, ScriptOutcome } from './script.ts';
import {
  type CallStatement,
  choosePcb,
  firstPcb,
  IO_PCB,
  type PcbCompare,
  PRINT_ALL,
  type ScriptStatement,
  type StatusStatement,
} from './script.ts';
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

/** An ABEND card ends the run, and its work since the last checkpoint is backed out. */
export class ScriptAbend extends Error {}

/** Makes a script's calls and compares their results. */
export class ScriptRunner {
  #pcb: number;
  #print = PRINT_ALL;
  #held: PcbCompare | undefined;
  #comments: string[] = [];
  #area: Buffer = Buffer.alloc(0);
  #steps = 0;
  #abortAfter = 0;
  readonly #outcome = { calls: 0, compares: 0, unequal: 0, cutShort: undefined as string | undefined };

  constructor(private readonly parts: RunnerParts) {
    this.#pcb = firstPcb(parts.psb);
  }

  get outcome(): ScriptOutcome {
    return this.#outcome;
  }

  /** Throws a `ScriptAbend` at an ABEND card. */
  async run(statements: readonly ScriptStatement[]): Promise<void> {
    for (const statement of statements) {
      if (this.#outcome.cutShort) return;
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
      this.#outcome.cutShort = this.#reasonToEnd(event);
      if (this.#outcome.cutShort || event.result.status === 'GB') break;
      await this.#step();
    }
    this.#comments = [];
  }

  #reasonToEnd({ pcbCompare, pcbDifferences, dataDifferences }: ScriptCallEvent): string | undefined {
    if (pcbCompare?.endsRun && pcbDifferences.length > 0) return 'an unequal compare with option 8';
    const isUnequal = pcbDifferences.length + dataDifferences.length > 0;
    const isAtLimit = this.#abortAfter > 0 && this.#outcome.unequal >= this.#abortAfter;
    return isUnequal && isAtLimit ? `the option ABORT=${this.#abortAfter}` : undefined;
  }

  async #callOnce(
    call: CallStatement,
    repetition: number,
    pcbCompare: PcbCompare | undefined,
  ): Promise<ScriptCallEvent> {
    const { codePage } = this.parts.port;
    const { func, data, dataCompare } = call;
    const given = data.length > 0 ? areaOf(data, codePage) : undefined;
    const input = given ?? (UPDATES.includes(func) ? this.#area : undefined);
    const { result, isDatabaseCall } = await this.#send(call, input);
    this.#area = result.data ?? (isDatabaseCall ? input : undefined) ?? this.#area;
    const differences = {
      pcbDifferences: pcbCompare ? pcbDifferences(pcbCompare, result, codePage) : [],
      dataDifferences: dataCompare.length > 0 ? dataDifferences(dataCompare, result.data ?? input, codePage) : [],
    };
    this.#outcome.compares += Number(pcbCompare !== undefined) + Number(dataCompare.length > 0);
    this.#outcome.unequal += Object.values(differences).filter((found) => found.length > 0).length;
    return {
      kind: 'call',
      call,
      number: ++this.#outcome.calls,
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

  async #send(
    call: CallStatement,
    area: Buffer | undefined,
  ): Promise<Pick<ScriptCallEvent, 'result' | 'isDatabaseCall'>> {
    const { port } = this.parts;
    const pcb = this.#pcbFor(call.func);
    const isDatabaseCall = call.func !== 'SNAP' && call.func !== 'STAT' && isDatabasePcb(port.pcbs[pcb]);
    const result = await port.call(pcb, call.func, ...argumentsOf(call, area, port.codePage));
    const restored = call.func === 'XRST' && result.data && Buffer.concat([result.data, ...(result.areas ?? [])]);
    return { result: restored ? { ...result, data: restored } : result, isDatabaseCall };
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

/** The I/O area and what follows it. A script need not give an area that the call has no use for. */
function argumentsOf(
  { func, ssas, data }: CallStatement,
  area: Buffer | undefined,
  codePage: CodePage,
): [Buffer | undefined, readonly Buffer[]] {
  if (func === 'CHKP') {
    // The first DATA card holds the id, and each later one with a length an area to save.
    const [id = codePage.encode('', CHECKPOINT_ID_BYTES), ...areas] = data.map((part) => areaOf([part], codePage));
    return [id, areas];
  }
  const needsEmptyArea = (func === 'SETS' || func === 'SETU') && ssas.length > 0;
  return [area ?? (needsEmptyArea ? withLlzz(Buffer.alloc(0)) : undefined), ssas];
}
