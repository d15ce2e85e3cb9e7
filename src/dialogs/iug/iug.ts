// IUG's menus, and its lists of saved and unfinished jobs.

import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { linesOf, readTextFile } from '../../base/cards/index.ts';
import { MAX_DIALOG_FILE_BYTES } from '../../base/limits/index.ts';
import { namesIn } from '../../db/store/index.ts';
import { parseJob } from '../../operations/jcl/index.ts';
import { type AdminHost, fileFinderOf } from '../admin/index.ts';
import { type Panels, type TableRow, unfinishedEntry, ValuesSchema } from '../panels/index.ts';
import { JOB_EXTENSION, showJob, showJobList } from './job-panels.ts';
import { RESUME_PREFIX, showUtility, UTILITIES, type Utility } from './utilities.ts';

/** IUG at one terminal. */
export interface IugSession {
  readonly panels: Panels;
  readonly host: AdminHost;
}

/** The IUG-style dialog: utility jobs, built on panels and run in the system. */
export async function iug(panels: Panels, host: AdminHost): Promise<void> {
  const session = { panels, host };
  const entries = UTILITIES.map((utility) => [utility.name.toUpperCase(), () => showUtility(session, utility)]);
  const utilities = Object.fromEntries(entries);
  const menu = (name: string) => () => panels.show(`iug/${name}`, { commands: utilities });
  const reminder = 'You have an unfinished job. Option 7 resumes it.';
  await panels.show('iug/menu', {
    variables: () => ({ resume: unfinishedRows(panels).length > 0 ? reminder : '' }),
    commands: {
      ...utilities,
      REORGANISE: menu('reorg'),
      RECOVERY: menu('recovery'),
      PROBLEMS: menu('problems'),
      JOBS: () => showJobList(session),
      SAVED: () => showSavedJobs(session),
      RESUME: () => showUnfinished(session),
    },
  });
}

function unfinishedRows({ profile }: Panels): TableRow<Utility>[] {
  return UTILITIES.flatMap((item) => {
    const values = profile.get(unfinishedEntry(RESUME_PREFIX + item.name), ValuesSchema);
    const answers = values && Object.values(values).filter(Boolean).join(' ');
    return answers === undefined ? [] : [{ item, key: item.title, cells: { title: item.title, answers } }];
  });
}

async function showUnfinished(session: IugSession): Promise<void> {
  const { panels } = session;
  await panels.show<Utility>('iug/resume', {
    rows: () => unfinishedRows(panels),
    lineCommands: {
      S: (utility) => showUtility(session, utility),
      D: ({ name }) => panels.profile.set(unfinishedEntry(RESUME_PREFIX + name), undefined),
    },
  });
}

async function showSavedJobs(session: IugSession): Promise<void> {
  const { panels, host } = session;
  const suffix = `.${JOB_EXTENSION}`;
  await panels.show<string>('iug/saved', {
    rows: () =>
      namesIn(join(host.dataFolder, 'datasets'))
        .filter((file) => file.endsWith(suffix))
        .sort()
        .map((file) => ({ item: file, key: file.slice(0, -suffix.length), cells: { file } })),
    lineCommands: {
      S(file) {
        const cards = linesOf(readTextFile(fileFinderOf(host)(file, 'read'), MAX_DIALOG_FILE_BYTES));
        return showJob(session, parseJob(cards, file), cards);
      },
      async D(file) {
        host.requireAuthority('Deleting a job');
        const path = fileFinderOf(host)(file, 'write');
        if (await panels.confirm('Delete a saved job', [`This deletes ${path}.`])) rmSync(path, { force: true });
      },
    },
  });
}
