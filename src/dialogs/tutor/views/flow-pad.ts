import { join } from 'node:path';
import { UserError } from '../../../base/errors/user-error.ts';
import { wrapped } from '../../../base/text/text.ts';
import { firstFreePath, saveFile } from '../../admin/files.ts';
import { STYLE, TEXT_WIDTH } from '../../panels/panel.ts';
import type { FlowTrial } from '../host.ts';
import type { Learner } from '../learner.ts';
import { PAD_LINES } from '../lesson/read-lesson.ts';
import type { News } from '../overlay/bar-text.ts';
import type { Sitting } from '../sitting.ts';
import { showGlossary } from './glossary-sheet.ts';
import { plainRow, type Row } from './prose.ts';
import type { Response, Sheets } from './sheet.ts';

const FIELDS = Array.from({ length: PAD_LINES }, (_, i) => `step${i + 1}`);

/**
 * Lets the learner edit a flow and run it, until it does the task. Gives the key that was pressed if that is not the
 * pad's own. A flow can read files, so this is for administrators.
 */
export async function useFlowPad(sheets: Sheets, learner: Learner, sitting: Sitting): Promise<Response | undefined> {
  if (!learner.hasRole('administrator')) throw new UserError("The flow pad needs the administrator's role.");
  const { page } = sitting;
  let rows: Row[] = [];
  while (sitting.page === page && learner.sitting === sitting) {
    const steps = sitting.padSteps ?? page?.task?.pad ?? [];
    const values = {
      ...Object.fromEntries(FIELDS.map((name, i) => [name, steps[i] ?? ''])),
      task: sitting.bar.task ?? '',
    };
    const response = await sheets.show({ panel: 'pad', values, rows, message: hintOf(sitting) });
    sitting.padSteps = FIELDS.map((name) => response.values[name]?.trim() ?? '');
    if (response.key === 'pf1') await showGlossary(sheets, ['flow']);
    else if (response.key !== 'enter') return response;
    else rows = await run(learner, sitting, sitting.padSteps.join('\n'));
  }
  return undefined;
}

const hintOf = ({ bar: { news } }: Sitting): News | undefined => (news?.kind === 'hint' ? news : undefined);

async function run(learner: Learner, sitting: Sitting, text: string): Promise<Row[]> {
  const { page } = sitting;
  const trial = await learner.host.tryFlow(text);
  sitting.hear({ kind: 'flow', hasPassed: trial.hasPassed, text });
  await sitting.judge();
  const isLastPad = page === sitting.lesson.pages.findLast(({ task }) => task?.pad);
  if (isLastPad && sitting.page !== page)
    sitting.news = { kind: 'done', text: `Done! Saved as ${save(learner, text)}` };
  return reportOf(trial);
}

function reportOf({ hasPassed, report }: FlowTrial): Row[] {
  if (hasPassed) return [plainRow('The flow passed.', STYLE.bright)];
  const lines = report.split('\n').flatMap((line) => wrapped(line, TEXT_WIDTH));
  return [plainRow('The flow failed.', STYLE.fault), ...lines.map((line) => plainRow(line))];
}

function save({ host }: Learner, text: string): string {
  const { folder, disk } = host.operator.tm.store;
  const path = firstFreePath((number) => join(folder, 'flows', `tutor-${number}.flow`));
  saveFile(disk, path, `${text.trim()}\n`);
  return path;
}
