import { getUnique } from '../calls/get.ts';
import type { Outcome, PcbState } from '../calls/pcb-state.ts';
import type { Ssa } from '../calls/ssa.ts';
import { STATUS_OK } from '../status-codes.ts';
import { failWith } from '../status-error.ts';
import type { Segment } from '../storage/layout.ts';
import { LL_BYTES } from '../view/area-format.ts';
import type { FieldCall } from './deferred-fields.ts';
import { applyFsa, FSA, type Fsa, type FsaStatus, isChange, parseFsas } from './fsa.ts';

export interface FieldOutcome extends Outcome {
  /** What is left for the sync point. */
  readonly deferred?: FieldCall;
}

/** FLD. It finds its segment as GU does and tries the FSAs on a copy, which leaves their statuses in the I/O area. */
export function fieldCall(
  pcb: PcbState,
  ssas: readonly Ssa[],
  area: Buffer | undefined,
  isOwned: (segment: Segment) => boolean,
): FieldOutcome {
  const { view, access } = pcb;
  const node = ssas.at(-1)?.node ?? view.root;
  const fsas = parseFsas(area ?? failWith('AB'), node, view.codePage);
  const changes = fsas.some(isChange);
  if (!node.may.get || (changes && !node.may.replace)) failWith('AM');
  const found = { ...getUnique(pcb, ssas), data: undefined, held: undefined };
  const segment = found.status === STATUS_OK ? found.described?.segment : undefined;
  if (!segment) return found;
  // A database that is read-only should say so now, and not at the sync point.
  if (changes) access.write(segment.type.database);

  const trial = Buffer.from(segment.data);
  const data = Buffer.from(area ?? []);
  const statuses = fsas.map((fsa) => {
    const status = fsa.fault ?? refusalOf(fsa, segment, isOwned) ?? applyFsa(fsa, trial);
    data.set(view.codePage.encode(status), fsa.statusOffset);
    return status;
  });
  if (statuses.some((status) => status !== FSA.ok)) return { ...found, status: 'FE', data };
  return { ...found, data, deferred: { access, segment, fsas } };
}

/** Neither the key nor LL may change, by whatever field lies over them. */
function refusalOf(fsa: Fsa, segment: Segment, isOwned: (segment: Segment) => boolean): FsaStatus | undefined {
  if (!isChange(fsa)) return undefined;
  const { offset, bytes } = fsa.field;
  const { keyOffset, keyLength, isVariable } = segment.type;
  if (offset < keyOffset + keyLength && keyOffset < offset + bytes) return FSA.changesKey;
  if (isVariable && offset < LL_BYTES) return FSA.badOperator;
  return isOwned(segment) ? undefined : FSA.notOwned;
}
