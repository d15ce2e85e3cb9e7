// What Fast Path databases add to DL/I's calls: stopped areas, GC, subset pointers, and MSDBs that are keyed by LTERM.

import { TERMINAL_KEY_BYTES } from '../../../base/gen/index.ts';
import { type CallFunction, type Outcome, type PcbState, START } from '../calls/pcb-state.ts';
import { equalTo } from '../calls/qualification.ts';
import { CODE, impliedSsa, isQualified, type Ssa } from '../calls/ssa.ts';
import type { Database } from '../schema.ts';
import { failWith, STATUS_OK, StatusError } from '../status-codes.ts';
import type { Access, RecordGuard } from '../storage/access.ts';
import { after, type Segment } from '../storage/layout.ts';
import { pointFrom, subsetStart } from '../storage/subset-pointers.ts';
import { padded } from '../view/area-format.ts';
import { isLoading } from '../view/permissions.ts';
import { atLevel, type Path, type View } from '../view/view.ts';
import { areaOf, rootsOfArea, unitOfWorkOf } from './areas.ts';
import { type DeferredFields, type FieldOutcome, fieldCall } from './field-call.ts';
import { deleteScanned, locate, locateEnds, scan } from './sequential-dependents.ts';

const NO_HOST: FastPathHost = { isBatch: false, lterm: undefined, enterArea: () => true };
const UTILITIES: ReadonlyMap<string, CallFunction> = new Map<string, CallFunction>([
  ['SDEPSCAN', { kind: 'get', run: scan }],
  ['SDEPDEL', { kind: 'update', run: deleteScanned }],
]);
/** The calls that can give GC. */
const CROSSING = ['GU', 'GHU', 'GN', 'GHN', 'ISRT', 'POS'];
/** These calls get the terminal's own segment, unless an SSA is qualified. */
const DIRECT = ['GU', 'GHU', 'FLD'];

/** What Fast Path needs to know of the region that a program runs in. */
export interface FastPathHost {
  readonly isBatch: boolean;
  /** Where the current message came from. */
  readonly lterm: string | undefined;
  /** False if the area is stopped. Otherwise the program may use it until its next sync point. */
  enterArea(area: string): boolean;
}

class AreaStopped extends StatusError {
  constructor(readonly area: string) {
    super('FH');
  }
}

/** Undefined unless the PCB is on a DEDB or an MSDB. */
export function fastPathOf(view: View, fields: DeferredFields, host = NO_HOST): FastPathCalls | undefined {
  const { organisation } = view.root.route.type.database.dbd;
  return organisation === 'DEDB' || organisation === 'MSDB' ? new FastPathCalls(view, fields, host) : undefined;
}

/** What a DEDB or an MSDB adds to the calls of one PCB. */
export class FastPathCalls {
  readonly #database: Database;
  readonly #isDedb: boolean;
  readonly #isInStoredOrder: boolean;
  readonly #reportsCrossings: boolean;
  /** Where the PCB has last been since the sync point. */
  #unitOfWork: string | undefined;

  constructor(
    private readonly view: View,
    private readonly fields: DeferredFields,
    private readonly host: FastPathHost,
  ) {
    this.#database = view.root.route.type.database;
    this.#isDedb = this.#database.dbd.organisation === 'DEDB';
    this.#isInStoredOrder = view.root.route.kind === 'physical';
    this.#reportsCrossings = this.#isDedb && host.isBatch && /[PH]/.test(view.procopt) && this.#isInStoredOrder;
  }

  readonly guard: RecordGuard = (database, key) => {
    if (!this.#isDedb || database !== this.#database) return;
    const area = areaOf(database.dbd, key);
    if (!this.host.enterArea(area)) throw new AreaStopped(area);
  };

  beginUnit(): void {
    this.#unitOfWork = undefined;
  }

  /** `plain` is the function as other databases have it, if they do. */
  functionFor(func: string, plain: CallFunction | undefined): CallFunction | undefined {
    if (isLoading(this.view.procopt)) return plain;
    const own = plain ?? this.#ownFunction(func);
    const called = own && this.#database.dbd.terminalKey ? withTerminalKey(func, own, this.#terminal) : own;
    return called && { kind: called.kind, run: (pcb, ssas, area) => this.#run(func, called, pcb, ssas, area) };
  }

  get #terminal(): Buffer | undefined {
    const { lterm } = this.host;
    return lterm ? this.view.codePage.encode(lterm, TERMINAL_KEY_BYTES) : undefined;
  }

  #ownFunction(func: string): CallFunction | undefined {
    if (func === 'FLD') {
      const isOwned = (segment: Segment): boolean => isOwnedBy(this.#terminal, segment);
      return { kind: 'peek', run: (pcb, ssas, area) => fieldCall(pcb, ssas, area ?? failWith('AB'), isOwned) };
    }
    if (!this.#isDedb) return undefined;
    if (func !== 'POS') return this.host.isBatch ? UTILITIES.get(func) : undefined;
    const isAvailable = (area: string): boolean => this.host.enterArea(area);
    return { kind: 'peek', run: (pcb, ssas) => (ssas.length > 0 ? locate(pcb, ssas) : locateEnds(pcb, isAvailable)) };
  }

  #run(func: string, { run }: CallFunction, pcb: PcbState, ssas: readonly Ssa[], area: Buffer | undefined): Outcome {
    if (!this.#isDedb && ssas.some(({ codes }) => codes !== 0)) failWith('AJ');
    try {
      const outcome: FieldOutcome = run(pcb, ssas, area);
      if (outcome.status !== STATUS_OK && outcome.status !== 'GA' && outcome.status !== 'GK') return outcome;
      const crossing = this.#reportsCrossings && CROSSING.includes(func) ? this.#crossing(outcome) : undefined;
      if (crossing) return crossing;
      setSubsetPointers(pcb.access, ssas, outcome.described ?? pcb.held?.at(-1));
      if (outcome.deferred) this.fields.add(outcome.deferred);
      return outcome;
    } catch (thrown) {
      if (!(thrown instanceof AreaStopped) || !this.#isInStoredOrder) throw thrown;
      return before('FH', rootsOfArea(this.#database, thrown.area)[1]);
    }
  }

  /** GC, if the call has come to another unit of work than the one before it. The same call will then succeed. */
  #crossing({ described }: Outcome): Outcome | undefined {
    const root = atLevel(described ?? undefined, 1);
    if (!root) return undefined;
    const last = this.#unitOfWork;
    this.#unitOfWork = unitOfWorkOf(this.#database.dbd, root.key);
    return last === undefined || last === this.#unitOfWork ? undefined : before('GC', root.entryKey);
  }
}

/** The call found nothing, and a GN goes on with the first root that is not below `from`. */
function before(status: 'FH' | 'GC', from: Buffer): Outcome {
  return { status, described: null, parentage: null, position: { ...START, from } };
}

/** Carries out the M, S, W and Z of a call that has succeeded. `lowest` is the end of the path that it reached. */
function setSubsetPointers(access: Access, ssas: readonly Ssa[], lowest: Path): void {
  for (const { node, subsetCodes = [] } of ssas) {
    const twin = atLevel(lowest, node.level);
    if (twin?.node !== node) continue;
    for (const { code, pointer } of subsetCodes) setPointer(access, twin.segment, code, pointer);
  }
}

function setPointer(access: Access, twin: Segment, code: number, pointer: number): void {
  const isZero = (): boolean => !twin.parent || !subsetStart(access, twin.type, twin.parent, pointer);
  if (code === CODE.S || (code === CODE.W && isZero())) pointFrom(access, twin, pointer, twin.entryKey);
  else if (code === CODE.M) pointFrom(access, twin, pointer, after(twin.entryKey));
  else if (code === CODE.Z) pointFrom(access, twin, pointer, undefined);
}

/** Whether a message from the terminal with this key may change a segment. */
function isOwnedBy(terminal: Buffer | undefined, { type, key }: Segment): boolean {
  const kind = type.database.dbd.terminalKey?.kind ?? 'TERM';
  return kind === 'TERM' || (terminal?.equals(key) ?? false);
}

/**
 * Adapts a call to an MSDB that is keyed by LTERM, which stores the key at the end of each segment. Programs see the
 * segment without it. `terminal` is the key of the LTERM that the current message came from.
 */
function withTerminalKey(func: string, { kind, run }: CallFunction, terminal: Buffer | undefined): CallFunction {
  const update = (pcb: PcbState, ssas: readonly Ssa[], area: Buffer | undefined): Outcome => {
    const held = pcb.held?.[0]?.segment;
    if (func !== 'ISRT' && held && !isOwnedBy(terminal, held)) failWith('AM');
    const key = func === 'ISRT' ? (terminal ?? failWith('AM')) : held?.key;
    if (!key || !area?.length) return run(pcb, ssas, area);
    const { root, codePage } = pcb.view;
    return run(pcb, ssas, Buffer.concat([padded(area, root.route.type.keyOffset, codePage), key]));
  };
  const find = (pcb: PcbState, ssas: readonly Ssa[], area: Buffer | undefined): Outcome => {
    const isOwn = terminal && DIRECT.includes(func) && !ssas.some(isQualified);
    const { root } = pcb.view;
    const outcome = run(pcb, isOwn ? [impliedSsa(root, [[equalTo(root.key, terminal)]])] : ssas, area);
    return func === 'FLD' ? outcome : { ...outcome, data: outcome.data?.subarray(0, -TERMINAL_KEY_BYTES) };
  };
  return { kind, run: kind === 'update' ? update : find };
}
