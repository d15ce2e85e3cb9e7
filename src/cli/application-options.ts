import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import { formatDiagnostic } from '../base/cards/index.ts';
import type { Installation } from '../system/application/index.ts';
import type { CliContext } from './context.ts';

export interface ApplicationOptions {
  readonly app?: readonly string[];
  readonly data?: string;
}

/** What `--app` and `--data` come to. */
export interface Site {
  readonly installation: Installation;
  readonly dataFolder: string;
}

export function withAppOption(command: Command): Command {
  return command.option(
    '--app <dir>',
    "an application's folder; repeatable (default: this folder if it has imslab.json, else the samples)",
    (folder: string, earlier: readonly string[] = []) => [...earlier, folder],
  );
}

export function withAppAndDataOptions(command: Command): Command {
  return withAppOption(command).option(
    '--data <dir>',
    "where databases and log are kept (default: .imslab in the application's folder, or your user data folder)",
  );
}

/**
 * Compiles the chosen applications and reports their faults. What is faulty or missing disables only itself. `implied`
 * are those that the command's arguments point to, for when there is no `--app`.
 */
export async function loadSite(command: Command, context: CliContext, implied?: readonly string[]): Promise<Site> {
  const { app, data } = command.optsWithGlobals<ApplicationOptions>();
  const { hasManifest } = await import('../system/application/index.ts');
  const { sampleFolders } = await import('../system/application/index.ts');
  const { install, overridesIn } = await import('../system/application/index.ts');
  const own = app ?? implied ?? (hasManifest(context.cwd) ? ['.'] : []);
  const dataFolder = data ?? (own[0] ? join(own[0], '.imslab') : userDataFolder(context));
  const usesData = command.options.some(({ long }) => long === '--data');
  const overrides = usesData ? overridesIn(dataFolder) : undefined;
  const installation = install(own.length > 0 ? own : sampleFolders(), { overrides, cache: context.cache });
  for (const diagnostic of installation.diagnostics) context.stderr.write(`${formatDiagnostic(diagnostic)}\n`);
  return { installation, dataFolder };
}

function userDataFolder({ env }: CliContext): string {
  if (env.XDG_DATA_HOME) return join(env.XDG_DATA_HOME, 'imslab');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'imslab');
  if (process.platform === 'win32') return join(env.LOCALAPPDATA ?? join(homedir(), 'AppData', 'Local'), 'imslab');
  return join(homedir(), '.local', 'share', 'imslab');
}
