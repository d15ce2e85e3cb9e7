import { formatDiagnostic } from '../../../base/cards/diagnostic.ts';
import { UserError } from '../../../base/errors/user-error.ts';
import type { Aid } from '../../../dc/terminal/data-stream.ts';
import { STYLE } from '../../panels/panel.ts';
import { isRecoverable } from '../../panels/panel-reader.ts';
import type { Learner } from '../learner.ts';
import { type ListedLesson, listLessons } from '../lesson/library.ts';
import type { News } from '../overlay/bar-text.ts';
import { progressOf, type Standing } from '../progress.ts';
import { showGlossary } from './glossary-sheet.ts';
import { paragraph, type Row } from './prose.ts';
import { remark, type Sheets } from './sheet.ts';

const TITLE_WIDTH = 48;
const DRILLS_HEADING: Row = [
  { text: 'Drills'.padEnd(12), style: STYLE.bright },
  { text: 'Something is wrong, and you find out what.', style: STYLE.plain },
];

/** Starts the lesson that the learner chooses. False if the learner leaves the tutor instead. */
export async function chooseLesson(sheets: Sheets, learner: Learner, opening?: News): Promise<boolean> {
  let message = opening;
  let lastTried: string | undefined;
  for (;;) {
    const { key, typed, chosen } = await showList(sheets, learner, message);
    message = undefined;
    if (key === 'pf3' || typed === 'MENU') return false;
    if (key === 'pf1') await showGlossary(sheets);
    if (key !== 'enter') continue;
    message = chosen ? await start(sheets, learner, chosen, lastTried === chosen.code) : noSuchLesson(typed);
    lastTried = chosen?.code;
    if (!message) return true;
  }
}

const noSuchLesson = (typed: string): News =>
  remark(typed ? `There is no lesson ${typed}.` : 'Type the number of a lesson.');

/** A lesson is chosen by its code or id, by the cursor, or else as the one suggested. */
async function showList(
  sheets: Sheets,
  learner: Learner,
  message: News | undefined,
): Promise<{ key: Aid; typed: string; chosen: ListedLesson | undefined }> {
  const all = listLessons(sheets.folders);
  const progress = progressOf(learner.profile);
  const next = suggestion(all, progress, learner.sitting?.lesson.id);
  const entries = all.flatMap((listed) => [
    ...(listed.code === 'D1' ? [{ row: DRILLS_HEADING, listed: undefined }] : []),
    { row: rowOf(listed, progress.get(listed.lesson.id), listed === next), listed },
  ]);
  const advice = next ? `Type a number, or Enter for ${next.code}.` : 'Type a number.';
  const rows = entries.map(({ row }) => row);
  const { key, values, row } = await sheets.show({ panel: 'list', values: { advice }, rows, message });
  const typed = values.lesson?.trim().toUpperCase() ?? '';
  const named = all.find(({ code, lesson }) => typed === code || typed === lesson.id.toUpperCase());
  return { key, typed, chosen: typed ? named : (entries[row ?? -1]?.listed ?? next) };
}

/** The one under way, or else the first that is begun, or else the first that is not finished. */
function suggestion(
  all: readonly ListedLesson[],
  progress: ReadonlyMap<string, Standing>,
  current: string | undefined,
): ListedLesson | undefined {
  const open = all.filter(({ lesson, faults }) => faults.length === 0 && !progress.get(lesson.id)?.isFinished);
  return (
    all.find(({ lesson }) => lesson.id === current) ?? open.find(({ lesson }) => progress.has(lesson.id)) ?? open[0]
  );
}

function rowOf({ code, lesson, faults }: ListedLesson, standing: Standing | undefined, isNext: boolean): Row {
  const title = (lesson.title || lesson.id).slice(0, TITLE_WIDTH).padEnd(TITLE_WIDTH);
  return [
    { text: `${isNext ? '>' : ' '} ${code.padStart(3)} `, style: isNext ? STYLE.notice : STYLE.bright },
    { text: title, style: isNext ? STYLE.notice : STYLE.value },
    faults.length > 0
      ? { text: 'has errors', style: STYLE.fault }
      : { text: standingText(standing), style: STYLE.plain },
  ];
}

function standingText(standing: Standing | undefined): string {
  if (!standing?.isFinished) return standing ? 'begun' : '';
  return standing.skipped.length > 0 ? `done, ${standing.skipped.length} skipped` : 'done';
}

async function showFaults(sheets: Sheets, { faults, lesson }: ListedLesson): Promise<void> {
  const rows = faults.flatMap((fault) => [...paragraph(formatDiagnostic(fault)), []]);
  await sheets.show({ panel: 'notes', values: { title: `Errors in ${lesson.id}`, enter: 'Back' }, rows });
}

/** Gives the reason if the lesson has not started. */
async function start(
  sheets: Sheets,
  learner: Learner,
  chosen: ListedLesson,
  isWarned: boolean,
): Promise<News | undefined> {
  const { lesson } = chosen;
  if (chosen.faults.length > 0) {
    await showFaults(sheets, chosen);
    return remark('It can start once its file is mended.');
  }
  try {
    const rival = learner.rivalFor(lesson)?.profile.owner.replace(/^\w+-/, '');
    const mayTakeOver = learner.hasRole('administrator');
    if (rival && !(mayTakeOver && isWarned)) {
      const advice = mayTakeOver ? 'Choose this one again to end that lesson.' : 'Try again later.';
      throw new UserError(`The practice application is in use for a lesson at ${rival}. ${advice}`);
    }
    if (learner.sitting?.lesson.id !== lesson.id) await learner.start(lesson);
    return undefined;
  } catch (error) {
    if (!isRecoverable(error)) throw error;
    return remark(error.message);
  }
}
