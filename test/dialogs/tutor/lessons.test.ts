// Every lesson and drill that comes with imslab is done from end to end, by the steps in its own file.
import { describe, expect, it } from 'vitest';
import { flat, LESSONS, Student } from './student.ts';

const PRAISE = /Done!|Right answer!/;

const tasksOf = ({ lesson }) => lesson.pages.flatMap(({ task }) => task ?? []);

/** The solution is for a learner who is not inside the workbench or IUG yet. */
async function leavePanels(student, { solution }) {
  const opensPanels = solution.some((step) => /^type "(DLI|IUG)/.test(step));
  if (opensPanels && (await student.does()).includes('Command ===>'))
    await student.does('fill "Command" "=X"', 'enter');
}

async function solve(student, task) {
  expect(flat(await student.does(...task.solution)), task.text).toMatch(PRAISE);
}

/** The right way earns no hint on the way. */
async function solveKeyByKey(student, task) {
  let screen = '';
  for (const [i, step] of task.solution.entries()) {
    if (/^(#|expect)/.test(step)) continue;
    const expected = task.solution.slice(i + 1, i + 2).filter((next) => next.startsWith('expect'));
    screen = flat(await student.does(step, ...expected));
    expect(screen, step).not.toContain('Not yet');
  }
  expect(screen, task.text).toMatch(PRAISE);
}

async function finish(student, { lesson }) {
  let screen = await student.does();
  if (!screen.includes('PF1=Glossary')) screen = await student.does('pa 3');
  while (screen.includes('Press Enter to go on')) screen = await student.does('enter');
  expect(flat(screen)).toContain(`You have finished "${lesson.title}". Well done!`);
}

describe.each(LESSONS.map((listed) => [listed.lesson.id, listed]))('%s', (_id, listed) => {
  it('is done by its solutions', async () => {
    expect(listed.faults).toEqual([]);
    const student = await Student.arrive();
    await student.starts(listed.code);
    for (const task of tasksOf(listed)) {
      expect(flat(await student.turnsTo(listed, task))).toContain(flat(task.text).slice(0, 40));
      await solveKeyByKey(student, task);
    }
    await finish(student, listed);
  });

  it('answers each wrong attempt with its hint, and can still be done', async () => {
    const student = await Student.arrive();
    await student.starts(listed.code);
    expect.hasAssertions();
    for (const task of tasksOf(listed)) {
      await student.turnsTo(listed, task);
      for (const { attempt, hint } of task.mistakes.filter((mistake) => mistake.attempt.length > 0)) {
        const screen = flat(await student.does(...attempt));
        expect(screen, attempt.join('; ')).toContain(`Not yet. ${flat(hint)}`);
        expect(screen).not.toMatch(PRAISE);
      }
      await leavePanels(student, task);
      await solve(student, task);
    }
    await finish(student, listed);
  });
});
