import { expect, test } from 'vitest';
import { packagePath } from '../../../src/base/files/package-folder.ts';
import { imslabOnScreen, serve } from '../../support/command.ts';
import { temporaryFolder } from '../../support/system.ts';

const site = () => ['--app', packagePath('samples', 'education'), '--data', temporaryFolder()];

async function onGradeForm(options = {}) {
  const screen = imslabOnScreen(site(), options);
  await screen.waitFor('Trace');
  await screen.waitFor('PF1=Help');
  screen.type('EDUGRADE MATH COE\r');
  await screen.waitFor('Record a grade');
  return screen;
}

test('at 80x24 the trace covers the screen, with nothing turned on before, and needs no colour', async () => {
  const screen = await onGradeForm({ env: { NO_COLOR: '1' } });
  screen.press('Ctrl-T');
  await screen.waitFor('Found COURSE MATH.');
  expect(screen.lookAt('Enter at')).toMatchObject({ reverse: true, colour: undefined });
  screen.click('Found STUDENT COE.');
  await screen.waitFor(/├─ STUDENT +COE +◄ this call/);
  screen.press('End');
  await screen.waitFor('SEGM  NAME=STUDENT');
  screen.type('2');
  await screen.waitFor('DFLD RESULT');
  screen.press('Right');
  await screen.waitFor('DFLD REMARK');
  screen.press('Esc');
  await screen.waitFor('Record a grade');
});

test('a pane one column too narrow for its whole title drops the heading, and still shows step mode', async () => {
  const screen = await onGradeForm({ columns: 140, rows: 36 });
  screen.press('Ctrl-T');
  await screen.waitFor('Trace of TERM1');
  screen.type('s');
  await screen.waitFor('╭─ 1 Steps  2 Field  3 Live  Step mode ─');
});

test('in a wide window the terminal works beside it, and step mode holds a lock until quitting', async () => {
  const screen = await onGradeForm({ columns: 180, rows: 50 });
  screen.press('Ctrl-T');
  screen.type('s');
  await screen.waitFor('Step mode is on');
  screen.click('INC');
  screen.press('Enter');
  for (const held of [/Next: GU IOPCB/, /Next: GN IOPCB/, /Read the next segment.*Next: GN/s, /Next: GHU COURSE/]) {
    await screen.waitFor(held);
    screen.type(' ');
  }
  screen.type('3');
  await screen.waitFor('EDUGRADE in region 1 holds record MATH of EDUDB');
  screen.press('Ctrl-N');
  screen.type('/DIS A\r');
  await screen.waitFor('WAIT-STEP');
  screen.press('Ctrl-C');
  expect(await screen.waitForExit()).toBe(0);
});

test('a suspension is explained once, with the way to the master', async () => {
  const screen = await onGradeForm();
  screen.press('Ctrl-N');
  screen.type('/DBR DB EDUDB\r');
  await screen.waitFor('DFS0488I');
  screen.press('Ctrl-N', 'Enter');
  await screen.waitFor('Ctrl-N goes to the master terminal');
  expect(screen.text.match(/is suspended/g)).toHaveLength(1);
});

test("a drill's wait names no cause, but says how to get the keyboard back for a hint", async () => {
  const screen = imslabOnScreen(['--app', packagePath('samples', 'tutor'), '--data', temporaryFolder()]);
  await screen.waitFor('PF1=Help');
  screen.type('TUTOR\rD5\r\rTUTBOOK 105\r');
  await screen.waitFor('X Waiting for the host. Esc frees the keyboard.');
  expect(screen.text).not.toContain('TUTDB');
  screen.press('Esc');
  await expect.poll(() => screen.text).not.toContain('X Waiting');
  screen.press('Alt-3');
  await screen.waitFor('A bad Monday');
});

test('on a remote host it says that it needs a local system', async () => {
  const { port } = await serve(site());
  const screen = imslabOnScreen(['connect', `127.0.0.1:${port}`]);
  await screen.waitFor('PF1=Help');
  expect(screen.text).not.toContain('Trace');
  screen.press('Ctrl-T');
  await screen.waitFor('The trace needs a local system');
});
