// A DEDB's sequential dependents, and the calls on them: POS, and the scan and delete utilities as a batch program runs
// them.

import { getNextInParent, getUnique } from '../calls/get.ts';
import type { Outcome, PcbState } from '../calls/pcb-state.ts';
import type { Ssa } from '../calls/ssa.ts';
import type { Database, SegmentType } from '../schema.ts';
import { failWith, STATUS_OK } from '../status-codes.ts';
import { type Access, twinsOf } from '../storage/access.ts';
import { deleteSegment } from '../storage/delete.ts';
import { decodeOrder, decodeSegment, entriesIn, type Segment, segmentPrefix } from '../storage/layout.ts';
import { LL_BYTES } from '../view/area-format.ts';
import { NAME_BYTES } from '../view/view.ts';
import { areaOf, rootsOfArea } from './areas.ts';

const POSITION_BYTES = 8;
/** The unused CIs in the sequential and the overflow part. An area here never fills. */
const UNUSED_SPACE = Buffer.from('7fffffff7fffffff', 'hex');

export function sequentialTypeOf(database: Database): SegmentType | undefined {
  return database.types.find(({ definition }) => definition.sequentialDependent);
}

/**
 * What POS reports: a number that rises with each ISRT. A load stores a root's sequential dependents newest first, so
 * their ids would run the wrong way, and they share the position of their root.
 */
export function positionOf({ type, parent, entryKey, id }: Segment): number {
  const [step = 0] = decodeOrder(entryKey.subarray(segmentPrefix(type, 0).length));
  return step < 0 || !parent ? id : parent.id;
}

/** An area's roots. Each record is locked as the current call says. */
export function* rootsIn(access: Access, database: Database, area: string): Generator<Segment> {
  for (const { key, value } of entriesIn(access.read(database), ...rootsOfArea(database, area))) {
    const root = decodeSegment(database.root, undefined, key, value);
    access.lockRecord(root);
    yield root;
  }
}

/** The sequential dependents of some roots, oldest first. */
export function sequentialDependentsOf(access: Access, type: SegmentType, roots: Iterable<Segment>): Segment[] {
  return Array.from(roots, (root) => [...twinsOf(access, type, root)].reverse())
    .flat()
    .map((segment) => ({ segment, position: positionOf(segment) }))
    .sort((one, other) => one.position - other.position)
    .map(({ segment }) => segment);
}

/** POS with an SSA: where the sequential dependent is that it names, or the newest of the root that it names. */
export function locate(pcb: PcbState, ssas: readonly Ssa[]): Outcome {
  const type = typeIn(pcb);
  const target = ssas.at(-1)?.node.route.type;
  if (target !== type && target !== type.parent) failWith('AC');
  const outcome = (target === type && ssas.length === 1 ? getNextInParent : getUnique)(pcb, ssas);
  const found = outcome.status === STATUS_OK ? outcome.described?.segment : undefined;
  if (!found) return outcome;
  const [segment] = target === type ? [found] : twinsOf(pcb.access, type, found);
  const area = areaOf(type.database.dbd, (found.parent ?? found).key);
  return { ...outcome, data: positionArea(pcb, [[area, segment ? positionOf(segment) : 0]]) };
}

/** POS with no SSA: for each area, a position past all its sequential dependents, or 0 if it is stopped. */
export function locateEnds(pcb: PcbState, isAvailable: (area: string) => boolean): Outcome {
  const type = typeIn(pcb);
  const endOf = (area: string): number => {
    let highest = 0;
    for (const root of rootsIn(pcb.access, type.database, area)) {
      const [newest] = twinsOf(pcb.access, type, root);
      if (newest) highest = Math.max(highest, positionOf(newest));
    }
    return highest + 1;
  };
  const ends = type.database.dbd.areas.map((area) => [area, isAvailable(area) ? endOf(area) : 0] as const);
  return { status: STATUS_OK, data: positionArea(pcb, ends) };
}

/** SDEPSCAN: the sequential dependents of the root that the SSA names, or of all roots, oldest first. */
export function scan(pcb: PcbState, ssas: readonly Ssa[]): Outcome {
  const type = typeIn(pcb);
  const node = pcb.view.nodes.find(({ route, may }) => route.type === type && may.get) ?? failWith('AM');
  return { status: STATUS_OK, areas: chosen(pcb, type, ssas).map(({ data }) => node.area.show([data])) };
}

/** SDEPDEL: deletes what SDEPSCAN would return. The PCB must be allowed to delete their roots. */
export function deleteScanned(pcb: PcbState, ssas: readonly Ssa[]): Outcome {
  if (!pcb.view.root.may.delete) failWith('AM');
  for (const segment of chosen(pcb, typeIn(pcb), ssas)) deleteSegment(pcb.access, segment, 'physical');
  return { status: STATUS_OK };
}

function chosen(pcb: PcbState, type: SegmentType, ssas: readonly Ssa[]): Segment[] {
  const { access } = pcb;
  const { database } = type;
  if (ssas.length === 0) {
    const roots = database.dbd.areas.flatMap((area) => [...rootsIn(access, database, area)]);
    return sequentialDependentsOf(access, type, roots);
  }
  if (ssas.some(({ node }) => node.route.type !== database.root)) failWith('AC');
  return sequentialDependentsOf(access, type, [getUnique(pcb, ssas).described?.segment ?? failWith('GE')]);
}

function typeIn({ view }: PcbState): SegmentType {
  return sequentialTypeOf(view.root.route.type.database) ?? failWith('AM');
}

function positionArea({ view }: PcbState, entries: readonly (readonly [area: string, position: number])[]): Buffer {
  const parts = entries.flatMap(([name, position]) => {
    const stored = Buffer.alloc(POSITION_BYTES);
    stored.writeBigUInt64BE(BigInt(position));
    return [view.codePage.encode(name, NAME_BYTES), stored, UNUSED_SPACE];
  });
  const area = Buffer.concat([Buffer.alloc(LL_BYTES), ...parts]);
  area.writeUInt16BE(Math.min(area.length, 0xffff));
  return area;
}
