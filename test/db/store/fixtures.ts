import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { Store, type StoreOptions, type UnitOfWork } from '../../../src/db/store/store.ts';

export const bytes = (text: string) => Buffer.from(text, 'latin1');
export const record = (text: string, code = 0x01) => ({ code, body: bytes(text) });
export const texts = (records: readonly { body: Buffer }[]) => records.map(({ body }) => body.toString('latin1'));
export const begin = (store: Store, program = 'PGM', batch = false) => store.begin({ program, batch });

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'imslab-store-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export async function openStore(folder = temporaryFolder(), options: Partial<StoreOptions> = {}) {
  const store = await Store.open({ folder, durable: false, owner: { pid: process.pid, command: 'test' }, ...options });
  onTestFinished(() => store.abandon());
  return store;
}

export function put(unit: UnitOfWork, database: string, entries: Record<string, string>) {
  const table = unit.table(database, 'update');
  for (const [key, value] of Object.entries(entries)) table.put(bytes(key), bytes(value));
}

export async function commit(store: Store, database: string, entries: Record<string, string>) {
  const unit = begin(store);
  put(unit, database, entries);
  unit.commit();
  unit.end();
  await store.flush();
}

export function contents(store: Store, database: string) {
  const unit = begin(store);
  const table = unit.table(database, 'read');
  const found: Record<string, string> = {};
  const end = bytes('\xff\xff\xff');
  for (let entry = table.first(bytes(''), end); entry; entry = table.first(Buffer.from([...entry.key, 0]), end)) {
    found[entry.key.toString('latin1')] = entry.value.toString('latin1');
  }
  unit.end();
  return found;
}

export function filesOf(folder: string) {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  const files = names.filter((name) => statSync(join(folder, name)).isFile());
  return Object.fromEntries(files.map((name) => [name, readFileSync(join(folder, name)).toString('base64')]));
}
