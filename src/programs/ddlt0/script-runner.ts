import type { CodePage } from '../../base/codec/code-page.ts';
import type { Psb } from '../../base/gen/psb/definition.ts';
import { MAX_SCRIPT_COMMENTS } from '../../base/limits/limits.ts';
import { withoutPadding } from '../../db/fields/field-value.ts';
import { type ProgressOptions, reportProgress } from '../../operations/databases/progress.ts';
import { choosePcb, firstPcb, IO_PCB } from './choose-pcb.ts';
import { dataDifferences, pcbDifferences } from './compare.ts';
import type { CallEvent, ScriptEvent, ScriptOutcome } from './events.ts';
import { areaOf } from './io-area.ts';
import type { Punch } from './punch.ts';
import { type Call, type PcbCompare, PRINT_ALL, type Statement, type Status } from './script.ts';
import { ScriptAbend, type ScriptRegion } from './script-region.ts';

export interface RunnerParts extends ProgressOptions {
  readonly psb: Psb;
  readonly codePage: CodePage;
  readonly region: ScriptRegion;
  /** Without it, CTL cards have no effect. */
  readonly punch?: Punch | undefined;
  readonly onEvent: (event: ScriptEvent) => Promise<void> | void;
}

const STEPS_PER_TURN = 1000;
/** Without DATA cards, these take the I/O area as the last call left it. */
const UPDATES = ['ISRT', 'REPL', 'DLET'];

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

  /** Throws a ScriptAbend for ROLL and the like. */
  async run(statements: readonly Statement[]): Promise<void> {
    for (const statement of statements) {
      if (this.#outcome.cutShort) return;
      await this.#execute(statement);
      await this.#step();
    }
  }

  async #execute(statement: Statement): Promise<void> {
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
    if (++this.#steps % STEPS_PER_TURN === 0) await reportProgress(this.parts, { activity: 'The script', segments: 0 });
  }

  async #setStatus({ print, pcb }: Status): Promise<void> {
    const { psb, onEvent } = this.parts;
    this.#print = print;
    this.#pcb = choosePcb(psb, pcb, this.#pcb);
    if (pcb) await onEvent({ kind: 'pcbs', pcbs: pcb.by === 'list' ? [IO_PCB, ...psb.pcbs.keys()] : [this.#pcb] });
  }

  async #repeat(call: Call): Promise<void> {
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

  #reasonToEnd({ pcbCompare, pcbDifferences, dataDifferences }: CallEvent): string | undefined {
    if (pcbCompare?.endsRun && pcbDifferences.length > 0) return 'an unequal compare with option 8';
    const isUnequal = pcbDifferences.length + dataDifferences.length > 0;
    const isAtLimit = this.#abortAfter > 0 && this.#outcome.unequal >= this.#abortAfter;
    return isUnequal && isAtLimit ? `the option ABORT=${this.#abortAfter}` : undefined;
  }

  async #callOnce(call: Call, repetition: number, pcbCompare: PcbCompare | undefined): Promise<CallEvent> {
    const { codePage, region } = this.parts;
    const { func, data, dataCompare } = call;
    const given = data.length > 0 ? areaOf(data, codePage) : undefined;
    const input = given ?? (UPDATES.includes(func) ? this.#area : undefined);
    const { result, isDatabaseCall } = await region.call(this.#pcb, call, input);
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
}
