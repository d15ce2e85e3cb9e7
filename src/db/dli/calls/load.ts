import { failWith } from '../status-error.ts';
import { insertSegment } from '../storage/insert.ts';
import { isBelow } from '../storage/key-range.ts';
import { childrenEnd, childrenStart, codeAt, ROOT_PARENT_ID } from '../storage/layout.ts';
import { type NewSegment, prefixFor } from '../storage/write.ts';
import { atLevel, occurrenceOf } from '../view/occurrence.ts';
import type { Occurrence } from '../view/view.ts';
import { type Addition, addPath, readInsertion } from './insert.ts';
import type { Outcome, PcbState } from './pcb-state.ts';
import { Search } from './search.ts';
import type { Ssa } from './ssa.ts';

/**
 * ISRT under PROCOPT=L. Segments must come in hierarchic order. A logical child is stored as it is, whether or not
 * its logical parent and its physical pair have been loaded yet.
 */
export function load(pcb: PcbState, ssas: readonly Ssa[], area: Buffer | undefined): Outcome {
  const { access, position } = pcb;
  const { parents, additions } = readInsertion(area, ssas, 'all');
  if (parents[0]?.isHeld && !position.current) return { status: 'LD', described: null };
  const search = new Search(access, parents, position);
  const parent = search.fromStart();
  if (!parent && parents.length > 0) return { status: 'LD', described: search.satisfied ?? null };
  const fault = additions[0] && sequenceFault(pcb, draftOf(additions[0], parent));
  if (fault) return { status: fault, described: position.current ?? null };
  const outcome = addPath(access, additions, parent, (addition, above) => {
    const segment = insertSegment(access, draftOf(addition, above));
    return occurrenceOf(access, addition.node, above, segment.place, segment);
  });
  return outcome.status === 'II' ? { ...outcome, status: 'LB' } : outcome;
}

function draftOf({ node, parts: [data] }: Addition, parent: Occurrence | undefined): NewSegment {
  const { kind, type } = node.route;
  if (!data || kind !== 'physical') failWith('AM');
  const placement = type.definition.sequentialDependent ? 'FIRST' : 'LAST';
  return { type, parent: parent?.segment, data, spot: { placement } };
}

function sequenceFault({ access, view, position }: PcbState, draft: NewSegment): 'LC' | 'LE' | undefined {
  const { type, parent, data } = draft;
  if (type.isHashed) {
    const previous = view.procopt.includes('S') ? atLevel(position.current, 1) : undefined;
    return previous && isBelow(type.keyIn(data), previous.key) ? 'LC' : undefined;
  }
  const parentId = parent?.id ?? ROOT_PARENT_ID;
  const last = access.read(type.database).last(childrenStart(parentId), childrenEnd(parentId))?.key;
  if (!last) return undefined;
  if (codeAt(last) > type.code) return 'LE';
  const prefix = prefixFor(draft);
  return isBelow(prefix, last.subarray(0, prefix.length)) ? 'LC' : undefined;
}
