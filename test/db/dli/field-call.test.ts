import { describe, expect, it } from 'vitest';
import { branch } from './fast-path.ts';
import { bytes, Caller, codePage, dbd, Lab } from './lab.ts';

const ROOT = 'ACCT(NO=10)';
const fsa = (name, operator, value, connector = ' ') => bytes(`${name.padEnd(8)} ${operator}`, value, connector);

async function account(procopt = 'A') {
  const { lab, psb } = await branch(procopt);
  const { pcbs, fields } = lab.catalog.plan(lab.psb(psb)).schedule(lab.work);
  const pcb = new Caller(pcbs[0]);
  const stored = async () => (await pcb.raw('GU', undefined, ROOT)).data.toString('hex', 2, 8);
  return { pcb, fields, stored, other: lab.pcb('BRANCH') };
}

describe('FLD', () => {
  it.each([
    ['CASH', 'E', [0x10, 0x0f], ' '],
    ['CASH', 'G', [0x99, 0x9d], ' '],
    ['CASH', 'G', [0x10, 0x0c], 'D'],
    ['CASH', 'H', [0x10, 0x0c], ' '],
    ['CASH', 'L', [0x10, 0x0c], 'D'],
    ['CASH', 'M', [0x10, 0x0c], ' '],
    ['CASH', 'N', [0x10, 0x0c], 'D'],
    ['HITS', 'G', [0xff, 0xff], ' '],
    ['TAG', 'L', 'AC', ' '],
    ['NO', 'E', '10', ' '],
    ['TAG', '+', 'AB', 'A'],
    ['CASH', '?', [0x10, 0x0c], 'A'],
    ['TAG', '=', 'ABC', 'B'],
    ['NO', '=', '11', 'C'],
    ['OVER', '=', '1A', 'C'],
    ['CASH', '+', [0x1a, 0x0c], 'E'],
    ['CASH', '+', [0x89, 0x9c], ' '],
    ['CASH', '+', [0x90, 0x0c], 'G'],
    ['HITS', '-', [0x80, 0x00], 'G'],
  ])('%s %s %j has the FSA status "%s"', async (name, operator, value, expected) => {
    const { pcb, fields } = await account();
    const { status, data } = await pcb.raw('FLD', fsa(name, operator, value), ROOT);
    expect([status, codePage.decode(data, 8, 9)]).toEqual([expected === ' ' ? '  ' : 'FE', expected]);
    expect(fields.count).toBe(expected === ' ' ? 1 : 0);
  });

  it('changes nothing before the sync point, and then works on the values as they are', async () => {
    const { pcb, fields, stored, other } = await account();
    const area = bytes(fsa('CASH', '-', [0x15, 0x0c], '*'), fsa('HITS', '+', [0, 2], '*'), fsa('TAG', '=', 'ZZ'));
    expect(await pcb.status('FLD', area, ROOT)).toBe('');
    expect(await stored()).toBe('c1c2100c0000');
    await other.replace(bytes('10AB', [0x12, 0x0c, 0, 5]), ROOT);
    expect(await fields.apply()).toBeUndefined();
    expect(await stored()).toBe('e9e9030d0007');
  });

  it.each([
    [
      'a verify no longer holds',
      fsa('CASH', 'E', [0x10, 0x0c]),
      (db) => db.replace(bytes('10AB', [0, 0x1c]), ROOT),
      'FV',
    ],
    ['the segment has gone', fsa('TAG', '=', 'ZZ'), (db) => db.delete(ROOT), 'FV'],
    [
      'the sum no longer fits',
      fsa('CASH', '+', [0, 0x1c]),
      (db) => db.replace(bytes('10AB', [0x99, 0x9c]), ROOT),
      'FA',
    ],
  ])('fails at the sync point if %s', async (_, area, interfere, failure) => {
    const { pcb, fields, other } = await account();
    expect(await pcb.status('FLD', area, ROOT)).toBe('');
    await interfere(other);
    expect(await fields.apply()).toBe(failure);
  });

  it('refuses what it cannot read or may not do', async () => {
    const { pcb } = await account('G');
    expect(await pcb.status('FLD', undefined, ROOT)).toBe('AB');
    expect(await pcb.status('FLD', 'TAG', ROOT)).toBe('AJ');
    expect(await pcb.status('FLD', fsa('NOPE', 'E', 'AB'), ROOT)).toBe('FN');
    expect(await pcb.status('FLD', fsa('TAG', '=', 'AB'), ROOT)).toBe('AM');
    expect(await pcb.status('FLD', fsa('TAG', 'E', 'AB'), 'ACCT(NO=99)')).toBe('GE');
    const hdam = dbd('DBD NAME=H,ACCESS=HDAM,RMNAME=R\nSEGM NAME=S,BYTES=2\nFIELD NAME=TAG,START=1,BYTES=2');
    expect(await new Lab(hdam).pcb('H').status('FLD', fsa('TAG', 'E', 'AB'))).toBe('AD');
  });
});

describe('an MSDB', () => {
  function tills(rel, field = 'NOTE') {
    const lab = new Lab(
      dbd(
        `DBD NAME=TILLS,ACCESS=MSDB\nDATASET REL=${rel}\nSEGM NAME=TILL,BYTES=2\nFIELD NAME=${field},START=1,BYTES=2`,
      ),
    );
    lab.load('TILLS', rel === 'NO' ? ['TILL T1'] : ['TILL AAANN', 'TILL BBBOB']);
    const psb = 'PCB TYPE=DB,DBDNAME=TILLS,KEYLEN=8,PROCOPT=A\nSENSEG NAME=TILL,PARENT=0';
    return (lterm) => lab.open(psb, { host: { isBatch: !lterm, lterm, enterArea: () => true } });
  }
  const BOBS = 'TILL(WHO=BOB     )';

  it('with keys of its own takes updates, but no inserts, deletes or command codes', async () => {
    const pcb = tills('NO', '(ID,SEQ,U)')('ANN');
    const statuses = [await pcb.replace('T1', 'TILL'), await pcb.insert('T2', 'TILL'), await pcb.delete('TILL')];
    expect([...statuses, await pcb.status('GU', undefined, 'TILL*F')]).toEqual(['', 'AM', 'AM', 'AJ']);
  });

  it("keyed by LTERM gives a terminal its own segment, without the key, and lets it read another's", async () => {
    const at = tills('(FIXED,WHO)');
    expect(await at('BOB').get('GU')).toBe('|1|TILL|BOB|BB');
    expect(await at('ANN').get('GU', BOBS)).toBe('|1|TILL|BOB|BB');
    expect(await at('CY').status('GU', undefined)).toBe('GE');
    expect(await at(undefined).sweep()).toEqual(['AA', 'BB']);
  });

  it.each([
    ['TERM', 'ANN', '', ' '],
    ['FIXED', 'BOB', '', ' '],
    ['FIXED', 'ANN', 'AM', 'F'],
    ['DYNAMIC', undefined, 'AM', 'F'],
  ])("under REL=%s answers %s's change to BOB's segment with '%s'", async (rel, lterm, status, fsaStatus) => {
    const pcb = tills(`(${rel},WHO)`)(lterm);
    expect(await pcb.replace('XX', BOBS)).toBe(status);
    expect(await pcb.get('GU', BOBS)).toBe(`|1|TILL|BOB|${status ? 'BB' : 'XX'}`);
    expect(codePage.decode((await pcb.raw('FLD', fsa('NOTE', '=', 'YY'), BOBS)).data, 8, 9)).toBe(fsaStatus);
  });

  it('under REL=DYNAMIC lets a terminal insert and delete its one segment', async () => {
    const at = tills('(DYNAMIC,WHO)');
    expect([await at('CY').insert('CC', 'TILL'), await at('CY').insert('DD', 'TILL')]).toEqual(['', 'II']);
    expect([await at('CY').delete(BOBS), await at('BOB').delete('TILL')]).toEqual(['AM', '']);
    expect(await at(undefined).sweep()).toEqual(['AA', 'CC']);
    expect(await tills('(FIXED,WHO)')('CY').insert('CC', 'TILL')).toBe('AM');
  });
});
