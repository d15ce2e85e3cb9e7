// The one sync point: everything that a program has changed commits together, or is backed out together.

import { UserError } from '../../base/errors/index.ts';
import { ByteReader, ByteWriter } from './bytes.ts';
import type { DecodedContent, LogRecord, SyncRecord, UnitIdentity } from './log/records.ts';
import { LOG_CODE, readContent, writeContent } from './log/records.ts';
import type { UnitOfWork } from './unit-of-work.ts';

/** Something that holds part of a unit of work: databases, message queues, FLD calls, or a store outside the log. */
export interface Participant {
  /**
   * Gets ready to commit, and adds to `records` what must be logged with the commit. It throws or rejects to refuse.
   * It may do nothing that `backOut` cannot undo.
   */
  prepare(records: LogRecord[]): Promise<void> | undefined;
  /** The unit commits, with these records, and with database changes if it `hadChanges`. This must not fail. */
  commit(records: readonly LogRecord[], hadChanges: boolean): void;
  backOut(): void;
  /** Marks the work so far. The function that it returns undoes all that came after, and can be called again. */
  savepoint(): () => void;
}

/** A participant that keeps its work outside the log. Its own commit decides the outcome of the whole unit. */
export interface OutsideParticipant extends Participant {
  /** It is logged, so that restart knows whom to ask. */
  readonly name: string;
  /**
   * Commits its work together with the unit's id, and resolves with whether it did. If it rejects, the outcome is
   * unknown: the system stops, and restart asks.
   */
  decide(unit: number): Promise<boolean>;
}

/** For each outside participant, by its name: whether it committed a unit that was in doubt when the system ended. */
export type OutcomeFinders = Readonly<Record<string, (unit: number) => Promise<boolean>>>;

/** The outside participant did not commit. */
export class CommitRefusedError extends Error {}

/** What a sync point needs of the store while a unit is in doubt. */
export interface InDoubtLog {
  /** The prepare record of each unit in doubt, by the unit's id. Every checkpoint repeats them. */
  readonly units: Map<number, LogRecord>;
  append(records: readonly LogRecord[]): void;
  flush(): Promise<void>;
  /** Stops the store. */
  fail(what: string, cause: unknown): Error;
}

/** Commits or backs out one program's units of work, one after another, across all their participants. */
export class SyncPoint {
  readonly #unit: UnitOfWork;
  readonly #log: InDoubtLog;
  /** In the order in which they prepare. They commit in reverse, so that the databases write the log frame first. */
  readonly #participants: Participant[];
  #outside: OutsideParticipant | undefined;
  #decision: Promise<void> | undefined;

  constructor(unit: UnitOfWork, log: InDoubtLog, participants: readonly Participant[]) {
    this.#unit = unit;
    this.#log = log;
    this.#participants = [...participants, databasesOf(unit)];
  }

  /** Pending while the unit is in doubt. Until it settles, the unit must not be backed out. */
  get decision(): Promise<void> | undefined {
    return this.#decision;
  }

  /** Adds the outside participant of this and all later units. */
  join(participant: OutsideParticipant): void {
    if (this.#outside) throw new Error(`${this.#outside.name} decides these units, so ${participant.name} cannot.`);
    this.#outside = participant;
    this.#participants.unshift(participant);
  }

  /**
   * Prepares every participant, and commits with one frame of the log, which also holds `records`. It returns a promise
   * only if it has to wait. The commit is durable after the store's next flush. After a refusal, call `backOut`.
   */
  commit(records: readonly LogRecord[] = []): Promise<void> | undefined {
    return this.#commitFrom(0, [...records]);
  }

  backOut(): void {
    for (const participant of this.#participants.toReversed()) participant.backOut();
  }

  /** The function that it returns undoes all work since. It is valid until the next commit or backout. */
  savepoint(): () => void {
    const rollBacks = this.#participants.map((participant) => participant.savepoint());
    return () => {
      for (const rollBack of rollBacks) rollBack();
    };
  }

  /** The participants before `first` are prepared already. */
  #commitFrom(first: number, records: LogRecord[]): Promise<void> | undefined {
    for (let index = first; index < this.#participants.length; index++) {
      const waiting = this.#participants[index]?.prepare(records);
      if (waiting) return waiting.then(() => this.#commitFrom(index + 1, records));
    }
    if (!this.#outside) return void this.#commitAll(records);
    this.#decision = this.#leaveTo(this.#outside, records).finally(() => {
      this.#decision = undefined;
    });
    return this.#decision;
  }

  #commitAll(records: readonly LogRecord[]): void {
    const { hasChanges } = this.#unit;
    for (const participant of this.#participants.toReversed()) participant.commit(records, hasChanges);
  }

  /** The whole unit is on disk before the outside participant commits, so that restart can follow its decision. */
  async #leaveTo(outside: OutsideParticipant, records: readonly LogRecord[]): Promise<void> {
    const { id } = this.#unit;
    const prepared = prepareRecord(outside.name, this.#unit, records);
    this.#unit.logAhead([prepared]);
    this.#log.units.set(id, prepared);
    await this.#log.flush();
    const hasCommitted = await outside.decide(id).catch((cause: unknown) => {
      throw this.#log.fail(`the outcome of a commit in ${outside.name}`, cause);
    });
    this.#log.units.delete(id);
    if (hasCommitted) return this.#commitAll([...records, resolvedRecord(id)]);
    this.#log.append([resolvedRecord(id)]);
    throw new CommitRefusedError(`${outside.name} did not commit`);
  }
}

/** Database changes are made in place and under locks as the program goes, so they are always ready to commit. */
function databasesOf(unit: UnitOfWork): Participant {
  return {
    prepare: () => undefined,
    commit: (records) => unit.commit(records),
    backOut: () => unit.backOut(),
    savepoint() {
      const mark = unit.savepoint();
      return () => unit.rollBackTo(mark);
    },
  };
}

/**
 * Finishes the units that were in doubt when the system ended, each as its outside participant decided. Throws a
 * `UserError` if one of those cannot be asked.
 */
export async function resolveInDoubt(
  store: { begin(identity: UnitIdentity): UnitOfWork; append(records: readonly LogRecord[]): void },
  restartRecords: readonly LogRecord[],
  finders: OutcomeFinders,
): Promise<void> {
  for (const { participant, changes, records, sync } of unitsInDoubt(restartRecords)) {
    const findOutcome = finders[participant];
    if (!findOutcome) {
      throw new UserError(
        `Only ${participant} knows whether the last work of ${sync.program} committed. Start with it.`,
      );
    }
    if (!(await findOutcome(sync.unit))) {
      store.append([resolvedRecord(sync.unit)]);
      continue;
    }
    const unit = store.begin(sync);
    for (const { database, key, after } of changes) {
      if (after) unit.table(database).put(key, after);
      else unit.table(database).remove(key);
    }
    unit.commit([...records, resolvedRecord(sync.unit)]);
    unit.end();
  }
}

interface PreparedUnit extends DecodedContent {
  readonly participant: string;
  readonly sync: SyncRecord;
}

function unitsInDoubt(records: readonly LogRecord[]): PreparedUnit[] {
  const units = new Map<number, PreparedUnit>();
  for (const { code, body } of records) {
    if (code === LOG_CODE.unitResolved) units.delete(Number(body.toString()));
    if (code !== LOG_CODE.unitPrepared) continue;
    const input = new ByteReader(body);
    const participant = input.text();
    const { sync, ...content } = readContent(input.bytes());
    if (sync) units.set(sync.unit, { ...content, sync, participant });
  }
  return [...units.values()];
}

/** The participant's name, and then the frame that a commit would write. */
function prepareRecord(participant: string, unit: UnitOfWork, records: readonly LogRecord[]): LogRecord {
  const frame = new ByteWriter();
  writeContent(frame, { changes: unit.changes, records, sync: { unit: unit.id, ...unit.identity } });
  return { code: LOG_CODE.unitPrepared, body: new ByteWriter().text(participant).bytes(frame.view()).view() };
}

const resolvedRecord = (unit: number): LogRecord => ({ code: LOG_CODE.unitResolved, body: Buffer.from(String(unit)) });
