import { describe, expect, it } from 'vitest';
import { AREAS, areaOfKey, branch, hashOf, IN_STORED_ORDER, KEYS } from './fast-path.ts';
import { codePage } from './lab.ts';

/** Each GN for a root gives its key, or else its status. */
async function sweep(pcb, onStatus = () => {}) {
  const seen = [];
  for (;;) {
    const { status, key } = await pcb.raw('GN', undefined, 'ACCT');
    if (status === 'GB') return seen;
    seen.push(status.trim() || codePage.decode(key));
    if (status.trim()) onStatus();
  }
}

describe('a stopped area', () => {
  it.each(AREAS)('%s gives FH for just its records', async (area) => {
    const { pcb, stopped } = await branch();
    stopped.add(area);
    for (const key of KEYS) {
      const expected = areaOfKey(key) === area ? 'FH' : '';
      expect(await pcb.status('GU', undefined, `ACCT(NO=${key})`)).toBe(expected);
      expect(await pcb.insert('P1', `ACCT(NO=${key})`, 'POST')).toBe(expected);
    }
    const newKey = ['AA', 'BB', 'CC', 'DD', 'EE', 'FF', 'GG', 'HH'].find((key) => areaOfKey(key) === area);
    expect(await pcb.insert(newKey, 'ACCT')).toBe('FH');
    expect(await pcb.status('GU', undefined, `ACCT(NO=${newKey})`)).toBe('FH');
  });

  it.each(AREAS)('%s gives a sweep one FH, even without locks, and the sweep goes on', async (area) => {
    const { pcb, stopped } = await branch('GO');
    stopped.add(area);
    const expected = IN_STORED_ORDER.map((key) => (areaOfKey(key) === area ? 'FH' : key));
    expect(await sweep(pcb)).toEqual([...new Set(expected)]);
  });
});

describe('status GC', () => {
  const unitOf = (key) => Math.floor(hashOf(key) * 6);
  const withCrossings = IN_STORED_ORDER.flatMap((key, i, all) =>
    i > 0 && unitOf(key) !== unitOf(all[i - 1]) ? ['GC', key] : [key],
  );

  it.each(['GP', 'GH'])(
    'comes between units of work under %s, and a sync point keeps the position',
    async (procopt) => {
      const { pcb } = await branch(procopt);
      expect(withCrossings).toContain('GC');
      expect(await sweep(pcb, () => pcb.pcb.losePosition())).toEqual(withCrossings);
    },
  );

  it('does not come without P or H', async () => {
    expect(await sweep((await branch('G')).pcb)).toEqual(IN_STORED_ORDER);
  });

  it('inserts nothing, and lets the same call succeed', async () => {
    const { pcb } = await branch('AP');
    const far = `ACCT(NO=${IN_STORED_ORDER.at(-1)})`;
    await pcb.get('GU', 'ACCT');
    expect([await pcb.insert('P1', far, 'POST'), await pcb.insert('P1', far, 'POST')]).toEqual(['GC', '']);
    await pcb.get('GU', far);
    expect(await pcb.repeat('GNP')).toEqual(['P1']);
  });
});

describe('sequential dependents', () => {
  async function audited() {
    const made = await branch();
    for (const [what, key] of [
      ['A1', 10],
      ['B1', 11],
      ['A2', 10],
      ['B2', 11],
      ['A3', 10],
    ]) {
      await made.pcb.insert(what, `ACCT(NO=${key})`, 'AUDIT');
    }
    return made;
  }
  const entriesOf = ({ data }) =>
    Array.from({ length: (data.readUInt16BE(0) - 2) / 24 }, (_, i) => ({
      area: codePage.decode(data, 2 + 24 * i, 10 + 24 * i).trim(),
      position: data.readBigUInt64BE(10 + 24 * i),
    }));
  const scanned = async (pcb, ...ssas) =>
    (await pcb.raw('SDEPSCAN', undefined, ...ssas)).areas.map((area) => codePage.decode(area));

  it('come back newest first, and cannot be replaced or deleted', async () => {
    const { pcb } = await audited();
    await pcb.get('GU', 'ACCT(NO=10)');
    expect(await pcb.repeat('GNP', 'AUDIT')).toEqual(['A3', 'A2', 'A1']);
    expect(await pcb.replace('XX', 'ACCT(NO=10)', 'AUDIT')).toBe('AM');
    expect(await pcb.delete('ACCT(NO=10)', 'AUDIT')).toBe('AM');
  });

  it('have positions that rise with each insert, below the end of their area', async () => {
    const { pcb, stopped } = await audited();
    const pos = async (...ssas) => entriesOf(await pcb.raw('POS', '', ...ssas));
    const [newest] = await pos('ACCT(NO=10)');
    expect(await pos('AUDIT')).toEqual([newest]);
    const [oldest] = await pos('AUDIT(WHAT=A1)');
    expect(await pcb.status('POS', '', 'AUDIT')).toBe('GE');
    const [between] = await pos('ACCT(NO=11)');
    expect(newest.area).toBe(areaOfKey('10'));
    expect([oldest.position < between.position, between.position < newest.position]).toEqual([true, true]);
    expect(await pos('ACCT(NO=12)')).toEqual([{ area: areaOfKey('12'), position: 0n }]);
    expect(await pos()).toContainEqual({ area: newest.area, position: newest.position + 1n });
    stopped.add(newest.area);
    expect(await pos()).toContainEqual({ area: newest.area, position: 0n });
    expect(await pcb.status('POS', '', 'ACCT(NO=10)')).toBe('FH');
  });

  it('are scanned oldest first and deleted, by record or all at once', async () => {
    const { pcb, lab } = await audited();
    expect(await scanned(pcb)).toEqual(['A1', 'B1', 'A2', 'B2', 'A3']);
    expect(await scanned(pcb, 'ACCT(NO=11)')).toEqual(['B1', 'B2']);
    expect(await pcb.status('SDEPDEL', undefined, 'ACCT(NO=99)')).toBe('GE');
    expect(await pcb.status('SDEPDEL', undefined, 'ACCT(NO=10)')).toBe('');
    expect(await scanned(pcb)).toEqual(['B1', 'B2']);
    await pcb.status('SDEPDEL', undefined);
    expect([await scanned(pcb), lab.faults()]).toEqual([[], []]);
  });

  it('are deleted only by a batch program that may delete their roots', async () => {
    expect(await (await branch('GIR')).pcb.status('SDEPDEL', undefined)).toBe('AM');
    const { lab, psb } = await branch();
    expect(await lab.open(psb).status('SDEPDEL', undefined)).toBe('AD');
  });
});

describe('subset pointers', () => {
  const ROOT = 'ACCT(NO=10)';

  async function posted(...options) {
    const made = await branch(...options);
    for (const what of ['P1', 'P2', 'P3', 'P4']) await made.lab.pcb('BRANCH').insert(what, ROOT, 'POST');
    const subset = async () => {
      const { status, data } = await made.pcb.raw('GU', undefined, ROOT, 'POST*R1');
      await made.pcb.get('GU', ROOT);
      return status.trim() || codePage.decode(data);
    };
    return { ...made, subset };
  }

  it.each([
    [[], 'GE'],
    [['POST*S1(WHAT=P3)'], 'P3'],
    [['POST*S1(WHAT=P3)', 'POST*S1(WHAT=P2)'], 'P2'],
    [['POST*W1(WHAT=P3)', 'POST*W1(WHAT=P2)'], 'P3'],
    [['POST*M1(WHAT=P2)'], 'P3'],
    [['POST*S1', 'POST*R1M1', 'POST*R1M1'], 'P3'],
    [['POST*S1', 'POST*M1(WHAT=P4)'], 'GE'],
    [['POST*S1', 'POST*Z1'], 'GE'],
    [['POST*S1(WHAT=P2)', 'POST*Z1(WHAT=XX)'], 'P2'],
  ])('after %j, R gives %s', async (ssas, expected) => {
    const { pcb, subset, lab } = await posted();
    for (const ssa of ssas) await pcb.get('GU', ROOT, ssa);
    expect([await subset(), lab.faults()]).toEqual([expected, []]);
  });

  it('start a search, back up a GNP, and belong to one parent', async () => {
    const { pcb } = await posted();
    await pcb.get('GU', ROOT, 'POST*S1(WHAT=P3)');
    expect(await pcb.status('GU', undefined, ROOT, 'POST*R1(WHAT=P2)')).toBe('GE');
    expect(await pcb.get('GU', ROOT, 'POST*R1L')).toMatch(/P4$/);
    await pcb.get('GU', ROOT);
    await pcb.repeat('GNP', 'POST');
    expect(await pcb.get('GNP', 'POST*R1')).toMatch(/P3$/);
    expect(await pcb.repeat('GNP', 'POST')).toEqual(['P4']);
    await pcb.insert('Q1', 'ACCT(NO=11)', 'POST');
    expect(await pcb.status('GU', undefined, 'ACCT(NO=11)', 'POST*R1')).toBe('GE');
  });

  it('place an insert before the subset, or last if there is none', async () => {
    const { pcb, subset } = await posted();
    await pcb.insert('P5', ROOT, 'POST*R1');
    await pcb.get('GU', ROOT, 'POST*S1(WHAT=P3)');
    await pcb.insert('XX', ROOT, 'POST*R1S1');
    expect(await subset()).toBe('XX');
    expect(await pcb.repeat('GNP', 'POST')).toEqual(['P1', 'P2', 'XX', 'P3', 'P4', 'P5']);
  });

  it('pass to the next twin at a delete, and go with the last one or the parent', async () => {
    const { pcb, subset, lab } = await posted();
    await pcb.get('GU', ROOT, 'POST*S1(WHAT=P3)');
    await pcb.delete(ROOT, 'POST(WHAT=P3)');
    expect(await subset()).toBe('P4');
    await pcb.delete(ROOT, 'POST(WHAT=P4)');
    await pcb.insert('P5', ROOT, 'POST');
    expect(await subset()).toBe('GE');
    await pcb.get('GU', ROOT, 'POST*S1');
    await pcb.delete(ROOT);
    expect(lab.faults()).toEqual([]);
  });

  it('can be set under PROCOPT=G', async () => {
    const { pcb, subset } = await posted('G');
    await pcb.get('GU', ROOT, 'POST*S1(WHAT=P2)');
    expect(await subset()).toBe('P2');
  });

  it.each([
    ['POST*R', 'AJ'],
    ['POST*R9', 'AJ'],
    ['POST*R1R2', 'AJ'],
    ['POST*S1Z1', 'AJ'],
    ['POST*R1F', 'AJ'],
    ['AUDIT*R1', 'AJ'],
    ['POST*R3', 'AM'],
    ['POST*S2', 'AM'],
  ])('refuse %s with %s', async (ssa, status) => {
    expect(await (await posted()).pcb.status('GU', undefined, ROOT, ssa)).toBe(status);
  });
});
