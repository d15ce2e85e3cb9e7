import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { compileSources } from '../../../src/base/gen/compile-sources.ts';
import { CLUB, onFiles } from '../site.ts';

const YES = { 'Save and install': 'YES' };
const GENERATE = { 'WHAT NEXT': 'GENERATE' };

it('adds a VIRFLD, whose value a call then finds', async () => {
  const { user } = await onFiles(CLUB);
  await user.command('IMF 2', 'S CLUBALL', 'A TEAM');
  await user.enter({ 'Field name': 'TEAMID', 'NEXT MACRO': 'VIRFLD' });
  await user.enter({ 'Field name': 'GROUND', Value: "'Not known'" });
  expect(user.cursorLabel).toBe('Bytes');
  await user.enter({ Bytes: '10', ...GENERATE });
  await user.enter(YES);
  await user.command('=DLI.2', 'S CLUBALL');
  expect(await user.enter()).toContain("TEAMID='BATS'  GROUND='Not known'");
});

it('adds the ACCESS statements of an HD database, above its segments', async () => {
  const { user, folder } = await onFiles();
  await user.command('IMF 1', 'NEW PARTS');
  await user.enter({ Access: 'HD' });
  await user.enter({ 'Segment name': 'PART', Bytes: '10' });
  await user.enter({ 'Field name': 'PARTNO', Bytes: '4' });
  await user.enter({ 'Field name': 'COLOUR', Bytes: '6', 'NEXT MACRO': 'ACCESS' });
  expect([user.valueOf('Segment'), user.valueOf('Key fields')]).toEqual(['PART', 'PARTNO']);
  await user.enter({ 'Index name': 'BYNUMBER' });
  await user.enter({ 'Key fields': 'COLOUR', 'Index name': 'BYCOLOUR', 'Key values': 'DUPLICATE', ...GENERATE });
  await user.enter(YES);
  const { dbds, diagnostics } = compileSources([folder]);
  expect(diagnostics).toEqual([]);
  expect([...dbds.keys()].sort()).toEqual(['BYCOLOUR', 'BYNUMBER', 'PARTS']);
  expect(dbds.get('PARTS').organisation).toBe('HIDAM');
  expect(readFileSync(join(folder, 'parts.dbd'), 'utf8')).toMatch(/DATASET.*REF=BYNUMBER.*REF=BYCOLOUR.*SEGM +NAME/s);
});

it('refuses an ACCESS statement in any other database', async () => {
  const { user } = await onFiles(CLUB);
  await user.command('IMF 1', 'S CLUB', 'ACCESS');
  expect(await user.enter({ 'Index name': 'BYID' })).toContain('An ACCESS statement needs ACCESS=HD');
});
