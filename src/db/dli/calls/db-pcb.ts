import type { CodePage } from '../../../base/codec/index.ts';
import type { LockMode, Work } from '../../store/index.ts';
import type { FastPathCalls } from '../fast-path/fast-path-calls.ts';
import { type CallResult, type DatabasePcb, NO_FEEDBACK } from '../pcb.ts';
import { STATUS_OK, type Status, StatusError } from '../status-codes.ts';
import { Access, LockWait } from '../storage/access.ts';
import { type Intent, isLoading } from '../view/permissions.ts';
import { keyFeedback, type Occurrence, type View, type ViewNode } from '../view/view.ts';
import { remove, replace } from './change.ts';
import { getNext, getNextInParent, getUnique } from './get.ts';
import { insert } from './insert.ts';
import { BranchPositions, type CallFunction, type Outcome, type PcbState, type Position, START } from './pcb-state.ts';
import { CODE, isLockClass, POINTING, parseSsas, type Ssa } from './ssa.ts';

const FUNCTIONS: ReadonlyMap<string, CallFunction> = new Map<string, CallFunction>([
  ['GU', { kind: 'get', run: getUnique }],
  ['GN', { kind: 'get', run: getNext }],
  ['GNP', { kind: 'get', run: getNextInParent }],
  ['GHU', { kind: 'hold', run: getUnique }],
  ['GHN', { kind: 'hold', run: getNext }],
  ['GHNP', { kind: 'hold', run: getNextInParent }],
  ['ISRT', { kind: 'update', run: insert }],
  ['REPL', { kind: 'update', run: replace }],
  ['DLET', { kind: 'update', run: remove }],
  ['DEQ', { kind: 'update', run: (pcb, _ssas, area) => ({ status: dequeueStatus(area, pcb.view.codePage) }) }],
]);

/** A scheduled database PCB. It runs each call to its end at once, or not at all. */
export class DbPcb implements DatabasePcb, PcbState {
  readonly access: Access;
  feedback = NO_FEEDBACK;
  position = START;
  parentage: Occurrence | undefined;
  held: readonly Occurrence[] | undefined;
  readonly #branches: BranchPositions | undefined;
  readonly #canGet: boolean;
  readonly #canUpdate: boolean;
  readonly #readsWithoutLocks: boolean;

  constructor(
    readonly view: View,
    intent: Intent,
    private readonly work: Work,
    private readonly fastPath?: FastPathCalls,
  ) {
    this.access = new Access(work, work, ownedDatabases(view, intent), fastPath?.guard);
    this.#branches = view.multiplePositioning ? new BranchPositions() : undefined;
    this.#canGet = view.nodes.some(({ may }) => may.get || may.getKey);
    this.#canUpdate = intent.updates.size > 0;
    this.#readsWithoutLocks = view.procopt.includes('O');
  }

  call(func: string, ioArea: Buffer | undefined, ssas: readonly Buffer[]): CallResult | Promise<CallResult> {
    const plain = FUNCTIONS.get(func);
    const called = this.fastPath ? this.fastPath.functionFor(func, plain) : plain;
    if (!called) return this.#apply({ status: 'AD' }, false);
    const outcome = this.#attempt(called, ioArea, ssas);
    if (outcome instanceof LockWait) return outcome.granted.then(() => this.call(func, ioArea, ssas));
    return this.#apply(outcome, called.kind === 'hold' || func === 'REPL');
  }

  losePosition(): void {
    this.fastPath?.beginUnit();
    if (this.feedback.status !== 'GC') this.position = START;
    this.parentage = undefined;
    this.held = undefined;
    this.#branches?.clear();
  }

  positionFor(target: ViewNode): Position {
    return this.#branches?.positionFor(target, this.position) ?? this.position;
  }

  /** Unless the call succeeds, it leaves the databases as they were. */
  #attempt(called: CallFunction, area: Buffer | undefined, ssas: readonly Buffer[]): Outcome | LockWait {
    const savepoint = called.kind === 'update' ? this.work.savepoint() : undefined;
    let outcome: Outcome | undefined;
    try {
      outcome = this.#run(called, area, parseSsas(this.view, ssas));
      return outcome;
    } catch (thrown) {
      if (thrown instanceof StatusError) return { status: thrown.status };
      if (thrown instanceof LockWait) return thrown;
      throw thrown;
    } finally {
      if (savepoint !== undefined && outcome?.status !== STATUS_OK) this.work.rollBackTo(savepoint);
    }
  }

  #run({ kind, run }: CallFunction, area: Buffer | undefined, ssas: readonly Ssa[]): Outcome {
    if (kind !== 'update' && !this.#canGet) return { status: 'AM' };
    const mode = this.#lockMode(kind, ssas);
    this.access.beginCall(mode);
    const outcome = run(this, ssas, area);
    // An earlier call may have locked the current position's record only as shared, or after FLD not at all.
    if (mode === 'exclusive' || this.#readsWithoutLocks || this.fastPath) {
      for (const { segment } of outcome.held ?? []) this.access.lockRecord(segment);
    }
    return outcome;
  }

  #lockMode(kind: CallFunction['kind'], ssas: readonly Ssa[]): LockMode | undefined {
    if (kind === 'peek') return undefined;
    if (this.#canUpdate && (kind !== 'get' || ssas.some(({ codes }) => codes & POINTING))) return 'exclusive';
    return this.#readsWithoutLocks && !ssas.some(({ codes }) => codes & CODE.Q) ? undefined : 'shared';
  }

  #apply(outcome: Outcome, holds: boolean): CallResult {
    const { status, described, data, areas, position, target, parentage, held } = outcome;
    if (position) this.#moveTo(position, target ?? position.current?.node);
    if (parentage !== undefined) this.parentage = parentage ?? undefined;
    this.held = holds ? held : undefined;
    const { level, segment, key } = described === null ? NO_FEEDBACK : this.feedback;
    const result = described
      ? { status, level: described.node.level, segment: described.node.name, key: keyFeedback(described), data }
      : { status, level, segment, key, data };
    this.feedback = result;
    return areas ? { ...result, areas } : result;
  }

  #moveTo(position: Position, target: ViewNode | undefined): void {
    this.position = position;
    if (target) this.#branches?.record(position, target);
    else this.#branches?.clear();
  }
}

/** The databases to lock whole: all that a load writes, or under PROCOPT E the database of the root. */
function ownedDatabases({ procopt, root, isExclusive }: View, intent: Intent): string[] {
  if (isLoading(procopt)) return [...intent.updates];
  return isExclusive ? [root.route.type.database.name] : [];
}

/** The status of a DEQ whose I/O area names a lock class. The locks themselves last to the sync point, as all do. */
export function dequeueStatus(area: Buffer | undefined, codePage: CodePage): Status {
  if (!area?.length) return 'AB';
  return isLockClass(codePage.decode(area, 0, 1)) ? STATUS_OK : 'GL';
}
