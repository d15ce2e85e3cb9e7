import { join } from 'node:path';
import { UserError } from '../../base/errors/user-error.ts';
import { packagePath } from '../../base/files/package-folder.ts';
import type { AdminHost, InstalledSource } from '../../dialogs/admin/admin-host.ts';
import type { DialogTerminal } from '../../dialogs/dialog/dialog.ts';
import { Jump } from '../../dialogs/panels/panel-handlers.ts';
import type { PanelHost } from '../../dialogs/panels/panels.ts';
import type { OnlineChange } from '../../operations/operator/online-change.ts';
import { type Installation, overridesFor } from '../application/installation.ts';
import type { System } from './system.ts';

/** An application's own screens/ folder goes before the one that comes with imslab. */
export function panelHostOf(system: System, { lterm }: DialogTerminal): PanelHost {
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

export function adminHostOf(system: System, terminal: DialogTerminal): AdminHost {
  const { control, resources, jobs, operator } = system;
  const requireAuthority = (action: string): void => {
    if (system.authorityOf(terminal.lterm) === 'administrator') return;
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
      const { accepted, lines, outcome } = await operator.enter([command], {
        lterm: resources.master,
        typedAt: terminal.lterm,
      });
      if (!accepted) throw new UserError(lines.join(' '));
      // /DBRECOVERY may wait for other users' work, for any length of time.
      if (!command.startsWith('/DBR')) await outcome;
    },
    installedSource: () => installedSourceOf(system.installation),
    install: () => installNow(operator.onlineChange),
  };
}

function installedSourceOf(installation: Installation): InstalledSource {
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
