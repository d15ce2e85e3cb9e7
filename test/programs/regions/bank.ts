// A small bank for the transaction manager's tests: accounts A, B and C with 100 each, and a second database of notes.
import { char, packed, segment } from 'imslab';
import { deck, startSystem } from '../../support/system.ts';

export const Account = segment('ACCOUNT', { ID: char(4), BALANCE: packed(9) });
export const Note = segment('NOTE', { ID: char(4) });

const dbd = (name, root, ...fields) =>
  deck(`DBD NAME=${name},ACCESS=HISAM`, 'DATASET DD1=DD1,OVFLW=DD2', root, ...fields, 'DBDGEN', 'FINISH', 'END');
const KEY = 'FIELD NAME=(ID,SEQ,U),START=1,BYTES=4';

const psb = (name, procopt) =>
  deck(
    'PCB TYPE=TP,MODIFY=YES,PCBNAME=ALT',
    'PCB TYPE=TP,MODIFY=YES,EXPRESS=YES,PCBNAME=EXPRESS',
    'PCB TYPE=TP,MODIFY=YES,ALTRESP=YES,PCBNAME=RESPONSE',
    'PCB TYPE=TP,LTERM=PRINTER,PCBNAME=FIXED',
    `PCB TYPE=DB,DBDNAME=BANK,PROCOPT=${procopt},KEYLEN=4`,
    'SENSEG NAME=ACCOUNT,PARENT=0',
    'PCB TYPE=DB,DBDNAME=NOTES,PROCOPT=A,KEYLEN=4',
    'SENSEG NAME=NOTE,PARENT=0',
    `PSBGEN PSBNAME=${name},LANG=COBOL`,
    'END',
  );

export const RESPONSE = 'MSGTYPE=(MULTSEG,RESPONSE,1),MODE=SNGL';
export const NONRESPONSE = 'MSGTYPE=(MULTSEG,NONRESPONSE,1),MODE=SNGL';

/**
 * Each entry is a program with a transaction of the same name: `run`, and optionally `transact` (the operands after
 * CODE, or null for none), `applctn` (those after PSB) and `procopt`. A bare function is `run`.
 */
export function startBank(entries, options = {}) {
  const programs = Object.entries(entries).map(([name, entry]) => ({
    name,
    ...{ transact: RESPONSE, applctn: 'PGMTYPE=TP,SCHDTYP=PARALLEL', procopt: 'A' },
    ...(typeof entry === 'function' ? { run: entry } : (entry as object)),
  }));
  const stage1 = programs.flatMap(({ name, applctn, transact }) => [
    `APPLCTN PSB=${name},${applctn}`,
    ...(transact === null ? [] : [`TRANSACT CODE=${name},${transact}`]),
  ]);
  const files = {
    'imslab.json': JSON.stringify({ load: { BANK: 'bank.jsonl' } }),
    'bank.jsonl': ['A', 'B', 'C'].map((ID) => JSON.stringify({ ACCOUNT: { ID, BALANCE: 100 } })).join('\n'),
    'bank.dbd': dbd('BANK', 'SEGM NAME=ACCOUNT,PARENT=0,BYTES=9', KEY, 'FIELD NAME=BALANCE,START=5,BYTES=5,TYPE=P'),
    'notes.dbd': dbd('NOTES', 'SEGM NAME=NOTE,PARENT=0,BYTES=4', KEY),
    'stage1.asm': deck('DATABASE DBD=(BANK,NOTES),ACCESS=UP', ...stage1, 'TERMINAL NAME=PRT1', 'NAME PRINTER'),
    ...Object.fromEntries(programs.map(({ name, procopt }) => [`${name}.psb`, psb(name, procopt)])),
  };
  return startSystem(files, Object.fromEntries(programs.map(({ name, run }) => [name, run])), options);
}

/** A program that calls `step` with the words after the transaction code, and replies with what that returns. */
export const eachMessage = (step) => async (context) => {
  for await (const message of context.io.messages()) {
    const reply = await step(context, message.text.split(' ').slice(1), message);
    if (reply !== undefined) await context.io.isrt(String(reply));
  }
};

export async function add({ db }, id, amount) {
  const account = await db('BANK').ghu(Account.where('ID', '=', id));
  await db('BANK').repl(Account.of({ ID: id, BALANCE: account.BALANCE + amount }));
  return account.BALANCE + amount;
}

export const balanceOf = async ({ db }, id) => (await db('BANK').gu(Account.where('ID', '=', id))).BALANCE;

/** `DEPOSIT id amount` and `BALANCE id`. */
export const TELLER = {
  DEPOSIT: eachMessage(async (context, [id, amount]) => `NEW BALANCE ${await add(context, id, Number(amount))}.`),
  BALANCE: eachMessage(async (context, [id]) => `${id} HAS ${await balanceOf(context, id)}.`),
};

export const BATCH = { applctn: 'PGMTYPE=BATCH', transact: null };

/** Runs a BMP to its end, and gives its abend if it had one. */
export async function runBmp(bank, name, job = {}) {
  const { resources, scheduler } = bank.system;
  const { ended } = scheduler.startBatch('BMP', { program: resources.programs.get(name), ...job });
  const abend = await ended;
  await bank.quiet();
  return abend;
}
