import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_CODE_PAGE } from '../src/base/codec/code-page.ts';
import { compileTexts } from '../src/base/gen/compile-sources.ts';
import { Catalog } from '../src/db/dli/catalog.ts';
import { Store } from '../src/db/store/store.ts';
import type { OpenDatabases } from '../src/operations/databases/open-databases.ts';

export const LEDGER = 'LEDGER';
export const SEGMENT_BYTES = 80;
export const SEGMENTS_PER_RECORD = 10;

export const SOURCE = `
  DBD NAME=${LEDGER},ACCESS=HISAM
  SEGM NAME=ACCOUNT,BYTES=${SEGMENT_BYTES}
  FIELD NAME=(NUMBER,SEQ),BYTES=8,START=1
  FIELD NAME=OWNER,BYTES=30,START=9
  SEGM NAME=ENTRY,PARENT=ACCOUNT,BYTES=${SEGMENT_BYTES}
  FIELD NAME=(SERIAL,SEQ),BYTES=8,START=1
  FIELD NAME=AMOUNT,BYTES=5,START=9,TYPE=P
  DBDGEN
  END
  PCB TYPE=DB,DBDNAME=${LEDGER},PROCOPT=A,KEYLEN=16
  SENSEG NAME=ACCOUNT,PARENT=0
  SENSEG NAME=ENTRY,PARENT=ACCOUNT
  PSBGEN PSBNAME=${LEDGER},LANG=COBOL
  END`;

const { dbds, psbs } = compileTexts([{ file: LEDGER, text: SOURCE }]);
export const psb = psbs.get(LEDGER);
export const catalog = new Catalog(dbds, DEFAULT_CODE_PAGE);

export const keyOf = (number: number): string => String(number).padStart(8, '0');

/** Writes JSON Lines of accounts and their entries. The entries' keys are even, which leaves room for inserts. */
export function writeLedger(path: string, accounts: number, entries: number): string {
  const ENTRY = Array.from({ length: entries }, (_, i) => ({ SERIAL: keyOf(2 * i), AMOUNT: i * 37 }));
  const accountsPerWrite = 1000;
  for (let first = 0; first < accounts; first += accountsPerWrite) {
    const numbers = Array.from({ length: Math.min(accountsPerWrite, accounts - first) }, (_, i) => first + i);
    const lines = numbers.map((n) => `${JSON.stringify({ NUMBER: keyOf(n), OWNER: `OWNER ${n}`, ENTRY })}\n`);
    appendFileSync(path, lines.join(''));
  }
  return path;
}

/** Runs `use` on a new, durable data folder. */
export async function withLedger<T>(
  folder: string,
  name: string,
  use: (opened: OpenDatabases) => Promise<T>,
): Promise<T> {
  const store = await Store.open({ folder: join(folder, name), owner: { pid: process.pid, command: 'bench' } });
  try {
    return await use({ store, databases: new Map([[LEDGER, { catalog, loadFiles: [] }]]) });
  } finally {
    await store.close();
  }
}
