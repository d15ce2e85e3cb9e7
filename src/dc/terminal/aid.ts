// biome-ignore format: the keys read best in their rows
/** The attention identifier that opens an inbound record and says which key sent it. */
export const AID_BYTES = {
  enter: 0x7d, clear: 0x6d, pa1: 0x6c, pa2: 0x6e, pa3: 0x6b,
  pf1: 0xf1, pf2: 0xf2, pf3: 0xf3, pf4: 0xf4, pf5: 0xf5, pf6: 0xf6,
  pf7: 0xf7, pf8: 0xf8, pf9: 0xf9, pf10: 0x7a, pf11: 0x7b, pf12: 0x7c,
  pf13: 0xc1, pf14: 0xc2, pf15: 0xc3, pf16: 0xc4, pf17: 0xc5, pf18: 0xc6,
  pf19: 0xc7, pf20: 0xc8, pf21: 0xc9, pf22: 0x4a, pf23: 0x4b, pf24: 0x4c,
  /** Cursor Select, or a light pen. */
  select: 0x7e,
  /** The System Request key, whose record opens with SOH in place of an AID. */
  testRequest: 0x01,
  /** The answer to a read that the host began. */
  none: 0x60,
  structuredField: 0x88,
} as const;

export type Aid = keyof typeof AID_BYTES;

const isAid = (name: string): name is Aid => Object.hasOwn(AID_BYTES, name);
const AIDS = new Map<number, Aid>(
  Object.keys(AID_BYTES)
    .filter(isAid)
    .map((aid) => [AID_BYTES[aid], aid]),
);

export function aidOfByte(byte: number): Aid | undefined {
  return AIDS.get(byte);
}

/** The AID of PF1 to PF24 or PA1 to PA3. Undefined if there is no such key. */
export function aidOfKey(kind: 'pf' | 'pa', number: number): Aid | undefined {
  const name = `${kind}${number}`;
  return isAid(name) ? name : undefined;
}

/** 1 to 24 for a PF key. */
export function pfNumberOf(aid: Aid): number | undefined {
  return aid.startsWith('pf') ? Number(aid.slice(2)) : undefined;
}

/** Clear and the PA keys send their AID alone: no cursor and no fields. */
export function isShortRead(aid: Aid): boolean {
  return aid === 'clear' || aid.startsWith('pa');
}
