// A shop with one screen, for the tests of flows. It has 5 nuts and 7 bolts.
import { join } from 'node:path';
import { char, layout, packed, segment } from 'imslab';
import { expect, onTestFinished } from 'vitest';
import { localDriver } from '../../../src/clients/driver/driver.ts';
import { parseFlow } from '../../../src/clients/flow/language/read-flow.ts';
import { explanationOf } from '../../../src/clients/flow/report/text.ts';
import { hasPassed, runCase } from '../../../src/clients/flow/suite.ts';
import { programContext } from '../../../src/programs/api/program.ts';
import { install } from '../../../src/system/application/installation.ts';
import { temporaryFolder } from '../../support/system.ts';

/** A line that starts with a blank has no label. */
const cards = (...lines: string[]) =>
  `${lines.map((line) => line.replace(/^(\S*) /, (_, label) => label.padEnd(9))).join('\n')}\n`;

const psb = (name) =>
  cards(
    ' PCB TYPE=DB,DBDNAME=STOCK,PROCOPT=A,KEYLEN=8',
    ' SENSEG NAME=ITEM,PARENT=0',
    ` PSBGEN PSBNAME=${name},LANG=COBOL,CMPAT=YES`,
    ' END',
  );

const MFS = cards(
  'SHOPF FMT',
  " DEV TYPE=(3270,2),FEAT=IGNORE,PFK=(KEY,5='SELL',6='FAIL')",
  ' DIV TYPE=INOUT',
  ' DPAGE CURSOR=((3,14))',
  " DFLD 'Corner shop',POS=(1,2),ATTR=HI",
  'NOW DFLD POS=(1,70),LTH=8,ATTR=PROT',
  " DFLD 'Item . . .:',POS=(3,2)",
  'ITEM DFLD POS=(3,14),LTH=6,ATTR=MOD',
  " DFLD 'Count ===>',POS=(4,2)",
  'COUNT DFLD POS=(4,14),LTH=3,ATTR=NUM',
  " DFLD 'PIN',POS=(5,2)",
  'PIN DFLD POS=(5,14),LTH=8,ATTR=NODISP',
  " DFLD 'In stock:',POS=(6,2)",
  'LEFT DFLD POS=(6,14),LTH=5,ATTR=PROT,EATTR=YELLOW',
  " DFLD 'Note',POS=(8,2)",
  'NOTE1 DFLD POS=(8,14),LTH=9',
  " DFLD 'Note',POS=(9,2)",
  'NOTE2 DFLD POS=(9,14),LTH=9',
  'GIFT DFLD POS=(11,2),LTH=1',
  " DFLD 'Gift wrap',POS=(11,5)",
  " DFLD 'Remark',POS=(13,2)",
  'REMARK DFLD POS=(14,2),LTH=30',
  'MESSAGE DFLD POS=(22,2),LTH=70,ATTR=(PROT,HI)',
  ' FMTEND',
  'SHOPI MSG TYPE=INPUT,SOR=(SHOPF,IGNORE),NXT=SHOPO',
  ' SEG',
  " MFLD 'SHOP '",
  ' MFLD KEY,LTH=4',
  ' MFLD ITEM,LTH=6',
  ' MFLD COUNT,LTH=3',
  ' MFLD PIN,LTH=8',
  ' MSGEND',
  'SHOPO MSG TYPE=OUTPUT,SOR=(SHOPF,IGNORE),NXT=SHOPI',
  ' SEG',
  ' MFLD ITEM,LTH=6',
  ' MFLD LEFT,LTH=5',
  ' MFLD MESSAGE,LTH=70',
  ' MFLD (NOW,TIME)',
  ' MSGEND',
  'SPAREO MSG TYPE=OUTPUT,SOR=(SHOPF,IGNORE),NXT=SHOPI',
  ' SEG',
  ' MFLD ITEM,LTH=6',
  ' MSGEND',
  ' END',
);

const FILES = {
  'imslab.json': JSON.stringify({ load: { STOCK: 'stock.jsonl' } }),
  'stock.jsonl': [
    JSON.stringify({ ITEM: { NAME: 'BOLT', COUNT: 7 } }),
    JSON.stringify({ ITEM: { NAME: 'NUT', COUNT: 5, BIN: [{ PLACE: 'A1' }, { PLACE: 'B2' }] } }),
  ].join('\n'),
  'stock.dbd': cards(
    ' DBD NAME=STOCK,ACCESS=HISAM',
    ' DATASET DD1=DD1,OVFLW=DD2',
    ' SEGM NAME=ITEM,PARENT=0,BYTES=9',
    ' FIELD NAME=(NAME,SEQ,U),START=1,BYTES=6',
    ' FIELD NAME=COUNT,START=7,BYTES=3,TYPE=P',
    ' SEGM NAME=BIN,PARENT=ITEM,BYTES=2',
    ' FIELD NAME=(PLACE,SEQ,U),START=1,BYTES=2',
    ' DBDGEN',
    ' END',
  ),
  'stage1.gen': cards(
    ' DATABASE DBD=STOCK,ACCESS=UP',
    ' APPLCTN PSB=SHOP,PGMTYPE=TP',
    ' TRANSACT CODE=SHOP,MSGTYPE=(SNGLSEG,RESPONSE),MODE=SNGL',
    ' TRANSACT CODE=SPARE,MSGTYPE=(SNGLSEG,RESPONSE),MODE=SNGL',
    ' APPLCTN PSB=RESTOCK,PGMTYPE=BATCH',
  ),
  'shop.mfs': MFS,
  'shop.psb': psb('SHOP'),
  'restock.psb': psb('RESTOCK'),
  'shop.ts': '',
  'restock.ts': '',
};

const Item = segment('ITEM', { NAME: char(6), COUNT: packed(5) });
const Input = layout({ code: char(5), key: char(4), item: char(6), count: char(3) });
const Output = layout({ item: char(6), left: char(5), message: char(70) });

async function shop({ io, db, abend }) {
  for await (const message of io.messages()) {
    const { key, item, count } = message.read(Input);
    if (key === 'FAIL') abend(99, 'The till is jammed');
    if (item === 'HANG') await new Promise(() => {});
    await io.isrt(Output.of(item ? await sell(db(), item, key === 'SELL' ? Number(count) : 0) : {}), 'SHOPO');
  }
}

async function sell(stock, item, count) {
  const found = await stock.ghu(Item.where('NAME', '=', item));
  if (!found) return { item, message: `We have no ${item}` };
  if (count > 0) await stock.repl(Item.of({ ...found, COUNT: found.COUNT - count }));
  return { item, left: String(found.COUNT - count), message: count > 0 ? `Sold ${count} of ${item}` : '' };
}

async function restock({ db, parameter, print }) {
  const nut = await db().ghu(Item.where('NAME', '=', 'NUT'));
  await db().repl(Item.of({ ...nut, COUNT: nut.COUNT + Number(parameter) }));
  print(`Added ${parameter} nuts`);
}

export function shopBlueprint() {
  const installation = install([temporaryFolder(FILES)]);
  expect(installation.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  const runtime = { run: (file, port) => (file.endsWith('restock.ts') ? restock : shop)(programContext(port)) };
  return { installation, runtime };
}

export async function startShop(options = {}) {
  const driver = await localDriver(shopBlueprint(), options);
  onTestFinished(() => driver.stop());
  return driver;
}

/** The steps from the welcome menu to the shop's screen. */
export const OPEN = 'type "SHOP"\nenter\n';

/** Runs a flow's text on a fresh shop. */
export function runOnShop(text: string, { folder = '', ...settings } = {}) {
  const flow = parseFlow(text, join(folder, 'test.flow'));
  return runCase({ name: flow.file, flow, values: undefined }, { openDriver: startShop, ...settings });
}

/** `passed`, or else what a user is told. */
export async function outcomeOf(text: string, settings = {}) {
  const result = await runOnShop(text, settings);
  return hasPassed(result) ? 'passed' : explanationOf(result);
}
