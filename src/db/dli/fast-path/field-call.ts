// The FLD call and its field search arguments. An FSA is a field's name (8 bytes), a status byte, an operator, a value,
// and * if another follows.

import { type CodePage, decodeBinary, decodePacked, encodeBinary, encodePacked } from '../../../base/codec/index.ts';
import type { FieldDefinition } from '../../../base/gen/index.ts';
import type { Work } from '../../store/index.ts';
import { getUnique } from '../calls/get.ts';
import type { Outcome, PcbState } from '../calls/pcb-state.ts';
import { EQUAL, GREATER, LESS } from '../calls/qualification.ts';
import type { Ssa } from '../calls/ssa.ts';
import { failWith, STATUS_OK, StatusError } from '../status-codes.ts';
import { type Access, concatenatedKey, LockWait, reread } from '../storage/access.ts';
import type { Segment } from '../storage/layout.ts';
import { replaceSegment } from '../storage/write.ts';
import { LL_BYTES } from '../view/area-format.ts';
import { NAME_BYTES, type ViewNode } from '../view/view.ts';

/** The status codes of an FSA. */
export const FSA = {
  ok: ' ',
  badOperator: 'A',
  badLength: 'B',
  changesKey: 'C',
  verifyFailed: 'D',
  badNumber: 'E',
  notOwned: 'F',
  overflow: 'G',
  pastEnd: 'H',
} as const;

const VERIFIES: Readonly<Record<string, number>> = {
  E: EQUAL,
  G: GREATER,
  H: GREATER | EQUAL,
  L: LESS,
  M: LESS | EQUAL,
  N: LESS | GREATER,
};
const VALUE_OFFSET = NAME_BYTES + 2;

export interface FieldOutcome extends Outcome {
  /** What is left for the sync point. */
  readonly deferred?: FieldCall;
}

/** Whether the terminal that sent the current message may change a segment. */
type Ownership = (segment: Segment) => boolean;
export type FsaStatus = (typeof FSA)[keyof typeof FSA];

interface Fsa {
  readonly field: FieldDefinition;
  readonly operator: string;
  readonly value: Buffer;
  /** Of its status byte, in the I/O area. */
  readonly statusOffset: number;
  /** What is wrong with it, whatever the segment holds. */
  readonly fault: FsaStatus | undefined;
}

/** A FLD call that has succeeded. */
interface FieldCall {
  readonly access: Access;
  readonly segment: Segment;
  readonly fsas: readonly Fsa[];
}

/** FV: a verify no longer holds, or its segment has gone. FA: a change cannot be made. */
export type FieldFailure = 'FV' | 'FA';

/** FLD. It finds its segment as GU does and tries the FSAs on a copy, which leaves their statuses in the I/O area. */
export function fieldCall(pcb: PcbState, ssas: readonly Ssa[], area: Buffer, isOwned: Ownership): FieldOutcome {
  const { view, access } = pcb;
  const node = ssas.at(-1)?.node ?? view.root;
  const fsas = parseFsas(area, node, view.codePage);
  const changes = fsas.some(isChange);
  if (!node.may.get || (changes && !node.may.replace)) failWith('AM');
  const found = { ...getUnique(pcb, ssas), data: undefined, held: undefined };
  const segment = found.status === STATUS_OK ? found.described?.segment : undefined;
  if (!segment) return found;
  // A database that is read-only should say so now, and not at the sync point.
  if (changes) access.write(segment.type.database);

  const trial = Buffer.from(segment.data);
  const data = Buffer.from(area);
  const statuses = fsas.map((fsa) => {
    const status = fsa.fault ?? changeFault(fsa, segment, isOwned) ?? applyFsa(fsa, trial);
    data.set(view.codePage.encode(status), fsa.statusOffset);
    return status;
  });
  if (statuses.some((status) => status !== FSA.ok)) return { ...found, status: 'FE', data };
  return { ...found, data, deferred: { access, segment, fsas } };
}

/** Neither the key nor LL may change, even through another field that overlaps them. */
function changeFault(fsa: Fsa, segment: Segment, isOwned: Ownership): FsaStatus | undefined {
  if (!isChange(fsa)) return undefined;
  const { offset, bytes } = fsa.field;
  const { keyOffset, keyLength, isVariable } = segment.type;
  if (offset < keyOffset + keyLength && keyOffset < offset + bytes) return FSA.changesKey;
  if (isVariable && offset < LL_BYTES) return FSA.badOperator;
  return isOwned(segment) ? undefined : FSA.notOwned;
}

const isChange = ({ operator }: Pick<Fsa, 'operator'>): boolean => '+-='.includes(operator);
const isArithmetic = ({ type }: FieldDefinition): boolean => 'PHF'.includes(type);

/** Fails with AJ or FN. Nothing is read after an FSA of the wrong length. */
function parseFsas(area: Buffer, node: ViewNode, codePage: CodePage): Fsa[] {
  const fsas: Fsa[] = [];
  for (let start = 0, connector = '*'; connector === '*'; ) {
    if (start + VALUE_OFFSET > area.length) failWith('AJ');
    const name = node.fields.at(area, start) && codePage.decode(area, start, start + NAME_BYTES).trimEnd();
    const field = node.route.type.definition.fields.find((candidate) => candidate.name === name) ?? failWith('FN');
    const end = start + VALUE_OFFSET + field.bytes;
    const statusOffset = start + NAME_BYTES;
    const operator = codePage.decode(area, statusOffset + 1, statusOffset + 2);
    const fsa = { field, operator, value: Buffer.from(area.subarray(start + VALUE_OFFSET, end)), statusOffset };
    connector = codePage.characterOf(area[end] ?? codePage.blank);
    fsas.push({ ...fsa, fault: end > area.length || !'* '.includes(connector) ? FSA.badLength : faultOf(fsa) });
    start = end + 1;
  }
  return fsas;
}

function faultOf({ field, operator, value }: Omit<Fsa, 'fault'>): FsaStatus | undefined {
  const isValid = operator in VERIFIES || operator === '=' || (isChange({ operator }) && isArithmetic(field));
  if (!isValid) return FSA.badOperator;
  return isArithmetic(field) && numberIn(field, value) === undefined ? FSA.badNumber : undefined;
}

/** Carries out a valid FSA on a segment's data, which it changes in place. Numbers compare as numbers. */
function applyFsa({ field, operator, value }: Fsa, data: Buffer): FsaStatus {
  const stored = data.subarray(field.offset, field.offset + field.bytes);
  if (stored.length < field.bytes) return FSA.pastEnd;
  if (operator === '=') return put(value, stored);
  if (!isArithmetic(field)) return verify(operator, Buffer.compare(stored, value));
  const [old, given] = [numberIn(field, stored), numberIn(field, value)];
  if (old === undefined || given === undefined) return FSA.badNumber;
  if (operator in VERIFIES) return verify(operator, old - given);
  const sum = operator === '+' ? old + given : old - given;
  return put(field.type === 'P' ? encodePacked(sum, field.bytes) : encodeBinary(sum, field.bytes), stored);
}

function verify(operator: string, difference: number | bigint): FsaStatus {
  const unequal = difference < 0 ? LESS : GREATER;
  return (VERIFIES[operator] ?? 0) & (difference ? unequal : EQUAL) ? FSA.ok : FSA.verifyFailed;
}

function put(value: Buffer | undefined, stored: Buffer): FsaStatus {
  value?.copy(stored);
  return value ? FSA.ok : FSA.overflow;
}

function numberIn({ type }: FieldDefinition, bytes: Buffer): bigint | undefined {
  return type === 'P' ? decodePacked(bytes) : decodeBinary(bytes);
}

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
