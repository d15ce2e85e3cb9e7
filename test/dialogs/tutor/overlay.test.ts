import { expect, it, onTestFinished } from 'vitest';
import { MESSAGE_PATH } from '../../../src/dc/events/index.ts';
import { formsOf } from '../../../src/dialogs/tutor/overlay/bar.ts';
import { serveTn3270 } from '../../../src/network/tn3270/server.ts';
import { describeWith, S3270 } from '../../support/s3270.ts';
import { flat, Student } from './student.ts';

async function atTask(lesson: string) {
  const student = await Student.arrive();
  await student.starts(lesson);
  await student.does('enter');
  return student;
}

async function inWorkbench() {
  const student = await atTask('get-calls');
  await student.enters('DLI 2');
  await student.enters('S TUTALL');
  return student;
}

it('gives a screen back as it was, with typing that was not sent, and the position kept', async () => {
  const student = await inWorkbench();
  await student.does('enter', 'fill "SSA 1" "COPY"');
  const terminal = await student.driver.terminal('TERM1');
  const before = terminal.snapshot();
  expect(await student.does('pa 3', 'pf 2')).toContain('it takes three steps');
  await student.does('enter');
  expect(terminal.snapshot()).toBe(before);
  expect(await student.does('enter')).toContain("On BOOK '101' > COPY '1'");
});

it.each([
  [
    'over other text',
    ['fill "SSA 1" "BOOK(BOOKNO=104)"', 'enter', 'cursor "SSA 1"', 'type "hint"'],
    'BOOK(BOOKNO=104)',
  ],
  ['into an empty field', ['fill "SSA 2" "Hint"'], /SSA 2 +===>\n/],
])('takes a word that is typed %s, and takes it off the screen', async (_how, steps, after) => {
  const student = await inWorkbench();
  expect(await student.does(...steps, 'enter')).toContain('SSAs - Hint');
  expect(await student.does('enter')).toMatch(after);
});

it('starts a lesson on a blank screen that owes nothing to the last format', async () => {
  const student = await atTask('mfs');
  await student.enters('/FORMAT TUTFORM');
  await student.does('pa 3', 'pf 3', 'type "transactions"', 'enter', 'enter');
  expect(await student.enters('TUTBOOK101')).toContain('DFS064');
  expect(await student.enters('TUTBOOK 101')).toContain('Emma');
});

it('lets the learner type on a hint or a solution, as on the page', async () => {
  const student = await atTask('transactions');
  await student.enters('HINT');
  expect(await student.enters('TUTBOOK 101')).toContain("This is the tutor's page, not IMS");
  await student.does('enter');
  await student.enters('TUTBOOK 101');
  await student.does('pa 3', 'pf 4');
  expect(await student.enters('TERM1')).toContain('All or nothing');
});

it('takes a word that runs on from a short field, and leaves longer words to the program', async () => {
  const student = await atTask('mfs');
  await student.enters('/FORMAT TUTFORM');
  expect(await student.does('type "102SHOWMAN"', 'pf 5')).toContain('lent to SHOWMAN');
  expect(await student.does('enter')).toContain('It is by STOKER');
  expect(await student.enters('SHOW')).toContain('MFS - Show me');
  await student.does('enter', 'expect field "Book number" "102"', 'expect field "Reader" "SHOWMAN"');
});

it('leaves the input from a cleared screen and from a format as it is without a lesson', async () => {
  const inputsOf = async (student) => {
    const inputs = [];
    student.control.events.listen(MESSAGE_PATH, (event) => event.kind === 'input' && inputs.push(event.segments));
    await student.does(
      'clear',
      'type " tutbook  103"',
      'enter',
      'clear',
      'type "/FOR TUTFORM"',
      'enter',
      'type "103"',
      'enter',
    );
    return inputs;
  };
  const plain = await inputsOf(await Student.arrive());
  expect(plain).toHaveLength(2);
  expect(await inputsOf(await atTask('transactions'))).toEqual(plain);
});

it('shows the task on every terminal, counts work on any, and keeps what is being typed on another', async () => {
  const student = await Student.arrive();
  await student.does('terminal master', 'type "/DIS "', 'terminal TERM1');
  await student.starts('transactions');
  await student.does('enter', 'type "half typed"');
  expect(await student.does('terminal master')).toMatch(/Task 1\/4[\s\S]*\n \/DIS\n/);
  expect(await student.does('terminal LATE')).toContain('Task 1/4');
  await student.enters('tutbook 101');
  expect(flat(await student.does('terminal TERM1'))).toMatch(/^half typed Done!/);
  expect(await student.does('enter')).toContain('DEST=HALF');
});

it('keeps the task in view on a master screen that is full', async () => {
  const student = await atTask('transactions');
  await student.does('terminal master');
  for (let i = 0; i < 6; i++) await student.enters('/START TRAN TUTBOOK');
  expect(await student.enters('/DIS TRAN ALL')).toMatch(/Task 1\/4: Look up book 101.* PA3/);
});

it('takes the bar away when the learner leaves, and keeps output that came meanwhile', async () => {
  const student = await atTask('transactions');
  await student.does('terminal master', 'terminal TERM1', 'pa 3', 'command "/BROADCAST LTERM TERM1. Lunch is ready"');
  expect(await student.does('pf 3', 'pf 3')).toContain('Output is waiting');
  expect(await student.does('pa 2')).toContain('Lunch is ready');
  expect(await student.does('terminal master')).not.toContain('Task');
  expect(await student.enters('HINT')).toContain('DFS064');
});

describeWith('s3270', 'from s3270', () => {
  it('does a task on a cleared screen, and keeps typing over a hint', async () => {
    const { driver } = await Student.arrive();
    const { system } = driver.local;
    const server = await serveTn3270(system, { port: 0 });
    onTestFinished(server.close);
    const s3270 = await new S3270().connect(server.port);
    const run = async (...commands) => {
      for (const command of commands) await s3270.run(command);
      await system.whenQuiet();
    };
    const shows = (text) => expect.poll(() => s3270.text()).toMatch(text);
    await run('String("TUTOR")', 'Enter()', 'String("transactions")', 'Enter()', 'Enter()');
    await shows('Task 1/4');
    await run('String("TUTBOOK")', 'PA(3)', 'PF(2)');
    await shows('queues - Hint');
    await run('Enter()', 'String(" 101")', 'Enter()');
    await shows(/Emma[\s\S]*Done!/);
  });
});

it('praises the work and names the next key, even on one line', () => {
  const [line] = formsOf({ feedback: { kind: 'done', text: 'Done! Ada has it.' }, task: undefined }).at(-1);
  expect(line.text).toMatch(/^Done! Ada has it\. +PA3=Read on$/);
});

it('does not count the bar as output, for which a tab would be marked', async () => {
  const student = await Student.arrive();
  const { terminal: master } = await student.driver.terminal('master');
  const before = master.outputCount;
  await student.starts('transactions');
  expect(master.screen.text).toContain('Task 1/4');
  expect(master.outputCount).toBe(before);
  await student.does('command "/BROADCAST MASTER. Lunch is ready"');
  expect(master.outputCount).toBeGreaterThan(before);
});
