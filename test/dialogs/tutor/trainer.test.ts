import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { packagePath } from '../../../src/base/files/package-folder.ts';
import { readLesson } from '../../../src/dialogs/tutor/lesson/lesson.ts';
import { install } from '../../../src/system/application/installation.ts';
import { temporaryFolder } from '../../support/system.ts';
import { flat, PRACTICE, Student } from './student.ts';

const [, EXAMPLE] = /```lesson\n(\)LESSON[^`]*(?:`[^`\n]+`[^`]*)*)```/.exec(
  readFileSync(packagePath('docs', 'tutor.md'), 'utf8'),
);
const START = ')LESSON T\n)PRACTICE tutor\n)PAGE P\nText\n';
const taskWith = (check) => `${START})TASK Do it\n)CHECK ${check}\n)HINT So\n)SOLUTION enter\n`;

function addLesson(folder: string, name: string, content: string | Buffer) {
  mkdirSync(join(folder, 'screens', 'tutor'), { recursive: true });
  writeFileSync(join(folder, 'screens', 'tutor', name), content);
}

async function studentWith(content: string | Buffer, folders?: string[]) {
  const student = await Student.arrive(folders);
  addLesson(student.control.store.folder, '150-own.lesson', content);
  return student;
}

it.each([
  ['plain', Buffer.from(EXAMPLE)],
  ['saved on Windows', Buffer.from(`\uFEFF${EXAMPLE.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['from a word processor', Buffer.from(EXAMPLE.replace(/"([^"]*)"/g, '“$1”'))],
])("runs the manual's example from the data folder, %s", async (_form, content) => {
  const student = await studentWith(content);
  await student.starts('15');
  const [{ task }] = readLesson('own', { file: 'own', text: EXAMPLE }).lesson.pages;
  expect(flat(await student.does('enter', ...task.mistakes[0].attempt))).toContain(task.mistakes[0].hint);
  expect(await student.does(...task.solution)).toContain('Done!');
});

it("takes an application's lesson in place of the one of its name, and not for source", async () => {
  const folder = temporaryFolder();
  addLesson(folder, '010-keyboard.lesson', ')LESSON Our keyboard\n)PAGE P\n         DBD   NAME=QUOTED\n');
  expect(install([folder]).diagnostics).toEqual([]);
  const student = await Student.arrive([folder]);
  expect(await student.enters('TUTOR')).toMatch(/1 +Our keyboard *\n +2 +Transactions/);
});

it('lists a faulty lesson with its errors, and the others still run', async () => {
  const student = await studentWith(taskWith('cal GU'));
  expect(flat(await student.starts('own'))).toMatch(/lesson:6:1: error: cal is not known here\. Did you mean call\?/);
  expect(await student.does('enter')).toMatch(/15 +T +has errors/);
  expect(await student.enters('1')).toContain('Welcome');
});

it("refuses a set-up that reaches for what is not the practice application's", async () => {
  const student = await studentWith(`${START})SETUP lose EDUDB\n`, [PRACTICE, packagePath('samples', 'education')]);
  expect(flat(await student.starts('own'))).toContain('names EDUDB, which is not part of its practice application');
  expect(student.resources.databases.get('EDUDB').statuses.size).toBe(0);
});

it('says so when a check names a segment that does not exist, and the system stays up', async () => {
  const student = await studentWith(taskWith('segment TUTDB BOK'));
  await student.starts('own');
  expect(flat(await student.does('enter'))).toContain('The tutor cannot go on: There is no root of TUTDB named BOK.');
});

it.each([
  ['', 1, 'has no )PAGE'],
  ['Hello', 1, 'starts with )LESSON or )DRILL'],
  [')LESSON\n)PAGE P', 1, 'title is missing'],
  [')LESSON T\n)TASK Do it', 2, 'A )PAGE must come first'],
  [')LESSON T\n)NEEDS boss\n)PAGE P', 2, 'boss is not a role'],
  [')LESSON T\n)PAGE P\n)SETUP stop X', 3, 'needs )PRACTICE'],
  [`${START})SETUP\nstop A\nwipe B`, 7, 'wipe is not known here'],
  [`${START})TSAK Do it`, 5, 'Did you mean TASK?'],
  [`${START})CHECK key ENTER`, 5, 'A )TASK must come first'],
  [`${START})TASK Do it\n)CHECK key ENTER\n)HINT So`, 5, 'no )SOLUTION'],
  [`${taskWith('key PF1')})WRONG key PF2`, 9, 'hint for this )WRONG is missing'],
  [taskWith('reply "open'), 6, 'Cannot read "open'],
  [taskWith('reply /(/'), 6, 'Invalid regular expression'],
  [taskWith('call GU BOOK colour=red'), 6, 'colour is not a setting here'],
  [taskWith('queued A B'), 6, 'B is not expected here'],
  [taskWith('queued A and'), 6, 'is missing'],
])('names the line and the cause: %j', (text, line, cause) => {
  const [fault] = readLesson('own', { file: 'own.lesson', text }).faults;
  expect(fault).toMatchObject({ at: { line }, message: expect.stringContaining(cause) });
});
