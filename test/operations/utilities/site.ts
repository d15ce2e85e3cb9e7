import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { DEFAULT_CODE_PAGE } from '../../../src/base/codec/code-page.ts';
import { Catalog } from '../../../src/db/dli/catalog.ts';
import { Store } from '../../../src/db/store/store.ts';
import { type LoadOptions, loadDatabases, prepareDatabase } from '../../../src/operations/databases/loading.ts';
import { dumpDatabase } from '../../../src/operations/utilities/dump.ts';
import { unloadDatabase } from '../../../src/operations/utilities/unload.ts';
import { verifyDatabases } from '../../../src/operations/utilities/verify.ts';
import { compile, dbd } from '../../db/dli/lab.ts';

export const SHOP = `
  DBD NAME=SHOP,ACCESS=HISAM
  SEGM NAME=ORDER,BYTES=20
  FIELD NAME=(ORDERNO,SEQ),BYTES=4,START=1
  FIELD NAME=BUYER,BYTES=10,START=5
  SEGM NAME=ITEM,PARENT=ORDER,BYTES=12
  FIELD NAME=(ITEMNO,SEQ),BYTES=2,START=1,TYPE=Z
  FIELD NAME=PRICE,BYTES=4,START=3,DATATYPE=DECIMAL(7,2)
  FIELD NAME=QTY,BYTES=2,START=7,TYPE=H
  FIELD NAME=FLAGS,BYTES=1,START=9,TYPE=X
  SEGM NAME=NOTE,PARENT=ORDER,BYTES=(30,4)
  FIELD NAME=TEXT,BYTES=28,START=3`;

export const lines = (...records: unknown[]) => records.map((record) => `${JSON.stringify(record)}\n`).join('');

export const ORDERS = lines(
  { ORDER: { ORDERNO: 'B2', BUYER: 'Müller', NOTE: { TEXT: 'Ring twice' } } },
  {
    ORDERNO: 'A1',
    BUYER: 'Ames',
    ITEM: [
      { ITEMNO: 2, PRICE: '-0.05', FLAGS: 'ff' },
      { ITEMNO: 1, PRICE: 19.99, QTY: 3 },
    ],
  },
);

export const ORDERS_TREE = `\
ORDER     ORDERNO='A1'  BUYER='Ames'
  ITEM      ITEMNO=1  PRICE=19.99  QTY=3  FLAGS=X'00'
  ITEM      ITEMNO=2  PRICE=-0.05  QTY=0  FLAGS=X'FF'
ORDER     ORDERNO='B2'  BUYER='Müller'
  NOTE      TEXT='Ring twice'
`;

/** A temporary data folder, and DBDs that a test can edit. */
export class Site {
  databases = new Map();
  catalog!: Catalog;
  #files = 0;

  static async open(...dbds: string[]) {
    const folder = mkdtempSync(join(tmpdir(), 'imslab-utilities-'));
    const store = await Store.open({
      folder: join(folder, 'data'),
      durable: false,
      owner: { pid: 1, command: 'test' },
    });
    onTestFinished(async () => {
      await store.close();
      rmSync(folder, { recursive: true });
    });
    return new Site(folder, store).define(dbds);
  }

  constructor(
    readonly folder: string,
    readonly store: Store,
  ) {}

  define(dbds: string[], codePage = DEFAULT_CODE_PAGE) {
    const catalog = new Catalog(compile(dbds.map(dbd)).dbds, codePage);
    this.catalog = catalog;
    this.databases = new Map([...catalog.dbds.keys()].map((name) => [name, { catalog, loadFiles: [] }]));
    return this;
  }

  file(content: string | Buffer) {
    const path = join(this.folder, `file${++this.#files}`);
    writeFileSync(path, content);
    return path;
  }

  load(name: string, contents: string | Buffer | (string | Buffer)[], options: LoadOptions = {}) {
    const paths = [contents].flat().map((content) => this.file(content));
    return loadDatabases(this, new Map([[name, paths]]), options);
  }

  prepare(name: string) {
    return prepareDatabase(this.store, this.databases, name);
  }

  async dump(name: string, json = false) {
    const pieces: string[] = [];
    await dumpDatabase(this, name, (text) => void pieces.push(text), { json });
    return pieces.join('');
  }

  async unload(name: string) {
    const pieces: string[] = [];
    await unloadDatabase(this, name, (text) => void pieces.push(text));
    return pieces.join('');
  }

  async reorganise(name: string, options: LoadOptions = {}) {
    return this.load(name, await this.unload(name), { replace: true, ...options });
  }

  async faults(...names: string[]) {
    const faults: string[] = [];
    await verifyDatabases(this, names, { onFault: (fault) => faults.push(fault) });
    return faults;
  }
}
