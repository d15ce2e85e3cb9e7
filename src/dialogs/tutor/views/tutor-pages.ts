import { join } from 'node:path';
import type { Dialog, DialogTerminal } from '../../dialog/dialog.ts';
import { PanelDialog } from '../../panels/panel-dialog.ts';
import type { Learner } from '../learner.ts';
import type { News } from '../overlay/bar-text.ts';
import type { Lens } from '../overlay/lens.ts';
import type { Sitting } from '../sitting.ts';
import { chooseLesson } from './lesson-list.ts';
import { LessonPages } from './lesson-pages.ts';
import { Sheets } from './sheet.ts';

/** The words that reach the tutor from any field of any screen, while a lesson is under way. */
export const TUTOR_WORDS = ['TUTOR', 'HINT', 'SHOW', 'SKIP', 'AGAIN'];

/** The bar shows it on every terminal. */
const NOT_ON_MASTER =
  'Lessons start on your own terminal, not the master: Ctrl-N switches. For a blank screen there, leave any panels ' +
  'with PF3, and press Clear.';

/** The tutor's own screens, as a dialog that lies over the terminal's session. */
export function tutorPages(learner: Learner, lens: Lens, word: string): Dialog {
  const { terminal } = lens;
  const host = learner.host.panelHostOf(terminal);
  const folders = [join(host.dataFolder, 'screens'), ...host.panelFolders];
  const giveBack = (): void => {
    lens.uncover();
    learner.release();
  };
  const above: DialogTerminal = {
    ...terminal,
    send: terminal.wire.write,
    show: (fault) => {
      terminal.show(fault);
      giveBack();
    },
  };
  return new PanelDialog(
    above,
    host,
    (panels) => visit(new Sheets(panels, folders), learner, terminal, word),
    giveBack,
  );
}

/** Ends when the learner goes to do a task, or leaves the tutor. A lesson starts on a cleared screen. */
async function visit(sheets: Sheets, learner: Learner, terminal: DialogTerminal, firstWord: string): Promise<void> {
  for (let word = firstWord; ; word = '') {
    const { sitting } = learner;
    const exit = sitting && (await new LessonPages(sheets, learner, sitting, () => clear(terminal)).run(word));
    if (exit === 'work') return sitting?.hear({ kind: 'other' });
    const farewell = sitting && !sitting.page ? farewellTo(sitting) : undefined;
    if (farewell) await learner.putAside();
    const before = learner.sitting;
    if (!(await chooseLesson(sheets, learner, farewell))) break;
    if (learner.sitting !== before) welcome(learner, terminal);
  }
  await learner.putAside();
  terminal.goHome();
}

function welcome({ sitting, host }: Learner, terminal: DialogTerminal): void {
  clear(terminal);
  if (sitting?.lesson.kind !== 'lesson' || terminal.lterm !== host.operator.tm.resources.master) return;
  sitting.news = { kind: 'hint', text: NOT_ON_MASTER };
}

/** Output that is waiting must not be shown where the tutor's pages hide it. */
function clear(terminal: DialogTerminal): void {
  if (terminal.lterm.queued > 0) terminal.goHome();
  else terminal.leave();
  terminal.hold();
}

function farewellTo({ lesson, skippedTasks }: Sitting): News {
  const praise = skippedTasks > 0 ? 'You can come back for what you skipped.' : 'Well done!';
  return { kind: 'done', text: `You have finished "${lesson.title}". ${praise}` };
}
