// docs/glossary.md comes from the tutor's glossary. To rewrite it: npx vitest run test/tutor/glossary --update
import { expect, it } from 'vitest';
import { packagePath } from '../../../src/base/files/package-folder.ts';
import { readGlossary } from '../../../src/dialogs/tutor/lesson/library.ts';
import { flat, Student } from './student.ts';

it('is the page in the manual', async () => {
  const terms = readGlossary([packagePath('screens')]).map(({ name, meaning }) => `- **${name}:** ${meaning}\n`);
  const opening = 'PF1 in the [tutor](tutor.md) shows the same terms. Both come from `screens/tutor/ims.glossary`.';
  await expect(`# Glossary\n\n${opening}\n\n${terms.join('')}`).toMatchFileSnapshot('../../../docs/glossary.md');
});

it("opens on PF1 with the page's terms, looks a word up, and goes back", async () => {
  const student = await Student.arrive();
  await student.starts('keyboard');
  expect(flat(await student.does('pf 1'))).toMatch(/^Glossary -+ IMS: .* mainframe: .* All terms 3270:/);
  expect(flat(await student.enters('ssa'))).toMatch(/^Glossary -+ SSA: Segment search argument.* GU:/);
  expect(await student.does()).not.toContain('message: What goes');
  expect(await student.enters('zebra')).toContain('The glossary has nothing on zebra.');
  expect(await student.does('pf 3')).toContain('The 3270 keyboard - Welcome');
});
