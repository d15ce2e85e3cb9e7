// Field search arguments: a field's name (8 bytes), a status byte, an operator, a value, and * if another follows.

import type { CodePage } from '../../../base/codec/code-page.ts';
import { decodeBinary, decodePacked, encodeBinary, encodePacked } from '../../../base/codec/numbers.ts';
import type { FieldDefinition } from '../../../base/gen/dbd/definition.ts';
import { EQUAL, GREATER, LESS } from '../calls/qualification.ts';
import { failWith } from '../status-error.ts';
import { NAME_BYTES } from '../view/name-table.ts';
import type { ViewNode } from '../view/view.ts';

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

export type FsaStatus = (typeof FSA)[keyof typeof FSA];

export interface Fsa {
  readonly field: FieldDefinition;
  readonly operator: string;
  readonly value: Buffer;
  /** Of its status byte, in the I/O area. */
  readonly statusOffset: number;
  /** What is wrong with it, whatever the segment holds. */
  readonly fault: FsaStatus | undefined;
}

const VERIFIES: Readonly<Record<string, number>> = {
  E: EQUAL,
  G: GREATER,
  H: GREATER | EQUAL,
  L: LESS,
  M: LESS | EQUAL,
  N: LESS | GREATER,
};
const VALUE_OFFSET = NAME_BYTES + 2;

export const isChange = ({ operator }: Pick<Fsa, 'operator'>): boolean => '+-='.includes(operator);
const isArithmetic = ({ type }: FieldDefinition): boolean => 'PHF'.includes(type);

/** Refuses with AJ or FN. An FSA of the wrong length hides those after it. */
export function parseFsas(area: Buffer, node: ViewNode, codePage: CodePage): Fsa[] {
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
  if (!(operator in VERIFIES || operator === '=' || (isChange({ operator }) && isArithmetic(field)))) {
    return FSA.badOperator;
  }
  return isArithmetic(field) && numberIn(field, value) === undefined ? FSA.badNumber : undefined;
}

/** Carries out a sound FSA on a segment's data, which it changes in place. Numbers compare as numbers. */
export function applyFsa({ field, operator, value }: Fsa, data: Buffer): FsaStatus {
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
