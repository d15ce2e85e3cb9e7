// A program's sync points, whose participants are its databases, FLD calls, messages and symbolic checkpoints.
import { crc32 } from 'node:zlib';
import type { FieldFailure } from '../../db/dli/index.ts';
import type { LogRecord, Participant, SyncPoint } from '../../db/store/index.ts';
import { programEndRecord, type RestartPoint, restartPointRecord } from '../../dc/tm/index.ts';
import { Abend } from '../port/index.ts';
import { MessageWork } from './message-work.ts';
import type { Scheduling } from './scheduling.ts';

/** IMS has no limit, so there a verify that can never hold is an endless loop. */
const MAX_FAILED_VERIFIES = 1000;
const MAX_CHECKSUMS = 10_000;
const FIELD_FAILURES: Readonly<Record<FieldFailure, string>> = {
  FV: 'A verify of FLD failed at the sync point',
  FA: 'A change of FLD could not be made at the sync point',
};

/**
 * Undefined for a commit. Otherwise a FLD call failed and all was backed out. A program that has messages is then given
 * them `again`, and any other is given the status.
 */
export type CommitOutcome = FieldFailure | 'again' | undefined;

/** What a commit does to the point from which XRST restarts the program: a new one, or none after its normal `end`. */
type RestartChange = RestartPoint | 'end' | undefined;

/** What a program has done that no backout undoes: printed lines, express messages and LOG calls. */
interface LastingEffects {
  count: number;
  /** Of the first few thousand. */
  readonly checksums: number[];
}

/** What a SETS call marks. */
export interface BackoutPoint {
  readonly token: string;
  readonly data: Buffer;
  rollBack(): void;
}

/** For a sync point that has no status code to give. */
export function abendIfFailed(outcome: CommitOutcome): void {
  if (outcome && outcome !== 'again') throw new Abend('U0819', FIELD_FAILURES[outcome]);
}

class FieldCallFailed extends Error {
  constructor(readonly status: FieldFailure) {
    super(FIELD_FAILURES[status]);
  }
}

/**
 * Commits and backs out a program's work. One append to the log holds its database changes, the removal of its input,
 * its output and its SPA. The program carries on at once, and its output reaches a terminal when that is on disk.
 */
export class ProgramSyncPoint {
  readonly backoutPoints: BackoutPoint[] = [];
  /** Whether it has committed any work, and not just passed a sync point. */
  hasCommitted = false;
  readonly #syncPoint: SyncPoint;
  #restartChange: RestartChange;
  /** The lasting effects since the last commit, and those that an earlier try at the same work had got through. */
  #effects: LastingEffects | undefined;
  #earlierEffects: LastingEffects | undefined;

  constructor(private readonly scheduling: Scheduling) {
    const { control, unit } = scheduling;
    const participants = [fieldCallsOf(scheduling), new MessageWork(scheduling), this.#restartPoints()];
    this.#syncPoint = control.store.syncPointOf(unit, participants);
  }

  /** Pending while an outside participant decides. */
  get decision(): Promise<void> | undefined {
    return this.#syncPoint.decision;
  }

  /** `records` are logged with the commit. It returns a promise only if it has to wait. */
  commit(records: readonly LogRecord[] = [], restartChange?: RestartChange): Promise<CommitOutcome> | undefined {
    const { unit, input, output, port } = this.scheduling;
    const pending = input.uncommitted.length + output.drafts.length + (port?.psb.fields.count ?? 0);
    const hasWork = unit.hasChanges || pending > 0;
    this.#restartChange = restartChange;
    const waiting = this.#syncPoint.commit(records);
    if (!waiting) return this.#committed(hasWork);
    const committed = (): undefined => this.#committed(hasWork);
    return waiting.then(committed, (error: unknown) => this.#refused(error));
  }

  /** Undoes the database changes and drops the unsent output. What becomes of the input is the caller's choice. */
  backOut(): void {
    const { control, identity } = this.scheduling;
    this.#syncPoint.backOut();
    this.#beginUnit();
    if (control.events.isWanted('backout')) control.events.emit({ kind: 'backout', ...identity });
  }

  /** Backs out for a fresh start of the program on the same input, which is not to repeat what cannot be undone. */
  backOutToRunAgain(): void {
    this.backOut();
    this.scheduling.input.rewind();
    this.#earlierEffects = this.#effects;
    this.#effects = undefined;
  }

  /** Notes a lasting effect. Returns false if the program is being run again, and had the same one the first time. */
  isNew(content: string | Buffer): boolean {
    const { job, input } = this.scheduling;
    if (job.transaction && !input.current) return true;
    this.#effects ??= { count: 0, checksums: [] };
    const [index, earlier] = [this.#effects.count++, this.#earlierEffects];
    if (index < MAX_CHECKSUMS) this.#effects.checksums.push(crc32(content));
    return !earlier || index >= earlier.count || earlier.checksums[index] !== this.#effects.checksums[index];
  }

  /** The function that it returns undoes the work since, for ROLS. */
  savepoint(): () => void {
    const rollBack = this.#syncPoint.savepoint();
    return () => {
      rollBack();
      this.#losePositions();
    };
  }

  #committed(hadWork: boolean): undefined {
    this.#beginUnit();
    if (!hadWork) return;
    this.hasCommitted = true;
    this.#effects = undefined;
    this.#earlierEffects = undefined;
  }

  #refused(error: unknown): CommitOutcome {
    if (!(error instanceof FieldCallFailed)) throw error;
    const { input } = this.scheduling;
    const [message] = input.uncommitted;
    if (message) {
      message.failedVerifies = (message.failedVerifies ?? 0) + 1;
      if (error.status === 'FA' || message.failedVerifies >= MAX_FAILED_VERIFIES) abendIfFailed(error.status);
    }
    this.backOut();
    input.rewind();
    return message ? 'again' : error.status;
  }

  /** After a commit or a backout, no position, backout point or claim on a database is left. */
  #beginUnit(): void {
    this.#losePositions();
    this.backoutPoints.length = 0;
    this.scheduling.work.release();
  }

  #losePositions(): void {
    for (const pcb of this.scheduling.port?.psb.pcbs ?? []) pcb?.losePosition();
  }

  /** A symbolic checkpoint is logged with its commit, and so is the end of the program that took it. */
  #restartPoints(): Participant {
    const { control, job } = this.scheduling;
    const { restartPoints, store } = control;
    const { name } = job.program;
    return {
      prepare: (records) => {
        const change = this.#restartChange;
        if (change === 'end' && restartPoints.has(name)) records.push(programEndRecord(name));
        if (!change || change === 'end') return;
        this.#restartChange = { ...change, logPosition: store.log.end };
        records.push(restartPointRecord(this.#restartChange));
      },
      commit: () => {
        const change = this.#restartChange;
        if (change === 'end') restartPoints.delete(name);
        else if (change) restartPoints.set(name, change);
      },
      backOut: () => {},
      savepoint: () => () => {},
    };
  }
}

/** FLD calls wait for the sync point. To prepare them is to repeat their verifies and make their changes. */
function fieldCallsOf(scheduling: Scheduling): Participant {
  const dropTo = (count: number): void => scheduling.port?.psb.fields.dropTo(count);
  return {
    prepare() {
      const fields = scheduling.port?.psb.fields;
      if (!fields?.count) return undefined;
      return fields.apply().then((failure) => {
        scheduling.throwIfEnded();
        if (failure) throw new FieldCallFailed(failure);
      });
    },
    commit: () => dropTo(0),
    backOut: () => dropTo(0),
    savepoint() {
      const count = scheduling.port?.psb.fields.count ?? 0;
      return () => dropTo(count);
    },
  };
}
