import { afterEach, expect, test } from 'vitest';
import { bytes, codePage, dbd, Lab, withLl } from './lab.ts';
import { indexDbd, orders } from './orders.ts';
import { HDAM } from './school.ts';

let lab: Lab;
afterEach(() => expect(lab.faults()).toEqual([]));

/** BYNAME leads from a pupil's name to the school, and BYTOPIC to a class. BYBADGE is unique and sparse. */
function schools() {
  lab = new Lab(
    dbd(`
      DBD NAME=SCHOOLDB,ACCESS=${HDAM}
      DATASET DD1=SCHOOLDD
      SEGM NAME=SCHOOL,PARENT=0,BYTES=2
      FIELD NAME=(SNO,SEQ,U),START=1,BYTES=2
      LCHILD NAME=(NAMEPTR,BYNAME),POINTER=INDX
      XDFLD NAME=XNAME,SEGMENT=PUPIL,SRCH=NAME,SUBSEQ=/CK1,DDATA=BADGE
      SEGM NAME=CLASS,PARENT=SCHOOL,BYTES=5
      FIELD NAME=(CNO,SEQ,U),START=1,BYTES=2
      FIELD NAME=TOPIC,START=3,BYTES=3
      FIELD NAME=/SX1
      LCHILD NAME=(TOPICPTR,BYTOPIC),POINTER=INDX
      XDFLD NAME=XTOPIC,SRCH=TOPIC,SUBSEQ=/SX1
      SEGM NAME=PUPIL,PARENT=CLASS,BYTES=6
      FIELD NAME=(PNO,SEQ,U),START=1,BYTES=2
      FIELD NAME=NAME,START=3,BYTES=3
      FIELD NAME=BADGE,START=6,BYTES=1
      FIELD NAME=/CK1,START=1,BYTES=6
      LCHILD NAME=(BADGEPTR,BYBADGE),POINTER=INDX
      XDFLD NAME=XBADGE,SRCH=BADGE,NULLVAL=BLANK`),
    indexDbd('BYNAME', 'NAMEPTR', 9, 'SCHOOL,SCHOOLDB', 'XNAME', 3),
    indexDbd('BYTOPIC', 'TOPICPTR', 7, 'CLASS,SCHOOLDB', 'XTOPIC'),
    indexDbd('BYBADGE', 'BADGEPTR', 1, 'PUPIL,SCHOOLDB', 'XBADGE'),
  );
  // biome-ignore format: one school a line
  return lab.load('SCHOOLDB', [
    'SCHOOL S1', 'CLASS C1GYM', 'PUPIL P1EVEA', 'PUPIL P2ANN', 'CLASS C2ART', 'PUPIL P1BOB',
    'SCHOOL S2', 'CLASS C1GYM', 'PUPIL P1ANNB',
    'SCHOOL S3',
  ]);
}

const byName = () => schools().pcb('SCHOOLDB', 'PROCOPT=AP,PROCSEQ=BYNAME');

test('a target appears once for each source under it, with the search field as its key', async () => {
  const pcb = byName();
  expect(await pcb.sweep('SCHOOL')).toEqual(['S1', 'S2', 'S1', 'S1']);
  expect(await pcb.get('GU', 'SCHOOL(XNAME=BOB)', 'CLASS')).toBe('|2|CLASS|BOBC1|C1GYM');
  expect(await pcb.get('GU', 'CLASS*C(EVEC2)')).toBe('|2|CLASS|EVEC2|C2ART');
  expect(await pcb.get('GU', 'SCHOOL(XNAME=ANN&SNO=S2)')).toBe('|1|SCHOOL|ANN|S2');
  expect(await pcb.get('GN', 'SCHOOL(XNAME=ANN)')).toBe('GE|0||');
  expect(await pcb.get('GN')).toBe('|1|SCHOOL|BOB|S1');
});

test('the independent and may be satisfied by two entries', async () => {
  const pcb = byName();
  expect(await pcb.sweep('SCHOOL(XNAME=ANN&XNAME=BOB)')).toEqual([]);
  expect(await pcb.sweep('SCHOOL(XNAME=ANN#XNAME=BOB)')).toEqual(['S1']);
});

test('INDICES lets an XDFLD qualify its target in the physical order', async () => {
  const pcb = schools().open('PCB TYPE=DB,DBDNAME=SCHOOLDB,KEYLEN=2\nSENSEG NAME=SCHOOL,PARENT=0,INDICES=BYNAME');
  expect(await pcb.get('GU', 'SCHOOL(XNAME=EVE)')).toBe('|1|SCHOOL|S1|S1');
  expect((await pcb.sweep('SCHOOL(XNAME<BOB)')).sort()).toEqual(['S1', 'S2']);
  expect(await pcb.sweep('SCHOOL(XNAME>BOB&XNAME<EVE)')).toEqual([]);
  expect(await pcb.sweep('SCHOOL(XNAME>BOB#XNAME<EVE)')).toEqual(['S1']);
  expect(await lab.pcb('SCHOOLDB').status('GU', undefined, 'SCHOOL(XNAME=EVE)')).toBe('AK');
});

test('a target below the root has its parent as its first dependent', async () => {
  const pcb = schools().open(`
    PCB TYPE=DB,DBDNAME=SCHOOLDB,KEYLEN=5,PROCSEQ=BYTOPIC
    SENSEG NAME=CLASS,PARENT=0
    SENSEG NAME=SCHOOL,PARENT=CLASS
    SENSEG NAME=PUPIL,PARENT=CLASS`);
  expect((await pcb.sweep()).join(' ')).toBe('C2ART S1 P1BOB C1GYM S1 P1EVEA P2ANN C1GYM S2 P1ANNB');
  expect(await pcb.get('GU', 'CLASS(XTOPIC=GYM)', 'SCHOOL(SNO=S2)')).toBe('|2|SCHOOL|GYMS2|S2');
  expect(await pcb.call('ISRT', 'P2JOE', 'PUPIL')).toBe('|2|PUPIL|GYMP2');
  expect([await pcb.insert('C3', 'CLASS'), await pcb.delete('CLASS'), await pcb.delete('SCHOOL')]).toEqual([
    'AM',
    'AM',
    'AM',
  ]);
  expect(await pcb.replace('C2ZOO', 'CLASS(XTOPIC=ART)')).toBe('');
  expect(await pcb.repeat('GN', 'CLASS')).toEqual(['C1GYM', 'C1GYM', 'C2ZOO']);
});

test('a REPL that moves the index entry ends the hold', async () => {
  const pcb = schools().open('PCB TYPE=DB,DBDNAME=SCHOOLDB,KEYLEN=3,PROCSEQ=BYTOPIC\nSENSEG NAME=CLASS,PARENT=0');
  await pcb.get('GHU', 'CLASS(XTOPIC=ART)');
  const statuses = [];
  for (const area of ['C2ART', 'C2ZOO', 'C2LAW']) statuses.push(await pcb.status('REPL', area));
  expect(statuses).toEqual(['', '', 'DJ']);
});

test('every change keeps the indexes up, and a duplicate undoes the call', async () => {
  const pcb = schools().pcb('SCHOOLDB');
  const badges = () => lab.pcb('BYBADGE', 'PROCOPT=G').sweep();
  expect(await pcb.insert('C1ARTP1JOEA', 'SCHOOL(SNO=S3)', 'CLASS*D', 'PUPIL')).toBe('NI');
  expect(await pcb.status('GU', undefined, 'CLASS*C(S3C1)')).toBe('GE');
  expect(await pcb.replace('P1BOBB', 'PUPIL*C(S1C2P1)')).toBe('NI');
  expect(await pcb.replace('P1BOBC', 'PUPIL*C(S1C2P1)')).toBe('');
  expect(await pcb.replace('P1EVE', 'PUPIL*C(S1C1P1)')).toBe('');
  expect(await badges()).toEqual(['B', 'C']);
  await pcb.delete('SCHOOL(SNO=S2)');
  expect(await badges()).toEqual(['C']);
});

test('read as a database, an index takes changes to its user data only', async () => {
  const index = schools().pcb('BYNAME', 'PROCOPT=A');
  const entry = 'NAMEPTR(KEY=ANNS2C1P1)';
  expect(await index.get('GU', entry)).toBe('|1|NAMEPTR|ANNS2C1P1|ANNS2C1P1B\0\0');
  expect([await index.insert('ZOE', 'NAMEPTR'), await index.delete(entry)]).toEqual(['AM', 'AM']);
  expect([await index.replace('ANNS2C1P1ZOK', entry), await index.replace('ANNS2C1P1BOK', entry)]).toEqual(['DA', '']);
  await lab.pcb('SCHOOLDB').replace('P1ANNQ', 'PUPIL*C(S2C1P1)');
  expect(await index.sweep(entry)).toEqual(['ANNS2C1P1QOK']);
});

test('a primary index reads as the keys of the roots', async () => {
  lab = orders();
  const index = lab.pcb('ORDERIX', 'PROCOPT=G');
  expect(await index.sweep()).toEqual(['O1', 'O2']);
  expect(await index.get('GU', 'ORDERKEY(KEY>O1)')).toBe('|1|ORDERKEY|O2|O2');
});

function oneIndex(fields: string, xdfld: string, keyLength: number) {
  lab = new Lab(
    dbd(`
      DBD NAME=DATA,ACCESS=${HDAM}
      DATASET DD1=DATA
      SEGM NAME=ROW,PARENT=0,BYTES=(9,4)
      FIELD NAME=(ID,SEQ,U),START=3,BYTES=1
      ${fields}
      LCHILD NAME=(PTR,INDEX),POINTER=INDX
      XDFLD NAME=X,${xdfld}`),
    indexDbd('INDEX', 'PTR', keyLength, 'ROW,DATA', 'X'),
  );
  return lab.pcb('DATA');
}

test.each([
  ['P', '0C', '00000c', '00001c'],
  ['Z', 'C0', 'f0f0c0', 'f0f1c0'],
  ['C', '40', '404040', '4040c1'],
])("a field of type %s with NULLVAL=X'%s' has no entry for %s", async (type, nullValue, suppressed, indexed) => {
  const pcb = oneIndex(`FIELD NAME=F,START=4,BYTES=3,TYPE=${type}`, `SRCH=F,NULLVAL=X'${nullValue}'`, 3);
  for (const [i, hex] of [suppressed, indexed].entries())
    await pcb.insert(bytes([0, 6, i], Buffer.from(hex, 'hex')), 'ROW');
  expect(lab.stored('INDEX')).toEqual([codePage.decode(Buffer.from(indexed, 'hex'))]);
});

test('a source too short for the search field has no entry, and a missing subsequence is filled in', async () => {
  const pcb = oneIndex('FIELD NAME=F,START=4,BYTES=2\nFIELD NAME=G,START=6,BYTES=2', 'SRCH=F,SUBSEQ=G', 4);
  const statuses = [];
  for (const row of ['1A', '2AB', '3AB', '4ABCD']) statuses.push(await pcb.insert(withLl(row), 'ROW'));
  expect(statuses).toEqual(['', '', 'NI', '']);
  expect(lab.stored('INDEX')).toEqual(['AB', 'ABCD']);
});

test('the ACCESS statements of DL/I DOS/VS give an index with duplicates', async () => {
  lab = new Lab(
    dbd(`
      DBD NAME=STAFF,ACCESS=HD
      DATASET DD1=STAFF,DEVICE=3380
      ACCESS SEGM=PERSON,SEQFLD=ID,REF=BYID
      ACCESS SEGM=PERSON,SEQFLD=DEPT,REF=BYDEPT,SEQVAL=DUPLICATE
      SEGM NAME=PERSON,PARENT=0,BYTES=2
      FIELD NAME=(ID,SEQ),START=1,BYTES=1
      FIELD NAME=DEPT,START=2,BYTES=1`),
  ).load('STAFF', ['PERSON 1B', 'PERSON 2A', 'PERSON 3B']);
  expect(await lab.pcb('STAFF', 'PROCOPT=G,PROCSEQ=BYDEPT').sweep()).toEqual(['2A', '1B', '3B']);
});
