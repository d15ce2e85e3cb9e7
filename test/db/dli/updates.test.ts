import { describe, expect, test } from 'vitest';
import { bytes, dbd, Lab, withLl } from './lab.ts';
import { HDAM, school, schoolDbd } from './school.ts';

describe('ISRT', () => {
  test('describes the new segment, a duplicate, or the lowest parent found', async () => {
    const pcb = school().pcb('SCHOOLDB');
    expect(await pcb.call('ISRT', 'C0', 'SCHOOL(SNO=S3)', 'CLASS')).toBe('|2|CLASS|S3C0');
    expect(await pcb.call('ISRT', 'B7', 'BOOK')).toBe('|3|BOOK|S3C0B7');
    expect(await pcb.call('ISRT', 'B7', 'SCHOOL(SNO=S5)', 'CLASS(CNO=C1)', 'BOOK')).toBe('GE|1|SCHOOL|S5');
    expect(await pcb.call('ISRT', 'S3', 'SCHOOL')).toBe('II|1|SCHOOL|S3');
    expect(await pcb.get('GN')).toBe('|1|SCHOOL|S3|S3BATH');
  });

  test('inserts a path from the first D down', async () => {
    const pcb = school().pcb('SCHOOLDB');
    expect(await pcb.call('ISRT', 'C7GYM P7ZOE', 'SCHOOL(SNO=S5)', 'CLASS*D', 'PUPIL')).toBe('|3|PUPIL|S5C7P7');
    expect(await pcb.get('GU', 'SCHOOL(SNO=S5)', 'CLASS*D', 'PUPIL')).toBe('|3|PUPIL|S5C7P7|C7GYM P7ZOE');
  });

  test.each([
    ['AH', 'S7', []],
    ['AB', undefined, ['SCHOOL']],
    ['AJ', 'S7', ['SCHOOL(SNO=S7)']],
    ['AJ', 'S7    C1', ['SCHOOL*D', 'CLASS(CNO=C1)']],
    ['AC', 'S7    B1', ['SCHOOL*D', 'BOOK']],
  ])('gives %s for the area %j and %j', async (status, area, ssas) => {
    expect(
      await school()
        .pcb('SCHOOLDB')
        .status('ISRT', area, ...ssas),
    ).toBe(status);
  });

  test('keeps parentage while it stays under the parent', async () => {
    const pcb = school().pcb('SCHOOLDB');
    await pcb.get('GU', 'SCHOOL', 'CLASS');
    await pcb.insert('P2', 'PUPIL');
    expect(await pcb.get('GNP')).toBe('|3|PUPIL|S1C1P3|P3BOB');
    await pcb.insert('S2', 'SCHOOL');
    expect(await pcb.get('GNP')).toBe('GP|0||');
  });
});

describe('REPL and DLET', () => {
  test.each(['REPL', 'DLET'])('%s needs a hold and an unchanged key, and leaves the feedback', async (func) => {
    const pcb = school().pcb('SCHOOLDB');
    const afterGet = async (get: string, area: string, ...ssas: string[]) => {
      await pcb.get(get, 'SCHOOL(SNO=S3)');
      return pcb.call(func, area, ...ssas);
    };
    expect(await afterGet('GU', 'S3')).toBe('DJ|1|SCHOOL|S3');
    expect(await afterGet('GHU', 'S4')).toBe('DA|1|SCHOOL|S3');
    expect(await afterGet('GHU', 'S3', 'SCHOOL(SNO=S3)')).toBe('AJ|1|SCHOOL|S3');
    expect(await afterGet('GHU', 'S3', 'SCHOOL')).toBe('|1|SCHOOL|S3');
  });

  test('one get hold serves several REPLs and then one DLET', async () => {
    const lab = school();
    const pcb = lab.pcb('SCHOOLDB');
    await pcb.get('GHU', 'SCHOOL(SNO=S5)');
    expect([await pcb.status('REPL', 'S5HULL'), await pcb.status('REPL', 'S5RYE')]).toEqual(['', '']);
    expect(lab.stored('SCHOOLDB').at(-1)).toBe('S5RYE');
    expect(await pcb.status('DLET', 'S5RYE')).toBe('');
    expect([await pcb.status('DLET', 'S5RYE'), await pcb.status('REPL', 'S5RYE')]).toEqual(['DJ', 'DJ']);
  });

  test('a path is replaced but for the levels with N, or not at all', async () => {
    const pcb = school().pcb('SCHOOLDB');
    const path = ['SCHOOL*D', 'CLASS*D', 'PUPIL'];
    await pcb.get('GHU', ...path);
    expect(await pcb.status('REPL', 'S1HULLC9XXXXP1AMY', 'CLASS*N')).toBe('');
    expect(await pcb.replace('S1ELY C1ART P2AMY', ...path)).toBe('DA');
    expect(await pcb.get('GU', ...path)).toBe('|3|PUPIL|S1C1P1|S1HULLC1ART P1AMY');
  });

  test('after a path call, DLET takes the segment that its SSA names', async () => {
    const lab = school();
    const pcb = lab.pcb('SCHOOLDB');
    await pcb.get('GHU', 'SCHOOL*D(SNO=S3)', 'CLASS*D', 'PUPIL');
    expect(await pcb.status('DLET', 'S3BATHC1MATHP5EVE', 'CLASS')).toBe('');
    expect(lab.stored('SCHOOLDB').slice(-2)).toEqual(['S3BATH', 'S5YORK']);
  });
});

test('position outlasts what another PCB does', async () => {
  const lab = school();
  const [reader, writer] = [lab.pcb('SCHOOLDB'), lab.pcb('SCHOOLDB')];
  await reader.get('GHU', 'SCHOOL', 'CLASS', 'BOOK');
  await writer.delete('SCHOOL', 'CLASS');
  await writer.insert('C1NEW B1', 'SCHOOL', 'CLASS*D', 'BOOK');
  await writer.replace('S1HULL', 'SCHOOL');
  expect(await reader.status('REPL', 'B1X')).toBe('DJ');
  expect(await reader.get('GN', 'SCHOOL*D', 'BOOK')).toBe('|3|BOOK|S1C2B3|S1HULLB3');
});

describe('PROCOPT', () => {
  test.each([
    ['G', ['', 'AM', 'AM', 'AM', 'AM']],
    ['GP', ['', '', 'AM', 'AM', 'AM']],
    ['I', ['AM', 'AM', '', 'AM', 'AM']],
    ['R', ['', 'AM', 'AM', '', 'AM']],
    ['D', ['', 'AM', 'AM', 'AM', '']],
    ['A', ['', 'AM', '', '', '']],
  ])('%s answers a get, a path get, ISRT, REPL and DLET with %j', async (procopt, statuses) => {
    const pcb = school().pcb('SCHOOLDB', `PROCOPT=${procopt}`);
    expect([
      await pcb.status('GN', undefined),
      await pcb.status('GU', undefined, 'SCHOOL*D', 'CLASS'),
      await pcb.insert('S7', 'SCHOOL'),
      await pcb.replace('S1', 'SCHOOL'),
      await pcb.delete('SCHOOL'),
    ]).toEqual(statuses);
  });

  test('a SENSEG overrides the PCB, and K shows only the key', async () => {
    const pcb = school().open(`
      PCB TYPE=DB,DBDNAME=SCHOOLDB,PROCOPT=A,KEYLEN=6
      SENSEG NAME=SCHOOL,PARENT=0,PROCOPT=K
      SENSEG NAME=CLASS,PARENT=SCHOOL,PROCOPT=G
      SENSEG NAME=PUPIL,PARENT=CLASS`);
    expect((await pcb.sweep()).join()).toBe('C1ART,P1ANN,P3BOB,C2MATH,P2ANN,P4DAN,C1MATH,P5EVE');
    expect(await pcb.get('GU', 'SCHOOL(SNO=S3)')).toBe('|1|SCHOOL|S3');
    expect(await pcb.delete('CLASS')).toBe('AM');
    expect(await pcb.delete('PUPIL')).toBe('');
  });
});

describe('load mode', () => {
  test('wants hierarchic order, and describes what stands in the way', async () => {
    const pcb = new Lab(schoolDbd()).pcb('SCHOOLDB', 'PROCOPT=L');
    expect(await pcb.call('ISRT', 'C1', 'CLASS')).toBe('LD|0||');
    expect(await pcb.call('ISRT', 'S1', 'SCHOOL')).toBe('|1|SCHOOL|S1');
    expect(await pcb.call('ISRT', 'S2', 'SCHOOL')).toBe('|1|SCHOOL|S2');
    expect(await pcb.call('ISRT', 'B1', 'BOOK')).toBe('LD|1|SCHOOL|S2');
    expect(await pcb.call('ISRT', 'C2', 'SCHOOL', 'CLASS')).toBe('|2|CLASS|S2C2');
    expect(await pcb.call('ISRT', 'C2', 'CLASS')).toBe('LB|2|CLASS|S2C2');
    expect(await pcb.call('ISRT', 'C1', 'CLASS')).toBe('LC|2|CLASS|S2C2');
    expect(await pcb.call('ISRT', 'P1', 'SCHOOL(SNO=S2)', 'CLASS(CNO=C2)', 'PUPIL')).toBe('|3|PUPIL|S2C2P1');
    expect(await pcb.insert('B1', 'BOOK')).toBe('LE');
    expect(await pcb.insert('S0', 'SCHOOL')).toBe('LC');
    expect(await pcb.call('ISRT', 'S3    C1', 'SCHOOL*D', 'CLASS')).toBe('|2|CLASS|S3C1');
    expect(await pcb.status('GU', undefined)).toBe('AM');
  });

  test.each([
    ['L', ''],
    ['LS', 'LC'],
  ])('of HDAM under %s answers a lower root with "%s"', async (procopt, status) => {
    const pcb = new Lab(schoolDbd(HDAM)).pcb('SCHOOLDB', `PROCOPT=${procopt}`);
    await pcb.insert('S2', 'SCHOOL');
    expect(await pcb.insert('S1', 'SCHOOL')).toBe(status);
    expect(await pcb.insert('S2', 'SCHOOL')).toBe('LB');
  });

  test('of HSAM keeps unkeyed roots as they come', async () => {
    const lab = new Lab(dbd('DBD NAME=TAPE,ACCESS=SHSAM\nDATASET DD1=IN,DD2=OUT\nSEGM NAME=ROW,BYTES=1'));
    const loader = lab.pcb('TAPE', 'PROCOPT=L');
    for (const row of 'CABA') await loader.insert(row, 'ROW');
    expect(await lab.pcb('TAPE', 'PROCOPT=G').sweep()).toEqual([...'CABA']);
  });
});

describe('special segments', () => {
  const open = () =>
    new Lab(
      dbd(`
        DBD NAME=NOTES,ACCESS=${HDAM}
        DATASET DD1=NOTES
        SEGM NAME=NOTE,PARENT=0,BYTES=(10,6)
        FIELD NAME=(ID,SEQ,U),START=3,BYTES=2
        FIELD NAME=TEXT,START=5,BYTES=6
        SEGM NAME=ONLY,PARENT=NOTE,BYTES=1,POINTER=NOTWIN
        SEGM NAME=LINE,PARENT=NOTE,BYTES=4,RULES=(,HERE)`),
    ).pcb('NOTES');

  test('a variable-length segment grows and shrinks between its key and its maximum', async () => {
    const pcb = open();
    expect(await pcb.insert(withLl('N1'), 'NOTE')).toBe('');
    expect(await pcb.insert(withLl('N'), 'NOTE')).toBe('V1');
    expect(await pcb.replace(withLl('N1TOOLONG'), 'NOTE')).toBe('V1');
    expect(await pcb.replace(bytes(withLl('N1ABC'), 'REST'), 'NOTE')).toBe('');
    await pcb.insert('X', 'ONLY');
    expect((await pcb.raw('GU', undefined, 'NOTE*D(TEXT=ABC   )', 'ONLY')).data).toEqual(bytes(withLl('N1ABC'), 'X'));
  });

  test('NOTWIN allows one occurrence', async () => {
    const pcb = open();
    await pcb.insert(withLl('N1'), 'NOTE');
    expect([await pcb.insert('X', 'ONLY'), await pcb.insert('Y', 'ONLY')]).toEqual(['', 'II']);
  });

  test('HERE takes long runs of inserts in either direction', async () => {
    const pcb = open();
    await pcb.insert(withLl('N1'), 'NOTE');
    for (const line of ['A', 'Z']) await pcb.insert(line, 'LINE*L');
    const numbers = Array.from({ length: 1200 }, (_, i) => String(i));
    for (const number of numbers.slice(0, 600)) {
      await pcb.insert(number, 'LINE');
      await pcb.get('GN', 'LINE');
    }
    for (const number of numbers.slice(600).reverse()) await pcb.insert(number, 'LINE');
    expect(await pcb.sweep('LINE')).toEqual(['A', ...numbers, 'Z']);
  });

  test('HERE gives AO when one gap has been split from alternate sides too often', async () => {
    const pcb = open();
    await pcb.insert(withLl('N1'), 'NOTE');
    let count = 0;
    while ((await pcb.insert(String(count), 'LINE')) === '') {
      if (++count % 2 === 0) await pcb.get('GN', 'LINE');
    }
    expect(pcb.pcb.feedback.status).toBe('AO');
    expect(count).toBeGreaterThan(250);
    expect(await pcb.sweep('LINE')).toHaveLength(count);
  });

  test('sequential dependents come newest first and cannot be changed', async () => {
    const pcb = new Lab(
      dbd(`
        DBD NAME=FAST,ACCESS=DEDB,RMNAME=DBFHDC40
        AREA DD1=AREA1,SIZE=4096,UOW=(10,2),ROOT=(10,2)
        SEGM NAME=ROOT,PARENT=0,BYTES=(6,4)
        FIELD NAME=(ID,SEQ,U),START=3,BYTES=2
        SEGM NAME=LOG,PARENT=ROOT,BYTES=(6,4),TYPE=SEQ`),
    ).pcb('FAST', 'PROCOPT=A');
    await pcb.insert(withLl('R1'), 'ROOT');
    for (const entry of ['L1', 'L2']) await pcb.insert(withLl(entry), 'LOG');
    expect((await pcb.sweep('LOG')).map((data) => data.slice(2))).toEqual(['L2', 'L1']);
    expect([await pcb.replace(withLl('L3'), 'LOG'), await pcb.delete('LOG')]).toEqual(['AM', 'AM']);
  });
});

test('DEQ checks its lock class', async () => {
  const pcb = school().pcb('SCHOOLDB');
  expect(await pcb.get('GU', 'SCHOOL*QD', 'CLASS')).toBe('|2|CLASS|S1C1|C1ART');
  const statuses = [await pcb.status('DEQ', 'D'), await pcb.status('DEQ', 'Z'), await pcb.status('DEQ', undefined)];
  expect(statuses).toEqual(['', 'GL', 'AB']);
});
