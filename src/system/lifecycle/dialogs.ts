import type { AdminHost } from '../../dialogs/admin/admin-host.ts';
import type { Dialog, DialogTerminal } from '../../dialogs/dialog/dialog.ts';
import { LazyDialog } from '../../dialogs/dialog/dialog.ts';
import { masterScreenFor } from '../../dialogs/master/master-screen.ts';
import { type MenuContent, type MenuEntry, welcomeMenu } from '../../dialogs/menu/welcome-menu.ts';
import { PanelDialog } from '../../dialogs/panels/panel-dialog.ts';
import type { Panels } from '../../dialogs/panels/panels.ts';
import { signOnDialog } from '../../dialogs/sign-on/sign-on.ts';
import { adminHostOf, panelHostOf } from './dialog-host.ts';
import type { System } from './system.ts';

/** `text` is all that was typed, starting with the dialog's name. */
type OpenDialog = (system: System, terminal: DialogTerminal, text?: string) => Dialog;

const menu: OpenDialog = (system, terminal) => welcomeMenu(terminal, panelHostOf(system, terminal), menuOf(system));

/** The words that open a dialog, unless an application defines the same name. */
const DIALOGS: ReadonlyMap<string, OpenDialog> = new Map([
  ['MENU', menu],
  ['TUTOR', (system, terminal) => system.tutor.dialogFor(terminal)],
  ['IMF', adminDialog(async () => (await import('../../dialogs/imf/imf.ts')).imf)],
  ['IUG', adminDialog(async () => (await import('../../dialogs/iug/iug.ts')).iug)],
  ['DLI', adminDialog(async () => (await import('../../dialogs/workbench/workbench.ts')).workbench)],
  ['MTO', (system, terminal) => masterScreenFor(terminal, system.operator, system.masterStates)],
]);

const TUTOR: MenuEntry = { label: 'Tutor', description: 'New to IMS? Start here, with short lessons', enter: 'TUTOR' };
const TOOLS: readonly MenuEntry[] = [
  { label: 'IMF', description: 'Define databases, PSBs and transactions on panels', enter: 'IMF' },
  { label: 'IUG', description: 'Load, reorganise, copy and recover databases', enter: 'IUG' },
  { label: 'DLI', description: 'Browse the databases, and try DL/I calls', enter: 'DLI' },
];

export function dialogNamed(system: System, name: string, terminal: DialogTerminal, text: string): Dialog | undefined {
  return DIALOGS.get(name)?.(system, terminal, text);
}

export function homeDialog(system: System, terminal: DialogTerminal): Dialog {
  const { resources, operator, masterStates } = system;
  if (operator.security.mustSignOn(terminal.lterm)) return signOnDialog(terminal, operator, 'off');
  return terminal.lterm === resources.master
    ? masterScreenFor(terminal, operator, masterStates)
    : menu(system, terminal);
}

/** Its code is loaded when it is first opened. Options may follow its name, as in `IUG 3.1`. */
function adminDialog(load: () => Promise<(panels: Panels, host: AdminHost) => Promise<void>>): OpenDialog {
  return (system, terminal, text = '') =>
    new LazyDialog(async () => {
      const [script, host] = [await load(), adminHostOf(system, terminal)];
      const goHome = (): void => terminal.open(homeDialog(system, terminal));
      const options =
        text
          .toUpperCase()
          .match(/[^\s.]+/g)
          ?.slice(1) ?? [];
      return new PanelDialog(terminal, host, (panels) => script(panels, host), goHome).startingWith(options);
    });
}

function menuOf({ installation: { applications, menu, libraries, diagnostics } }: System): MenuContent {
  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  const hasLessons = applications.some(({ manifest }) => manifest.practice);
  const isIdle = libraries.transactions.size === 0 && applications.some(({ programFiles }) => programFiles.size > 0);
  const lack = isIdle ? 'No transaction is defined. imslab check says what the application lacks.' : undefined;
  const isOwn = ({ enter }: MenuEntry): boolean => !libraries.transactions.has(enter);
  return {
    imsId: libraries.imsId,
    entries: [...(hasLessons ? [TUTOR] : []).filter(isOwn), ...menu, ...TOOLS.filter(isOwn)],
    remark: errors > 0 ? 'The source has errors, so some of it is left out. imslab check lists them.' : lack,
  };
}
