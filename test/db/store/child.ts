// The program that kill.test.ts runs: terminals that move money, printing each transfer once it is acknowledged.
import { writeSync } from 'node:fs';
import { Store, type UnitOfWork } from '../../../src/db/store/store.ts';

const [folder, mode, round] = process.argv.slice(2);
const store = await Store.open({
  folder,
  owner: { pid: process.pid, command: 'imslab serve' },
  limits: { logFileBytes: 6000, checkpointBytes: 9000, archiveBytes: 20_000 },
});

function add(unit: UnitOfWork, database: string, account: string, amount: number) {
  const table = unit.table(database, 'update');
  const key = Buffer.from(account);
  table.put(key, Buffer.from(String(Number(table.get(key) ?? 0) + amount)));
}

async function terminal(number: number) {
  const unit = store.begin({ program: 'TRANSFER', batch: false });
  for (let serial = 0; ; serial++) {
    const id = `T${round}.${number}.${serial}`;
    add(unit, 'FROM', `A${number}`, -1);
    // Other terminals commit and checkpoints are taken while this transfer is half made.
    await new Promise(setImmediate);
    add(unit, 'TO', id, 1);
    unit.commit([{ code: 0x03, body: Buffer.from(id) }]);
    await store.flush();
    writeSync(1, `${id}\n`);
  }
}

if (mode === 'transfer') await Promise.all(Array.from({ length: 8 }, (_, number) => terminal(number)));
else {
  const unit = store.begin({ program: 'CARELESS', batch: true });
  add(unit, 'TO', 'committed', 1);
  unit.commit();
  await store.flush();
  add(unit, 'TO', 'uncommitted', 1);
  store.databases
    .create([{ name: 'HALF', description: '' }])
    .table('HALF')
    .put(Buffer.from('K'), Buffer.from('V'));
  if (mode === 'exit') process.exit(0);
}
