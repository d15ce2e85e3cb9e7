import { rmSync } from 'node:fs';
import { UserError } from '../../../base/errors/user-error.ts';
import type { Database } from '../../../dc/tm/resources/database.ts';
import type { TransactionManager } from '../../../dc/tm/transaction-manager.ts';
import { imageCopy } from '../../../operations/recovery/image-copy.ts';
import { runOnline } from '../../../operations/recovery/while-up.ts';
import { Words } from '../lesson/words.ts';
import type { Practice } from './practice.ts';

/** Throws a UserError if it names something that is not the practice application's. */
export type SetUpStep = (practice: Practice) => unknown;

type Action = (practice: Practice, name: string) => unknown;

function own<Resource extends { readonly name: string }>(resources: readonly Resource[], name: string): Resource {
  const found = resources.find((resource) => resource.name === name);
  if (!found) throw new UserError(`The lesson's set-up names ${name}, which is not part of its practice application.`);
  return found;
}

const SET_UP_ACTIONS: Readonly<Record<string, Action>> = {
  stop: ({ tm, transactions }, name) => tm.resources.change(own(transactions, name), { set: ['STOPPED'] }),
  'stop-program': ({ tm, programs }, name) => tm.resources.change(own(programs, name), { set: ['STOPPED'] }),
  offline: ({ tm, databases }, name) => takeOffline(tm, own(databases, name)),
  copy: ({ tm, databases }, name) =>
    runOnline(tm, (env) => imageCopy(env, [own(databases, name).name], { list: () => {} })),
  lose: ({ tm, databases }, name) => lose(tm, own(databases, name)),
  run: ({ tm, programs }, name) => tm.scheduler.startBmp({ program: own(programs, name) }).ended,
  launch: (practice, name) => launch(practice, name, false),
  loop: (practice, name) => launch(practice, name, true),
};

export function readSetUpStep(line: string): SetUpStep {
  const words = new Words(line);
  const [[, action], name] = [words.choose(SET_UP_ACTIONS), words.name('The name')];
  words.end();
  return (practice) => action(practice, name);
}

async function takeOffline(tm: TransactionManager, database: Database): Promise<void> {
  await tm.databases.allocate([database.name]);
  const [user] = tm.databases.usersOf(database);
  if (user) throw new UserError(`${user.job.program.name} is using ${database.name}. End it, and try again.`);
  tm.resources.change(database, { set: ['STOPPED'] });
  await tm.databases.close(database);
}

/** The failed start leaves the database as IMS would find it: stopped, with the reason. */
async function lose(tm: TransactionManager, database: Database): Promise<void> {
  if (tm.store.databases.state(database.name) !== 'lost') await takeOffline(tm, database);
  rmSync(tm.store.databases.path(database.name), { force: true });
  const failure = await tm.databases.start(database);
  if (failure) tm.console.post(failure);
}

function launch({ tm, programs }: Practice, name: string, isEndless: boolean): void {
  tm.scheduler.startBmp({ program: own(programs, name), isEndless }).ended.catch(tm.fail);
}
