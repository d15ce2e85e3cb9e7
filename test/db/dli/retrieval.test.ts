import { beforeEach, describe, expect, test } from 'vitest';
import { bytes, type Caller } from './lab.ts';
import { HDAM, school } from './school.ts';

let pcb: Caller;
beforeEach(() => {
  pcb = school().pcb('SCHOOLDB');
});

describe('GU', () => {
  test('returns the first root when it has no SSA', async () => {
    await pcb.get('GU', 'SCHOOL(SNO=S3)');
    expect(await pcb.get('GU')).toBe('|1|SCHOOL|S1|S1YORK');
  });

  test('describes the deepest segment of the last path tried after GE', async () => {
    expect(await pcb.get('GU', 'SCHOOL(SNO=S2)')).toBe('GE|0||');
    expect(await pcb.get('GU', 'SCHOOL(SNO=S1)', 'CLASS(CNO=C9)')).toBe('GE|1|SCHOOL|S1');
    expect(await pcb.get('GU', 'SCHOOL(SNO=S1)', 'CLASS', 'PUPIL(PNO=P9)')).toBe('GE|2|CLASS|S1C2');
  });

  test('takes a level left out from the position, but only under the same parents', async () => {
    await pcb.get('GU', 'SCHOOL(SNO=S1)', 'CLASS(CNO=C2)');
    expect(await pcb.get('GU', 'SCHOOL(SNO=S1)', 'BOOK')).toBe('|3|BOOK|S1C2B3|B3');
    expect(await pcb.get('GU', 'PUPIL(PNO=P1)')).toBe('GE|2|CLASS|S1C2');
    expect(await pcb.get('GU', 'SCHOOL(SNO=S3)', 'PUPIL')).toBe('|3|PUPIL|S3C1P5|P5EVE');
  });

  test('leaves the position where a failed search stopped', async () => {
    await pcb.get('GU', 'SCHOOL(SNO=S2)');
    expect(await pcb.get('GN')).toBe('|1|SCHOOL|S3|S3BATH');
    await pcb.get('GU', 'SCHOOL(SNO=S1)', 'CLASS(CNO=C1)', 'PUPIL(PNO=P2)');
    expect(await pcb.get('GN')).toBe('|3|PUPIL|S1C1P3|P3BOB');
  });
});

describe('GN', () => {
  test('gives GA and GK only without SSAs, and starts again after GB', async () => {
    const statuses = [];
    for (let i = 0; i < 14; i++) statuses.push(await pcb.status('GN', undefined));
    expect(statuses.join()).toBe(',,,,GK,,GA,,GK,,GA,,,GA');
    expect(await pcb.get('GN')).toBe('GB|0||');
    expect(await pcb.get('GN')).toBe('|1|SCHOOL|S1|S1YORK');
    await pcb.get('GN', 'PUPIL');
    expect(await pcb.get('GN', 'CLASS')).toBe('|2|CLASS|S1C2|C2MATH');
  });

  test('ends in GE only if the root is bounded or held', async () => {
    await pcb.get('GU', 'SCHOOL(SNO=S3)');
    expect(await pcb.get('GN', 'PUPIL(PNO=P1)')).toBe('GB|0||');
    await pcb.get('GU', 'SCHOOL(SNO=S3)');
    expect(await pcb.get('GN', 'SCHOOL(SNO=S1)')).toBe('GE|0||');
    expect(await pcb.get('GN', 'SCHOOL*U', 'BOOK')).toBe('GE|2|CLASS|S3C1');
    expect(await pcb.get('GN', 'SCHOOL(SNO<=S9)', 'BOOK')).toBe('GE|1|SCHOOL|S5');
    expect(await pcb.get('GN', 'SCHOOL(SNO>=S9)')).toBe('GB|0||');
  });

  test('joins qualifications, with and before or', async () => {
    expect(await pcb.sweep('PUPIL(NAME=ANN &PNO>P1|PNO=P5)')).toEqual(['P2ANN', 'P5EVE']);
    expect(await pcb.sweep('PUPIL(PNO=P4+PNO<P3*PNO¬=P2)')).toEqual(['P1ANN', 'P4DAN']);
    expect(await pcb.sweep('SCHOOL(TOWN=YORK)', 'CLASS(TOPIC=MATH)')).toEqual(['C2MATH']);
  });

  test.each(['EQ', '= ', ' =', 'GE', '>=', '=>'])('reads the operator "%s"', async (operator) => {
    expect(await pcb.get('GN', bytes(`SCHOOL  (SNO     ${operator}S3) and more`))).toBe('|1|SCHOOL|S3|S3BATH');
  });
});

describe('GNP', () => {
  test('needs a parent above its target', async () => {
    expect(await pcb.get('GNP')).toBe('GP|0||');
    await pcb.get('GU', 'SCHOOL', 'CLASS');
    expect(await pcb.get('GNP', 'CLASS')).toBe('GP|0||');
    await pcb.get('GU', 'SCHOOL(SNO=S2)');
    expect(await pcb.get('GNP')).toBe('GP|0||');
  });

  test('gives GE again and again past the last dependent, and GN goes on from there', async () => {
    await pcb.get('GU', 'SCHOOL', 'CLASS');
    expect(await pcb.repeat('GNP')).toEqual(['B1', 'B2', 'P1ANN', 'P3BOB']);
    expect(await pcb.get('GNP')).toBe('GE|2|CLASS|S1C1');
    expect(await pcb.get('GN')).toBe('|2|CLASS|S1C2|C2MATH');
  });

  test('can read one type of child to its end and then the next, but not go back', async () => {
    await pcb.get('GU', 'SCHOOL', 'CLASS');
    expect(await pcb.repeat('GNP', 'BOOK')).toEqual(['B1', 'B2']);
    expect(await pcb.get('GNP', 'PUPIL')).toBe('|3|PUPIL|S1C1P1|P1ANN');
    expect(await pcb.get('GNP', 'BOOK')).toBe('GE|2|CLASS|S1C1');
    expect(await pcb.get('GNP', 'PUPIL')).toBe('|3|PUPIL|S1C1P3|P3BOB');
  });
});

describe('command codes', () => {
  test('D returns the path, and as much of it as was found', async () => {
    expect(await pcb.get('GU', 'SCHOOL*D--', 'CLASS*-', 'PUPIL')).toBe('|3|PUPIL|S1C1P1|S1YORKP1ANN');
    expect(await pcb.get('GU', 'SCHOOL*D(SNO=S3)', 'CLASS*D', 'BOOK')).toBe('GE|2|CLASS|S3C1|S3BATHC1MATH');
  });

  test('F backs up under the current parent, also after GE', async () => {
    await pcb.get('GU', 'SCHOOL');
    await pcb.repeat('GNP', 'PUPIL');
    expect(await pcb.get('GNP', 'PUPIL*F')).toBe('|3|PUPIL|S1C2P2|P2ANN');
    expect(await pcb.get('GN', 'CLASS*F', 'BOOK')).toBe('|3|BOOK|S1C1B1|B1');
  });

  test('L takes the last twin that satisfies the SSA, and wins over F', async () => {
    expect(await pcb.get('GU', 'SCHOOL*L(SNO<S5)')).toBe('|1|SCHOOL|S3|S3BATH');
    expect(await pcb.get('GU', 'SCHOOL', 'CLASS*FL', 'PUPIL*L(NAME=ANN )')).toBe('|3|PUPIL|S1C2P2|P2ANN');
    expect(await pcb.sweep('PUPIL*L')).toEqual(['P3BOB', 'P4DAN', 'P5EVE']);
  });

  test('P sets parentage at the lowest level that has it', async () => {
    await pcb.get('GU', 'SCHOOL*P', 'CLASS', 'PUPIL');
    expect(await pcb.repeat('GNP', 'PUPIL')).toEqual(['P3BOB', 'P2ANN', 'P4DAN']);
    await pcb.get('GU', 'SCHOOL*P', 'CLASS*P', 'PUPIL');
    expect(await pcb.repeat('GNP', 'PUPIL')).toEqual(['P3BOB']);
  });

  test('U holds one level, and V those above it too', async () => {
    await pcb.get('GU', 'SCHOOL', 'CLASS');
    expect(await pcb.repeat('GN', 'CLASS*V', 'PUPIL')).toEqual(['P1ANN', 'P3BOB']);
    await pcb.get('GU', 'SCHOOL', 'CLASS');
    expect(await pcb.repeat('GN', 'SCHOOL*U', 'PUPIL')).toEqual(['P1ANN', 'P3BOB', 'P2ANN', 'P4DAN']);
  });

  test('C names a segment by its concatenated key', async () => {
    expect(await pcb.get('GU', 'PUPIL*C(S1C2P4)')).toBe('|3|PUPIL|S1C2P4|P4DAN');
    expect(await pcb.get('GU', 'CLASS*C(S3C1)', 'PUPIL')).toBe('|3|PUPIL|S3C1P5|P5EVE');
    expect(await pcb.get('GU', 'PUPIL*C(S1C3P4)')).toBe('GE|1|SCHOOL|S1');
  });
});

test.each([
  ['AC', 'GU', ['CLASS', 'SCHOOL']],
  ['AC', 'GU', ['BOOK', 'PUPIL']],
  ['AC', 'GU', ['CLASS', 'CLASS']],
  ['AC', 'GU', ['NOSUCH']],
  ['AJ', 'GU', ['SCHOOL(TOWN=YO)']],
  ['AJ', 'GU', ['SCHOOL*Y']],
  ['AJ', 'GU', ['CLASS*C(S1)']],
  ['AJ', 'GU', [bytes('SCHOOL  (SNO     ??S1)')]],
  ['AK', 'GU', ['SCHOOL(NOSUCH=S1)']],
  ['AD', 'GET', []],
])('gives %s for %s %j, and keeps its position', async (status, func, ssas) => {
  await pcb.get('GU', 'SCHOOL(SNO=S3)');
  expect(await pcb.status(func, undefined, ...ssas)).toBe(status);
  expect(await pcb.get('GN')).toBe('|2|CLASS|S3C1|C1MATH');
});

test('multiple positioning keeps a position for each type of child', async () => {
  const multiple = school().pcb('SCHOOLDB', 'PROCOPT=G,POS=M');
  const keys = async (...calls: string[]) => {
    const found = [];
    for (const name of calls) found.push((await multiple.get('GN', name)).split('|')[3]);
    return found.join(' ');
  };
  expect(await keys('PUPIL', 'BOOK', 'PUPIL', 'BOOK')).toBe('S1C1P1 S1C1B1 S1C1P3 S1C1B2');
  expect(await keys('BOOK', 'PUPIL')).toBe('S1C2B3 S1C2P2');
  await multiple.get('GU', 'SCHOOL', 'CLASS(CNO=C2)');
  expect(await multiple.repeat('GNP', 'PUPIL')).toEqual(['P2ANN', 'P4DAN']);
  expect(await multiple.repeat('GNP', 'BOOK')).toEqual(['B3']);
  expect(await multiple.repeat('GNP', 'PUPIL')).toEqual([]);
});

test('HDAM roots come in a stable order that is not that of their keys', async () => {
  const hdam = school(HDAM).pcb('SCHOOLDB');
  for (const key of 'ABCDEFGH') await hdam.insert(`S${key}`, 'SCHOOL');
  const roots = await hdam.sweep('SCHOOL');
  expect(roots).toHaveLength(11);
  expect(roots).not.toEqual(roots.toSorted((one, other) => bytes(one).compare(bytes(other))));
  expect(await hdam.sweep('SCHOOL(SNO>S1)')).toEqual(roots.filter((root) => /^S[35]/.test(root)));
  await hdam.get('GU', 'SCHOOL(SNO=SA)');
  for (const key of 'BCDEFGH') expect(await hdam.get('GN', `SCHOOL(SNO=S${key})`)).toBe(`|1|SCHOOL|S${key}|S${key}`);
  expect(await hdam.get('GN', 'SCHOOL(SNO=SA)')).toBe('GE|0||');
});
