import type { OnlineSystem } from '../../programs/regions/index.ts';
import type { PanelHost } from '../panels/index.ts';
import type { JobList } from './job-list.ts';

/** The folders in which an application keeps its source. */
export interface SourceRoot {
  readonly folder: string;
  /** The folder itself, then those that it includes. */
  readonly sourceFolders: readonly string[];
  /** False for a bundled sample, and while a flow is running. */
  readonly isWritable: boolean;
  /** A folder inside the data folder. Definitions there override those of the application. */
  readonly overrides: string | undefined;
}

export interface InstalledSource {
  /** The files that hold the installed definitions. */
  readonly files: readonly string[];
  readonly roots: readonly SourceRoot[];
}

/** What IMF, IUG and the workbench need of the system. */
export interface AdminHost extends PanelHost {
  readonly system: OnlineSystem;
  readonly jobs: JobList;
  /** Throws a UserError unless the terminal may generate, submit and update. `action` is e.g. "Generating". */
  requireAuthority(action: string): void;
  /** Enters a command as the master would, if the user has authority. Throws a UserError if it is refused. */
  operate(command: string): Promise<void>;
  installedSource(): InstalledSource;
  /** Compiles the source as it is now and switches to it by online change. Resolves with the reasons if it cannot. */
  install(): Promise<readonly string[]>;
}
