import type { Work } from '../../store/index.ts';
import { failWith, StatusError } from '../status-codes.ts';
import { type Access, LockWait } from '../storage/access.ts';
import type { Segment } from '../storage/layout.ts';
import { concatenatedKey, reread } from '../storage/read.ts';
import { replaceSegment } from '../storage/write.ts';
import { applyFsa, FSA, type Fsa, isChange } from './field-call.ts';

/** A FLD call that has succeeded. */
export interface FieldCall {
  readonly access: Access;
  readonly segment: Segment;
  readonly fsas: readonly Fsa[];
}

/** FV: a verify no longer holds, or its segment has gone. FA: a change cannot be made. */
export type FieldFailure = 'FV' | 'FA';

/** The FLD calls of one PSB, which wait for the sync point. */
export class DeferredFields {
  readonly #calls: FieldCall[] = [];

  constructor(private readonly work: Work) {}

  get count(): number {
    return this.#calls.length;
  }

  add(call: FieldCall): void {
    this.#calls.push(call);
  }

  /** Forgets all but the first `count`. */
  dropTo(count: number): void {
    this.#calls.length = count;
  }

  /**
   * Locks the records, then repeats the verifies and makes the changes, in the order of the calls. After a failure the
   * caller must back out. It rejects with what `Work` throws.
   */
  async apply(): Promise<FieldFailure | undefined> {
    for (;;) {
      const savepoint = this.work.savepoint();
      try {
        this.#lockAll();
        for (const call of this.#calls) applyCall(call);
        return undefined;
      } catch (thrown) {
        if (thrown instanceof StatusError) return thrown.status === 'FV' ? 'FV' : 'FA';
        if (!(thrown instanceof LockWait)) throw thrown;
        this.work.rollBackTo(savepoint);
        await thrown.granted;
      }
    }
  }

  /** Every program locks in the same order, and never has to upgrade a lock, so FLD calls alone never deadlock. */
  #lockAll(): void {
    const named = this.#calls.map(({ access, segment }) => {
      return { access, segment, name: `${segment.type.database.name} ${concatenatedKey(segment).toString('hex')}` };
    });
    const mode = this.#calls.some(({ fsas }) => fsas.some(isChange)) ? 'exclusive' : 'shared';
    named.sort((one, other) => Number(one.name > other.name) - Number(one.name < other.name));
    for (const { access, segment } of named) access.lockRecord(segment, mode);
  }
}

function applyCall({ access, segment, fsas }: FieldCall): void {
  const now = reread(access, segment) ?? failWith('FV');
  const data = Buffer.from(now.data);
  for (const fsa of fsas) {
    const status = applyFsa(fsa, data);
    if (status !== FSA.ok) failWith(status === FSA.verifyFailed ? 'FV' : 'FA');
  }
  replaceSegment(access, now, data);
}
