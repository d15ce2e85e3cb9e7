import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { packagePath } from '../../../src/base/files/package-folder.ts';
import { Terminal } from '../../../src/dc/terminal/terminal.ts';
import { DEVICE, TestTerminal } from '../../support/system.ts';
import { flat, PRACTICE, Student } from './student.ts';

const EDUCATION = packagePath('samples', 'education');

async function remoteTerminal({ driver: { local } }, lterm: string) {
  const terminal = await Terminal.connect(local.system, { device: DEVICE, lterm, remoteAddress: '127.0.0.1' });
  const test = new TestTerminal(terminal, local.system);
  const enters = (text) => {
    terminal.perform({ name: 'type', text });
    return test.press('enter');
  };
  await enters('TUTOR');
  return { test, enters };
}

const statusesOf = ({ resources }) =>
  resources.all().flatMap(({ name, statuses }) => [...statuses].map((status) => `${name} ${status}`));

it('is first on the menu, and is not there without its practice application', async () => {
  const student = await Student.arrive([EDUCATION, PRACTICE]);
  expect(await student.does()).toMatch(/1 +Tutor.*\n +2 +Education/);
  expect(await student.enters('1')).toContain('The 3270 keyboard');

  const without = await Student.arrive([EDUCATION]);
  expect(await without.does()).not.toContain('Tutor');
  expect(flat(await without.starts('1'))).toMatch(/needs the practice application "tutor".*without --app/);
});

it.each(['restart', 'crash'])('keeps progress over a %s', async (how) => {
  const student = await Student.arrive();
  await student.starts('hierarchies');
  await student.does('enter', 'pf 5', 'pf 5', how);
  expect(await student.enters('TUTOR')).toMatch(/> +3 +Hierarchies and DBDs +begun/);
  expect(await student.does('enter')).toContain('Reading a DBD');
  await student.does('pf 5', 'type "14"', 'enter', 'enter', how);
  expect(await student.enters('TUTOR')).toMatch(/Hierarchies and DBDs +done, 3 skipped/);
});

it('remembers skipped tasks while a finished lesson is taken again', async () => {
  const student = await Student.arrive();
  await student.starts('hierarchies');
  await student.does('enter', 'pf 5', 'pf 5', 'pf 5', 'pf 5', 'enter');
  await student.enters('hierarchies');
  await student.does('enter', 'pf 5', 'type "BEN"', 'enter');
  expect(await student.does('pf 3')).toMatch(/Hierarchies and DBDs +done, 3 skipped/);
});

it('turns back to earlier pages without losing the place', async () => {
  const student = await Student.arrive();
  await student.starts('hierarchies');
  expect(await student.does('enter', 'pf 7')).toContain('Page 1 of 4');
  expect(await student.does('pf 7')).toContain('This is the first page.');
  expect(await student.does('enter')).toMatch(/Page 2 of 4[\s\S]*Your task/);
});

it('shows a solution in words and as a flow', async () => {
  const student = await Student.arrive();
  await student.starts('transactions');
  expect(flat(await student.does('pf 4'))).toMatch(
    /- Press Clear \(Alt-C\)\. - Type TUTBOOK 101 and press Enter\. .* clear type "TUTBOOK 101" enter/,
  );
});

it('starts again with fresh practice data, and leaves all else as it is', async () => {
  const student = await Student.arrive([EDUCATION, PRACTICE]);
  await student.does('type "EDUENROL MATH NEWMAN"', 'enter', 'enter', 'command "/STOP TRAN EDULIST"');
  await student.starts('conversations');
  await student.does('enter', 'type "TUTLEND 104 ADA"', 'enter', 'type "TUTJOIN"', 'enter');
  await student.does('command "/STOP DB TUTDOORS"', 'command "/ASSIGN TRAN TUTBOOK CLASS 9"');
  expect(await student.enters('AGAIN')).toMatch(/Page 1 of[\s\S]*starts again/);
  await student.does('expect not segment TUTDB BOOK=104 COPY LOAN', 'expect segment EDUDB COURSE=MATH STUDENT=NEWMAN');
  expect(statusesOf(student)).toEqual(['EDULIST STOPPED']);
  expect(await student.does('enter', 'type "TUTBOOK 101"', 'enter')).toContain('Emma');
});

it('does not count the image copy of an earlier try', async () => {
  const student = await Student.arrive();
  await student.does('copy TUTDB');
  await student.starts('recovery');
  expect(await student.does('pf 5', 'enter')).toContain('Task 2/6');
});

it.each(['D1', 'D2', 'D3', 'D4', 'D5'])('leaves nothing amiss when the terminal goes in drill %s', async (drill) => {
  const student = await Student.arrive();
  await student.starts(drill);
  const isAmiss = () => statusesOf(student).length + student.scheduler.schedulings.length > 0;
  expect(isAmiss()).toBe(true);
  (await student.driver.terminal('TERM1')).terminal.disconnect();
  await student.driver.local.system.whenQuiet();
  expect(isAmiss()).toBe(false);
  student.current = 'OTHER';
  expect(await student.enters('TUTLEND 102 ADA')).toContain('is lent to ADA');
});

it('does not start a lesson in the middle of a conversation of the learner', async () => {
  const student = await Student.arrive([EDUCATION, PRACTICE]);
  await student.enters('EDUENROL MATH');
  expect(await student.starts('1')).toContain('TERM1 is in a conversation with EDUENROL');
});

it("keeps learners apart: one's work is not another's, and the practice application serves one at a time", async () => {
  const student = await Student.arrive();
  const far = await remoteTerminal(student, 'FAR');
  expect(flat(await far.enters('master-terminal'))).toContain('a sign-on as operator');
  await far.enters('transactions');
  await far.test.press('enter');
  expect(await student.enters('TUTBOOK 101')).not.toContain('Task');
  expect(far.test.text).toContain('Task 1/4');

  const second = await remoteTerminal(student, 'SECOND');
  for (let i = 0; i < 2; i++) expect(flat(await second.enters('1'))).toContain('at FAR. Try again later.');
  expect(flat(await student.starts('1'))).toContain('at FAR. Choose this one again');
  expect(await student.enters('1')).toContain('Welcome');
  expect(far.test.text).not.toContain('Task');
});

it("saves the learner's last flow", async () => {
  const student = await Student.arrive();
  await student.starts('first-flow');
  await student.does('pf 5', 'pf 5', 'enter', 'fill "Line 2" "type \\"TUTLEND 104 X\\""', 'fill "Line 3" "enter"');
  expect(flat(await student.does('fill "Line 4" "expect \\"nonsense\\""', 'enter'))).toMatch(
    /The flow failed\. Line 4: The screen does not show "nonsense"\. The screen showed: Copy 1 of Kidnapped/,
  );
  expect(await student.does('fill "Line 4" "expect \\"lent\\""', 'enter')).toContain('Done! Saved as');
  const folder = join(student.control.store.folder, 'flows');
  expect(readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'))).toEqual([
    '# Lend a book\ntype "TUTLEND 104 X"\nenter\nexpect "lent"\n',
  ]);
  await student.does('expect not segment TUTDB BOOK=104 COPY LOAN');
});

it('lists every lesson and drill on one screen', async () => {
  const student = await Student.arrive();
  expect(await student.enters('TUTOR')).toMatch(/1 +The 3270 keyboard[\s\S]*D5 +All the books have gone/);
});

it.each([
  ['D2', ['TUTJOIN', 'DORA', 'YORK'], 'TUTMEM'],
  ['D4', ['TUTLEND 102 BEN'], 'TUTCOUNT'],
  ['D5', ['TUTBOOK 105'], 'TUTDB'],
])('does not tell a waiting terminal the cause in drill %s', async (drill, inputs, culprit) => {
  const student = await Student.arrive();
  await student.starts(drill);
  await student.does('enter');
  for (const input of inputs) await student.enters(input);
  const { terminal } = await student.driver.terminal('TERM1');
  expect(terminal.lock).toEqual({ reason: 'waiting', explanation: 'Waiting for the host' });
  expect(terminal.screen.text).not.toContain(culprit);
  const refused = await student.does('reset', 'clear', 'type "TUTBOOK 101"', 'enter');
  expect(refused).toContain('DFS2162');
  expect(refused).not.toContain(culprit);
});

it('tells a waiting terminal the cause in a lesson', async () => {
  const student = await Student.arrive();
  await student.starts('transactions');
  await student.does('enter', 'command "/PSTOP TRAN TUTBOOK"');
  expect(await student.enters('TUTBOOK 101')).toContain('it waits for /START TRAN TUTBOOK');
});

it("leaves no page of the tutor and no display of an earlier lesson on the master's screen", async () => {
  const student = await Student.arrive();
  await student.starts('D1');
  await student.does('enter', 'terminal master');
  expect(await student.enters('/DIS STATUS')).toContain('STOPPED');
  expect(await student.does('pa 3')).toContain('The front desk calls');
  await student.does('terminal TERM1', 'pa 3', 'pf 3', 'type "D3"', 'enter');
  const master = await student.does('terminal master');
  expect(master).toContain('IMS MASTER TERMINAL');
  expect(master).not.toContain('STOPPED');
});
