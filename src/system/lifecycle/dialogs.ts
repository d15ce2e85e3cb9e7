import { basename, join, resolve } from 'node:path';
import { UserError } from '../../base/errors/index.ts';
import { packagePath } from '../../base/files/index.ts';
import type { AdminHost, InstalledSource } from '../../dialogs/admin/index.ts';
import { type Dialog, type DialogTerminal, LazyDialog } from '../../dialogs/dialog/index.ts';
import { masterScreenFor } from '../../dialogs/master/index.ts';
import { type MenuContent, type MenuEntry, welcomeMenu } from '../../dialogs/menu/index.ts';
import { Jump, PanelDialog, type PanelHost, type Panels } from '../../dialogs/panels/index.ts';
import { signOnDialog } from '../../dialogs/sign-on/index.ts';
import type { TutorHost } from '../../dialogs/tutor/index.ts';
import type { OnlineChange } from '../../operations/operator/index.ts';
import { overridesFor } from '../application/index.ts';
import type { System } from './system.ts';

/** `text` is all that was typed, starting with the dialog's name. */
type OpenDialog = (system: System, terminal: DialogTerminal, text?: string) => Dialog;

const menu: OpenDialog = (system, terminal) => welcomeMenu(terminal, panelHostOf(system, terminal), menuOf(system));

/** The words that open a dialog, unless an application defines the same name. */
export const DIALOGS: ReadonlyMap<string, OpenDialog> = new Map([
  ['MENU', menu],
  ['TUTOR', tutorDialog],
  ['IMF', adminDialog(async () => (await import('../../dialogs/imf/index.ts')).imf)],
  ['IUG', adminDialog(async () => (await import('../../dialogs/iug/index.ts')).iug)],
  ['DLI', adminDialog(async () => (await import('../../dialogs/workbench/index.ts')).workbench)],
  ['MTO', (system, terminal) => masterScreenFor(terminal, system.operator, system.masterStates)],
]);

const TUTOR: MenuEntry = { label: 'Tutor', description: 'New to IMS? Start here, with short lessons', enter: 'TUTOR' };
const TOOLS: readonly MenuEntry[] = [
  { label: 'IMF', description: 'Define databases, PSBs and transactions on panels', enter: 'IMF' },
  { label: 'IUG', description: 'Load, reorganise, copy and recover databases', enter: 'IUG' },
  { label: 'DLI', description: 'Browse the databases, and try DL/I calls', enter: 'DLI' },
];

export function homeDialog(system: System, terminal: DialogTerminal): Dialog {
  const { resources, operator, masterStates } = system;
  if (operator.security.mustSignOn(terminal.lterm)) return signOnDialog(terminal, operator, 'off');
  if (terminal.lterm === resources.master) return masterScreenFor(terminal, operator, masterStates);
  return menu(system, terminal);
}

/** The tutor is an overlay on the session. This dialog only opens it, and sends the session to its first screen. */
function tutorDialog(system: System, terminal: DialogTerminal): Dialog {
  const open = async (): Promise<void> => {
    system.tutor ??= import('../../dialogs/tutor/index.ts').then(({ Tutor }) => new Tutor(tutorHostOf(system)));
    (await system.tutor).open(terminal);
    terminal.goHome();
  };
  return { open, input: () => {} };
}

/** Its code is loaded when it is first opened. Options may follow its name, as in `IUG 3.1`. */
function adminDialog(load: () => Promise<(panels: Panels, host: AdminHost) => Promise<void>>): OpenDialog {
  return (system, terminal, text = '') =>
    new LazyDialog(async () => {
      const [script, host] = [await load(), adminHostOf(system, terminal)];
      const goHome = (): void => terminal.open(homeDialog(system, terminal));
      const [, ...options] = text.toUpperCase().match(/[^\s.]+/g) ?? [];
      return new PanelDialog(terminal, host, (panels) => script(panels, host), goHome).startingWith(options);
    });
}

function menuOf({ installation: { applications, menu, libraries, diagnostics } }: System): MenuContent {
  const hasErrors = diagnostics.some(({ severity }) => severity === 'error');
  const hasLessons = applications.some(({ manifest }) => manifest.practice);
  const isIdle = libraries.transactions.size === 0 && applications.some(({ programFiles }) => programFiles.size > 0);
  const lack = isIdle ? 'No transaction is defined. imslab check says what the application lacks.' : undefined;
  const isOwn = ({ enter }: MenuEntry): boolean => !libraries.transactions.has(enter);
  return {
    imsId: libraries.imsId,
    entries: [...(hasLessons ? [TUTOR] : []).filter(isOwn), ...menu, ...TOOLS.filter(isOwn)],
    remark: hasErrors ? 'The source has errors, so some of it is left out. imslab check lists them.' : lack,
  };
}

function tutorHostOf(system: System): TutorHost {
  const { operator, masterStates, terminals, connections, tryFlow } = system;
  return {
    operator,
    masterStates,
    terminals,
    connections,
    panelHostOf: (terminal) => panelHostOf(system, terminal),
    practiceApplications: () =>
      system.installation.applications
        .filter(({ manifest }) => manifest.practice)
        .map((application) => ({ ...application, name: basename(resolve(application.folder)) })),
    tryFlow: (text) => {
      if (!tryFlow) throw new UserError('This system cannot run flows.');
      return tryFlow(text, system.installation);
    },
  };
}

/** An application's own screens/ folder goes before the one that comes with imslab. */
function panelHostOf(system: System, { lterm }: DialogTerminal): PanelHost {
  const { control, installation, operator } = system;
  return {
    panelFolders: [...installation.applications.map(({ folder }) => join(folder, 'screens')), packagePath('screens')],
    dataFolder: control.store.folder,
    disk: control.store.disk,
    async command(text) {
      const { lines } = await operator.enter([text], { lterm });
      // Whoever has signed off may see no more panels.
      if (operator.security.mustSignOn(lterm)) throw new Jump(['X']);
      return lines;
    },
  };
}

function adminHostOf(system: System, terminal: DialogTerminal): AdminHost {
  const { control, resources, jobs, operator } = system;
  const requireAuthority = (action: string): void => {
    if (operator.security.authorityOf(terminal.lterm) === 'administrator') return;
    throw new UserError(`${action} needs the local terminal or the administrator's role.`);
  };
  return {
    ...panelHostOf(system, terminal),
    system,
    jobs,
    requireAuthority,
    async operate(command) {
      requireAuthority(command.replace(/ .*/, ''));
      control.console.post(`${terminal.lterm.name} enters ${command}`);
      const source = { lterm: resources.master, typedAt: terminal.lterm };
      const { accepted, lines, outcome } = await operator.enter([command], source);
      if (!accepted) throw new UserError(lines.join(' '));
      // /DBRECOVERY may wait for other users' work, for any length of time.
      if (!command.startsWith('/DBR')) await outcome;
    },
    installedSource: () => installedSourceOf(system),
    install: () => installNow(operator.onlineChange),
  };
}

function installedSourceOf({ installation }: System): InstalledSource {
  const { applications, files, options } = installation;
  const roots = applications.map(({ folder, sourceFolders, isInPackage, codePage }) => ({
    folder,
    sourceFolders,
    isWritable: !isInPackage && !options.readOnly,
    overrides: overridesFor(installation, codePage),
  }));
  return { files, roots };
}

async function installNow(change: OnlineChange): Promise<readonly string[]> {
  if (change.pending) return ['Another online change is prepared. /MODIFY COMMIT or /MODIFY ABORT must come first.'];
  const errors = await change.prepare();
  if (errors.length > 0) return errors;
  if (!change.pending) return ['The operator has aborted the online change.'];
  const blocked = change.commit();
  change.abort();
  return blocked.map(({ kind, name, blockers }) => `${kind} ${name} has work pending: ${blockers.join(', ')}.`);
}
