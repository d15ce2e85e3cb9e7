import type { LockMode, LockName, Table, Work } from '../../db/store/table.ts';
import type { Scheduling } from './scheduling.ts';

/** A call needed a database that the operator, or a fault, has taken out of service. */
export class DatabaseUnavailable extends Error {
  constructor(
    readonly database: string,
    readonly purpose: 'read' | 'update',
    readonly obstacle: string,
  ) {
    super(`database ${database} ${obstacle}`);
  }
}

/**
 * A program's unit of work, under the operator's control. Work that has begun on a database may finish after the
 * database is stopped, which is what /DBRECOVERY waits for.
 */
export class GuardedWork implements Work {
  readonly #inUse = new Map<string, 'read' | 'update'>();
  readonly #areas = new Set<string>();

  constructor(private readonly scheduling: Scheduling) {}

  /** How it has used a database since the last sync point, if at all. */
  useOf(database: string): 'read' | 'update' | undefined {
    return this.#inUse.get(database);
  }

  usesArea(area: string): boolean {
    return this.#areas.has(area);
  }

  /** False if a DEDB's area was stopped before this work began on it. */
  enterArea(area: string): boolean {
    if (this.scheduling.control.resources.areas.get(area)?.has('STOPPED')) return this.#areas.has(area);
    this.#areas.add(area);
    return true;
  }

  /** Call it at each sync point and backout. */
  release(): void {
    if (this.#inUse.size + this.#areas.size === 0) return;
    this.#inUse.clear();
    this.#areas.clear();
    this.scheduling.scheduler.databases.recheck();
  }

  table(database: string, purpose: 'read' | 'update'): Table {
    const use = this.#inUse.get(database);
    if (use !== purpose && use !== 'update') {
      const obstacle = this.scheduling.scheduler.databases.obstacle(database, purpose, use !== undefined);
      if (obstacle) throw new DatabaseUnavailable(database, purpose, obstacle);
      this.#inUse.set(database, purpose);
    }
    return this.scheduling.unit.table(database, purpose);
  }

  lock(name: LockName, mode: LockMode): Promise<void> | undefined {
    const scheduling = this.scheduling;
    const granted = scheduling.unit.lock(name, mode);
    const { events } = scheduling.control;
    if (!granted) {
      if (events.isWanted('lock')) events.emit({ kind: 'lock', name, mode, ...scheduling.identity });
      return undefined;
    }
    const blockers = scheduling.unit.waitingFor()?.blockers ?? [];
    events.emit({ kind: 'lock-wait', name, mode, blockers, ...scheduling.identity });
    return scheduling.waitFor({ for: 'lock', lock: name }, granted);
  }

  savepoint(): number {
    return this.scheduling.unit.savepoint();
  }

  rollBackTo(savepoint: number): void {
    this.scheduling.unit.rollBackTo(savepoint);
  }
}
