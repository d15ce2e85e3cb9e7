import { bytes, dbd, Lab } from './lab.ts';

export const BRANCH = `
  DBD NAME=BRANCH,ACCESS=DEDB,RMNAME=DBFHDC44
  AREA DD1=NORTH,UOW=(4,1),ROOT=(3,1)
  AREA DD1=MIDDLE,UOW=(4,1),ROOT=(3,1)
  AREA DD1=SOUTH,UOW=(4,1),ROOT=(3,1)
  SEGM NAME=ACCT,BYTES=10
  FIELD NAME=(NO,SEQ,U),START=1,BYTES=2
  FIELD NAME=TAG,START=3,BYTES=2
  FIELD NAME=CASH,START=5,BYTES=2,TYPE=P
  FIELD NAME=HITS,START=7,BYTES=2,TYPE=H
  FIELD NAME=OVER,START=2,BYTES=2
  SEGM NAME=AUDIT,PARENT=ACCT,BYTES=2,TYPE=SEQ
  FIELD NAME=WHAT,START=1,BYTES=2
  SEGM NAME=POST,PARENT=ACCT,BYTES=2,SSPTR=3
  FIELD NAME=WHAT,START=1,BYTES=2`;

export const KEYS = Array.from({ length: 30 }, (_, i) => String(10 + i));
export const AREAS = ['NORTH', 'MIDDLE', 'SOUTH'];

/** The hash as docs/dli.md gives it, from 0 up to 1. */
export function hashOf(key: string) {
  let h = 0x811c9dc5n;
  for (const byte of bytes(key)) h = ((h ^ BigInt(byte)) * 0x01000193n) % 2n ** 32n;
  h ^= h >> 16n;
  h = (h * 0x85ebca6bn) % 2n ** 32n;
  return Number(h ^ (h >> 13n)) / 2 ** 32;
}

export const areaOfKey = (key: string) => AREAS[Math.floor(hashOf(key) * 3)];
export const IN_STORED_ORDER = KEYS.toSorted((a, b) => hashOf(a) - hashOf(b));

/** The branch's accounts, each with 100 in cash, and a host whose fields a test may change. */
export async function branch(procopt = 'A', pointers = 'SSPTR=((1,U),(2,R))') {
  const lab = new Lab(dbd(BRANCH));
  const loader = lab.pcb('BRANCH');
  for (const key of KEYS) await loader.insert(bytes(key, 'AB', [0x10, 0x0c, 0, 0], '  '), 'ACCT');
  const stopped = new Set<string>();
  const host = { isBatch: true, lterm: undefined, enterArea: (area) => !stopped.has(area) };
  const psb = `PCB TYPE=DB,DBDNAME=BRANCH,KEYLEN=2,PROCOPT=${procopt}
    SENSEG NAME=ACCT,PARENT=0
    SENSEG NAME=AUDIT,PARENT=ACCT
    SENSEG NAME=POST,PARENT=ACCT,${pointers}`;
  return { lab, psb, stopped, pcb: lab.open(psb, { host }) };
}
