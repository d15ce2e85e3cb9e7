import type { CodePage } from '../../base/codec/code-page.ts';
import { LLZZ_LENGTH } from '../../base/codec/message-segment.ts';
import { MAX_BACKOUT_POINTS } from '../../base/limits/limits.ts';
import { printable } from '../../base/text/text.ts';
import type { ScheduledPsb } from '../../db/dli/plan.ts';
import { STATUS_OK } from '../../db/dli/status-codes.ts';
import type { Store, UnitOfWork } from '../../db/store/store.ts';
import { plainReply } from '../port/call-port.ts';
import type { Call } from './script.ts';
import { type CallOutcome, ScriptAbend, type ScriptRegion } from './script-region.ts';

const TOKEN_BYTES = 4;
const CHECKPOINT_ID_BYTES = 8;
const FIRST_USER_LOG_CODE = 0xa0;
const INIT_REQUESTS = ['DBQUERY', 'STATUS GROUPA', 'STATUS GROUPB'];
/** There is nothing to dump, no buffer pool to report on and, as in any batch region, no message queue. */
const FIXED_STATUSES: ReadonlyMap<string, string> = new Map([
  ['SNAP', STATUS_OK],
  ['STAT', 'GE'],
  ...['CHNG', 'PURG', 'CMD', 'GCMD'].map((func) => [func, 'AL'] as const),
]);

/** A DL/I batch region: the databases and the log, with no transaction manager. */
export class BatchRegion implements ScriptRegion {
  #points: { token: string; savepoint: number; fieldCalls: number }[] = [];

  constructor(
    private readonly store: Store,
    private readonly unit: UnitOfWork,
    private readonly scheduled: ScheduledPsb,
    private readonly codePage: CodePage,
  ) {}

  async call(index: number, { func, ssas }: Call, area: Buffer | undefined): Promise<CallOutcome> {
    const status = await this.#systemCall(func, ssas[0], area);
    const pcb = status === undefined ? this.scheduled.pcbs[index] : undefined;
    if (!pcb) return { result: plainReply(status ?? 'AL'), isDatabaseCall: false };
    return { result: await pcb.call(func, area, ssas), isDatabaseCall: true };
  }

  /** The status, or undefined if the function is no system call. `operand` stands where an SSA would. */
  async #systemCall(func: string, operand: Buffer | undefined, area: Buffer | undefined): Promise<string | undefined> {
    switch (func) {
      case 'CHKP':
      case 'SYNC':
        return this.#syncPoint();
      case 'ROLB':
        return this.#backOut();
      case 'ROLL':
        throw new ScriptAbend('U0778: the script issued ROLL');
      case 'SETS':
      case 'SETU':
        return this.#set(this.#textOf(operand, TOKEN_BYTES));
      case 'ROLS':
        return this.#rollBackTo(this.#textOf(operand, TOKEN_BYTES));
      case 'XRST':
        return this.#restart(this.#textOf(area, CHECKPOINT_ID_BYTES));
      case 'INIT':
        return this.#init(area);
      case 'LOG':
        return this.#log(area);
      default:
        return FIXED_STATUSES.get(func);
    }
  }

  /** The sync point at the end of the script. */
  async commit(): Promise<void> {
    const status = await this.#syncPoint();
    if (status !== STATUS_OK) throw new ScriptAbend(`U0819: the script's FLD calls gave ${status} at its end`);
  }

  async #syncPoint(): Promise<string> {
    const failure = await this.scheduled.fields.apply();
    if (failure) this.unit.backOut();
    else this.unit.commit();
    this.#beginUnit();
    await this.store.flush();
    return failure ?? STATUS_OK;
  }

  #backOut(): string {
    this.unit.backOut();
    this.#beginUnit();
    return STATUS_OK;
  }

  /** To start afresh when a restart is asked for would repeat committed work. */
  #restart(checkpoint: string): string {
    if (printable(checkpoint, '') === '') return STATUS_OK;
    throw new ScriptAbend(`U0102: XRST names checkpoint ${checkpoint}, and a script can restart only with --bmp`);
  }

  /** A script has its databases to itself, so they are always available and there is nothing to set. */
  #init(area: Buffer | undefined): string {
    if (!area) return 'AB';
    return INIT_REQUESTS.includes(this.#textOf(area.subarray(LLZZ_LENGTH))) ? STATUS_OK : 'AJ';
  }

  /** The area holds LL, ZZ, a log code and the data. */
  #log(area: Buffer | undefined): string {
    if (!area) return 'AB';
    const length = area.length > LLZZ_LENGTH ? area.readUInt16BE() : 0;
    if (length <= LLZZ_LENGTH || length > area.length) return 'AT';
    const code = area.readUInt8(LLZZ_LENGTH);
    if (code < FIRST_USER_LOG_CODE) return 'GL';
    this.store.append([{ code, body: area.subarray(LLZZ_LENGTH + 1, length) }]);
    return STATUS_OK;
  }

  #textOf(bytes: Buffer | undefined, length?: number): string {
    return bytes ? this.codePage.decode(bytes.subarray(0, length)).trim() : '';
  }

  #beginUnit(): void {
    this.#points = [];
    this.scheduled.fields.dropTo(0);
    this.#losePositions();
  }

  /** A token that is used again cancels the later points too, and no token cancels all. */
  #set(token: string): string {
    const reused = token === '' ? 0 : this.#points.findIndex((point) => point.token === token);
    if (reused >= 0) this.#points.length = reused;
    if (this.#points.length >= MAX_BACKOUT_POINTS) return 'SB';
    const fieldCalls = this.scheduled.fields.count;
    if (token !== '') this.#points.push({ token, savepoint: this.unit.savepoint(), fieldCalls });
    return STATUS_OK;
  }

  #rollBackTo(token: string): string {
    if (token === '') throw new ScriptAbend('U3303: the script issued ROLS with no token');
    const point = this.#points.find((candidate) => candidate.token === token);
    if (!point) return 'RA';
    this.unit.rollBackTo(point.savepoint);
    this.scheduled.fields.dropTo(point.fieldCalls);
    this.#points.length = this.#points.indexOf(point) + 1;
    this.#losePositions();
    return STATUS_OK;
  }

  #losePositions(): void {
    for (const pcb of this.scheduled.pcbs) pcb?.losePosition();
  }
}
