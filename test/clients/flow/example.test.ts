import { startSystem } from 'imslab';
import { expect, onTestFinished, test } from 'vitest';

test('a student can enrol in MATH', async () => {
  const ims = await startSystem({ app: 'samples/education' });
  onTestFinished(() => ims.stop());

  const clerk = await ims.terminal('CLERK');
  await clerk.fill('Option', 'Education');
  await clerk.press('enter');
  await clerk.fill('Course', 'MATH');
  await clerk.press('enter');
  expect(await clerk.read('Instructor')).toBe('JAMES');

  await clerk.press('pf5');
  await clerk.fill('Student name', 'Newman');
  await clerk.press('enter');
  await clerk.press('enter');
  await clerk.expect('NEWMAN is enrolled in MATH');
  expect(ims.calls).toContainEqual(expect.objectContaining({ function: 'ISRT', segment: 'STUDENT', status: '' }));

  await ims.crash();
  const students = await ims.segments('EDUDB', [['COURSE', 'MATH'], 'STUDENT']);
  expect(students.map(({ fields }) => fields.STUNAME)).toContain('NEWMAN');
});
