import { STATUS_OK } from '../../db/dli/index.ts';
import type { Field } from './fields.ts';
import type { Area } from './layout.ts';
import { Pcb } from './pcb.ts';
import type { Fsas, Ssa } from './ssa.ts';

const GET_STATUSES = ['GA', 'GK', 'GE', 'GB'];
const INSERT_REFUSALS = ['II', 'GE', 'LB'];
/** Success, a verify that failed, and an overflow. Any other is the program's own mistake. */
const EXPECTED_FSA_STATUSES = [' ', 'D', 'G'];

/** SSAs from the top of the hierarchy down. The last names the segment wanted. */
type Path<Value> = readonly [...(readonly Ssa<unknown>[]), Ssa<Value>] | readonly [];

/**
 * A database PCB. A get gives the segment of its last SSA, or with no SSA the bytes; it gives undefined for the
 * statuses GE and GB. A status that a program does not usually expect throws a `StatusError`.
 */
export class DatabasePcb extends Pcb {
  /** The level of the segment last reached: 1 for the root, 0 for none. */
  get level(): number {
    return this.last.level;
  }

  /** The name of the segment last reached. */
  get segment(): string {
    return this.last.segment;
  }

  /** Get unique: the first segment of the database that satisfies the SSAs. */
  gu<Value = Buffer>(...ssas: Path<Value>): Promise<Value | undefined> {
    return this.#get('GU', ssas);
  }

  /** Get next: the next such segment after the current position. */
  gn<Value = Buffer>(...ssas: Path<Value>): Promise<Value | undefined> {
    return this.#get('GN', ssas);
  }

  /** Get next within parent: as `gn`, but only below the segment of the last `gu` or `gn`. */
  gnp<Value = Buffer>(...ssas: Path<Value>): Promise<Value | undefined> {
    return this.#get('GNP', ssas);
  }

  /** As `gu`, and holds the segment for `repl` or `dlet`. */
  ghu<Value = Buffer>(...ssas: Path<Value>): Promise<Value | undefined> {
    return this.#get('GHU', ssas);
  }

  ghn<Value = Buffer>(...ssas: Path<Value>): Promise<Value | undefined> {
    return this.#get('GHN', ssas);
  }

  ghnp<Value = Buffer>(...ssas: Path<Value>): Promise<Value | undefined> {
    return this.#get('GHNP', ssas);
  }

  /** Inserts a segment. False if its key exists (status II, or LB in a load) or its parent does not (GE). */
  async isrt(ioArea: Area, ...ssas: readonly Ssa<unknown>[]): Promise<boolean> {
    return this.accept('ISRT', await this.send('ISRT', ioArea, ssas), INSERT_REFUSALS).status === STATUS_OK;
  }

  /** Replaces the segment that the call before this one held. */
  async repl(ioArea: Area, ...ssas: readonly Ssa<unknown>[]): Promise<void> {
    this.accept('REPL', await this.send('REPL', ioArea, ssas));
  }

  /** Deletes the segment that the call before this one held, and all its dependents. */
  async dlet(...ssas: readonly Ssa<unknown>[]): Promise<void> {
    this.accept('DLET', await this.send('DLET', this.last.data ?? Buffer.alloc(0), ssas));
  }

  /**
   * Verifies and changes fields of a DEDB or MSDB segment. It takes no lock: the verifies are repeated and the changes
   * made at the sync point. False if a verify fails or a field would overflow (status FE), or there is no segment (GE).
   */
  async fld(fsas: Fsas, ...ssas: readonly Ssa<unknown>[]): Promise<boolean> {
    const reply = await this.send('FLD', fsas, ssas);
    const statuses = reply.data ? fsas.statusesIn(reply.data, this.codePage) : [];
    const areExpected = statuses.every((status) => EXPECTED_FSA_STATUSES.includes(status));
    return this.accept('FLD', reply, areExpected ? ['FE', 'GE'] : []).status === STATUS_OK;
  }

  /** The scan utility, for a BMP: a DEDB's sequential dependents, oldest first. With `root`, those of one record. */
  async scanSdeps<Value>(layout: Field<Value, never>, ...root: [Ssa<unknown>] | []): Promise<Value[]> {
    const { areas = [] } = this.accept('SDEPSCAN', await this.send('SDEPSCAN', undefined, root), ['GE']);
    return areas.map((area) => layout.readAt(area, 0, this.codePage, 'The sequential dependent'));
  }

  /** The delete utility, for a BMP: deletes what `scanSdeps` would give. The root needs PROCOPT D. */
  async deleteSdeps(...root: [Ssa<unknown>] | []): Promise<void> {
    this.accept('SDEPDEL', await this.send('SDEPDEL', undefined, root), ['GE']);
  }

  /** Reads the I/O area of the last get from its start: after a get with no SSA, or a path call. */
  read<Value>(layout: Field<Value, never>): Value {
    return layout.readAt(this.last.data ?? Buffer.alloc(0), 0, this.codePage, 'The I/O area');
  }

  /** Reads the key feedback area: the keys from the root down to the segment last reached. */
  readKey<Value>(layout: Field<Value, never>): Value {
    return layout.readAt(this.last.key, 0, this.codePage, 'The key feedback');
  }

  async #get<Value>(func: string, ssas: Path<Value>): Promise<Value | undefined> {
    const { status, data, segment } = this.accept(func, await this.send(func, undefined, ssas), GET_STATUSES);
    if (!data || status === 'GE' || status === 'GB') return undefined;
    const wanted = ssas.at(-1) as Ssa<Value> | undefined;
    return wanted ? wanted.target.readAt(data, pathLengthAbove(ssas), this.codePage, segment) : (data as Value);
  }
}

/** The bytes that a path call puts before the last segment. */
function pathLengthAbove(ssas: readonly Ssa<unknown>[]): number {
  return ssas.slice(0, -1).reduce((sum, ssa) => sum + (ssa.commandCodes.includes('D') ? ssa.target.length : 0), 0);
}
