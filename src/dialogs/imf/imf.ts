import type { AdminHost } from '../admin/admin-host.ts';
import type { Panels } from '../panels/panels.ts';
import { DBD_EDITOR } from './dbd/dbd-editor.ts';
import { listDefinitions } from './definition-list.ts';
import { PROGRAM_EDITOR } from './program-editor.ts';
import { PSB_EDITOR } from './psb/psb-editor.ts';
import { Library } from './source/library.ts';

/** The IMF-style dialog: DBDs, PSBs and the application table, defined on panels. */
export async function imf(panels: Panels, host: AdminHost): Promise<void> {
  const session = { panels, library: new Library(host, panels) };
  await panels.show('imf/menu', {
    commands: {
      DBD: () => listDefinitions(session, DBD_EDITOR),
      PSB: () => listDefinitions(session, PSB_EDITOR),
      PROGRAMS: () => listDefinitions(session, PROGRAM_EDITOR),
      OVERVIEW: () => panels.show('imf/overview'),
    },
  });
}
