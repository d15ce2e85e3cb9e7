import { compileTexts } from '../../../src/base/gen/compile-sources.ts';
import { deck, faultsOf } from '../cards/deck.ts';

/** Each argument is one file, as an array of statements without their leading blank. A label is written `L: OP`. */
export function compile(...files) {
  const card = (line, i, all) => (all[i - 1]?.endsWith('~') ? line : line.replace(/^(?:(\w+): )?/, '$1 '));
  const definitions = compileTexts(files.map((lines, i) => ({ file: `f${i}`, text: deck(lines.map(card)) })));
  const faults = faultsOf(definitions.diagnostics);
  return { ...definitions, faults, errors: faults.filter((fault) => fault.includes(' error: ')) };
}

export function edited(lines, from, to) {
  if (!lines.some((line) => line.includes(from))) throw new Error(`No line holds ${from}.`);
  return lines.flatMap((line) => line.replace(from, to).split('\n'));
}

export const SCHOOL = [
  'DBD NAME=SCHOOLDB,ACCESS=(HDAM,OSAM),RMNAME=(DFSHDC40,2,10)',
  'DS1: DATASET DD1=SCHOOL,DEVICE=3390,FRSPC=(5,40)',
  'SEGM NAME=SCHOOL,BYTES=30',
  'FIELD NAME=(ID,SEQ),BYTES=004,START=3,TYPE=P',
  'SEGM NAME=CLASS,PARENT=((SCHOOL,)),BYTES=(40,12),RULES=(,FIRST)',
  'FIELD NAME=(NAME,SEQ,M),BYTES=6,START=3',
  'LCHILD NAME=(BYNAME,PUPILX),PTR=INDX',
  "XDFLD NAME=XNAME,SEGMENT=PUPIL,SRCH=LAST,SUBSEQ=/SX1,NULLVAL=C' '",
  'SEGM NAME=BOOK,PARENT=CLASS,BYTES=20,PTR=NT',
  'SEGM NAME=PUPIL,PARENT=CLASS,BYTES=25',
  'FIELD NAME=(NO#,SEQ,U),BYTES=5,START=1',
  'FIELD NAME=LAST,BYTES=20,START=6',
  'FIELD NAME=/SX1',
  'SEGM NAME=ROOM,PARENT=SCHOOL,BYTES=8',
  'DBDGEN',
  'FINISH',
  'END',
];

export const PUPIL_INDEX = [
  'DBD NAME=PUPILX,ACCESS=(INDEX,VSAM,PROT)',
  'SEGM NAME=BYNAME,PARENT=0,BYTES=24',
  'FIELD NAME=(KEY,SEQ,U),BYTES=24,START=1',
  'LCHILD NAME=(CLASS,SCHOOLDB),INDEX=XNAME',
  'DBDGEN',
];

export const ORDERS = [
  'DBD NAME=ORDERDB,ACCESS=HISAM',
  'SEGM NAME=ORDER,BYTES=20',
  'FIELD NAME=(ORDERNO,SEQ,U),BYTES=6,START=1',
  'SEGM NAME=LINE,BYTES=12,RULES=PLV,~',
  'PARENT=((ORDER,DBLE),(PART,P,PARTDB))',
  'FIELD NAME=(LINENO,SEQ,U),BYTES=2,START=9',
  'SEGM NAME=SHIPMENT,PARENT=LINE,BYTES=9',
  'DBDGEN',
];

export const PARTS = [
  'DBD NAME=PARTDB,ACCESS=PHDAM,RMNAME=DFSHDC40',
  'SEGM NAME=PART,BYTES=30',
  'FIELD NAME=(PARTNO,SEQ,U),BYTES=8,START=1',
  'LCHILD NAME=(LINE,ORDERDB),PAIR=USE,PTR=DBLE,RULES=HERE',
  'SEGM NAME=USE,PARENT=PART,PTR=PAIRED,SOURCE=((LINE,DATA,ORDERDB))',
  'FIELD NAME=(USEKEY,SEQ,M),BYTES=6,START=1',
  'SEGM NAME=STOCK,PARENT=PART,BYTES=5',
  'DBDGEN',
];

export const PART_VIEW = [
  'DBD NAME=PARTLOG,ACCESS=LOGICAL',
  'DATASET LOGICAL',
  'SEGM NAME=ITEM,SOURCE=((PART,,PARTDB))',
  'SEGM NAME=WANTED,PARENT=ITEM,~',
  'SOURCE=((USE,DATA,PARTDB),(ORDER,KEY,ORDERDB))',
  'SEGM NAME=SENT,PARENT=WANTED,SOURCE=(SHIPMENT,ORDERDB)',
  'DBDGEN',
];
