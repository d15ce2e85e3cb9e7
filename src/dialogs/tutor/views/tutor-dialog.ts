// The tutor's own dialog, and its list of lessons.

import { join } from 'node:path';
import { formatDiagnostic } from '../../../base/cards/index.ts';
import type { Aid } from '../../../dc/terminal/index.ts';
import type { Dialog, DialogTerminal } from '../../dialog/index.ts';
import { PanelDialog, type Panels, recovering, STYLE } from '../../panels/index.ts';
import type { Learner } from '../learner.ts';
import { type ListedLesson, listLessons } from '../lesson/library.ts';
import { type LessonProgress, type LessonSession, type Progress, progressOf } from '../lesson-session.ts';
import type { Feedback } from '../overlay/bar.ts';
import type { Overlay } from '../overlay/overlay.ts';
import { hintFeedback, showGlossary, TutorDisplay } from './display.ts';
import { LessonPages } from './lesson-pages.ts';
import { paragraph, plainRow, type StyledRow } from './prose.ts';

/** Shown in the bar when a lesson is started on the master terminal. */
const NOT_ON_MASTER =
  'Lessons start on your own terminal, not the master: Ctrl-N switches. For a blank screen there, leave any panels ' +
  'with PF3, and press Clear.';

const TITLE_WIDTH = 48;
const DRILLS_HEADING: StyledRow = [
  { text: 'Drills'.padEnd(12), style: STYLE.bright },
  { text: 'Something is wrong, and you find out what.', style: STYLE.plain },
];

/** The tutor's screens, and who is reading them. */
interface TutorContext {
  readonly display: TutorDisplay;
  readonly learner: Learner;
}

/** The tutor's own screens, as a dialog on top of the terminal's session. */
export function tutorDialog(learner: Learner, overlay: Overlay, word: string): Dialog {
  const { terminal } = overlay;
  const host = learner.host.panelHostOf(terminal);
  const folders = [join(host.dataFolder, 'screens'), ...host.panelFolders];
  const returnToSession = (): void => {
    overlay.hidePages();
    learner.release();
  };
  const overlayTerminal: DialogTerminal = {
    ...terminal,
    send: terminal.stream.write,
    show: (fault) => {
      terminal.show(fault);
      returnToSession();
    },
  };
  const script = (panels: Panels) => runTutor({ display: new TutorDisplay(panels, folders), learner }, terminal, word);
  return new PanelDialog(overlayTerminal, host, script, returnToSession);
}

/** Ends when the learner goes to do a task, or leaves the tutor. A lesson starts on a cleared screen. */
async function runTutor(context: TutorContext, terminal: DialogTerminal, firstWord: string): Promise<void> {
  const { display, learner } = context;
  for (let word = firstWord; ; word = '') {
    const { session } = learner;
    const exit = session && (await new LessonPages(display, learner, session, () => clearSession(terminal)).run(word));
    if (exit === 'work') return session?.observe({ kind: 'other' });
    const completion = session && !session.page ? completionMessage(session) : undefined;
    if (completion) await learner.endLesson();
    const before = learner.session;
    if (!(await chooseLesson(context, completion))) break;
    if (learner.session !== before) beginLesson(learner, terminal);
  }
  await learner.endLesson();
  terminal.goHome();
}

function beginLesson({ session, host }: Learner, terminal: DialogTerminal): void {
  clearSession(terminal);
  const isOnMaster = terminal.lterm === host.operator.resources.master;
  if (isOnMaster && session?.lesson.kind === 'lesson') session.feedback = hintFeedback(NOT_ON_MASTER);
}

/** Clears the session's screen without delivering queued output, which the tutor's pages would hide. */
function clearSession(terminal: DialogTerminal): void {
  if (terminal.lterm.depth > 0) terminal.goHome();
  else terminal.leave();
  terminal.hold();
}

function completionMessage({ lesson, skipped }: LessonSession): Feedback {
  const praise = skipped.length > 0 ? 'You can come back for what you skipped.' : 'Well done!';
  return { kind: 'done', text: `You have finished "${lesson.title}". ${praise}` };
}

/** Starts the lesson that the learner chooses. False if the learner leaves the tutor instead. */
async function chooseLesson(context: TutorContext, opening?: Feedback): Promise<boolean> {
  let message = opening;
  let lastTried: string | undefined;
  for (;;) {
    const { key, typed, chosen } = await showList(context, message);
    message = undefined;
    if (key === 'pf3' || typed === 'MENU') return false;
    if (key === 'pf1') await showGlossary(context.display);
    if (key !== 'enter') continue;
    const refusal = chosen ? await startLesson(context, chosen, lastTried === chosen.code) : noSuchLesson(typed);
    if (refusal === undefined) return true;
    [message, lastTried] = [hintFeedback(refusal), chosen?.code];
  }
}

const noSuchLesson = (typed: string): string =>
  typed ? `There is no lesson ${typed}.` : 'Type the number of a lesson.';

type ListResponse = { readonly key: Aid; readonly typed: string; readonly chosen: ListedLesson | undefined };

/** A lesson is chosen by its code or id, by the cursor, or else as the one suggested. */
async function showList({ display, learner }: TutorContext, message: Feedback | undefined): Promise<ListResponse> {
  const all = listLessons(display.folders);
  const progress = progressOf(learner.profile);
  const next = suggestion(all, progress, learner.session?.lesson.id);
  const entries = all.flatMap((listed) => [
    ...(listed.code === 'D1' ? [{ row: DRILLS_HEADING, listed: undefined }] : []),
    { row: rowOf(listed, listed === next, progress.get(listed.lesson.id)), listed },
  ]);
  const advice = next ? `Type a number, or Enter for ${next.code}.` : 'Type a number.';
  const rows = entries.map(({ row }) => row);
  const { key, values, row } = await display.show({ panel: 'list', values: { advice }, rows, message });
  const typed = values.lesson?.trim().toUpperCase() ?? '';
  const named = all.find(({ code, lesson }) => typed === code || typed === lesson.id.toUpperCase());
  return { key, typed, chosen: typed ? named : (entries[row ?? -1]?.listed ?? next) };
}

/** The one under way, or else the first that is begun, or else the first that is not finished. */
function suggestion(all: ListedLesson[], progress: Progress, current?: string): ListedLesson | undefined {
  const open = all.filter(({ lesson, faults }) => faults.length === 0 && !progress.get(lesson.id)?.isFinished);
  const begun = open.find(({ lesson }) => progress.has(lesson.id));
  return all.find(({ lesson }) => lesson.id === current) ?? begun ?? open[0];
}

function rowOf({ code, lesson, faults }: ListedLesson, isNext: boolean, progress?: LessonProgress): StyledRow {
  const title = (lesson.title || lesson.id).slice(0, TITLE_WIDTH).padEnd(TITLE_WIDTH);
  return [
    { text: `${isNext ? '>' : ' '} ${code.padStart(3)} `, style: isNext ? STYLE.notice : STYLE.bright },
    { text: title, style: isNext ? STYLE.notice : STYLE.value },
    ...(faults.length > 0 ? plainRow('has errors', STYLE.fault) : plainRow(progressText(progress))),
  ];
}

function progressText(progress: LessonProgress | undefined): string {
  if (!progress?.isFinished) return progress ? 'begun' : '';
  return progress.skipped.length > 0 ? `done, ${progress.skipped.length} skipped` : 'done';
}

/** Why a lesson has not started. Undefined if it has. */
type Refusal = string | undefined;

async function startLesson(context: TutorContext, chosen: ListedLesson, isWarned: boolean): Promise<Refusal> {
  const [{ display, learner }, { lesson, faults }] = [context, chosen];
  if (faults.length > 0) {
    const rows = faults.flatMap((fault) => [...paragraph(formatDiagnostic(fault)), []]);
    await display.show({ panel: 'notes', values: { title: `Errors in ${lesson.id}`, enter: 'Back' }, rows });
    return 'It can start once its file is fixed.';
  }
  const other = learner.otherLearnerOn(lesson)?.profile.owner.replace(/^\w+-/, '');
  const mayTakeOver = learner.hasRole('administrator');
  const advice = mayTakeOver ? 'Choose this one again to end that lesson.' : 'Try again later.';
  if (other && !(mayTakeOver && isWarned))
    return `The practice application is in use for a lesson at ${other}. ${advice}`;
  if (learner.session?.lesson.id === lesson.id) return undefined;
  const start = (): Promise<undefined> => learner.start(lesson).then(() => undefined);
  return recovering<Refusal>(start, ({ message }) => message);
}
