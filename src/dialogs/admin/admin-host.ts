import type { TransactionManager } from '../../dc/tm/transaction-manager.ts';
import { confinedFiles, type FileFinder } from '../../operations/recovery/job/job-files.ts';
import type { JobList } from '../iug/job-list.ts';
import type { PanelHost } from '../panels/panels.ts';

/** An application, as a place for source. */
export interface SourceHome {
  readonly folder: string;
  /** The folder itself, then those that it includes. */
  readonly sourceFolders: readonly string[];
  /** False for a bundled sample, and under a flow. */
  readonly isWritable: boolean;
  /** In the data folder. What is defined there takes the place of the application's own. */
  readonly overrides: string | undefined;
}

export interface SourcePlaces {
  /** Those that hold the installed source. */
  readonly files: readonly string[];
  readonly homes: readonly SourceHome[];
}

/** What IMF, IUG and the workbench need of the system. */
export interface AdminHost extends PanelHost {
  readonly tm: TransactionManager;
  readonly jobs: JobList;
  /** Throws a UserError unless the terminal may generate, submit and update. `action` is, say, "Generating". */
  requireAuthority(action: string): void;
  /** Enters a command as the master would, if the user has authority. Throws a UserError if it is refused. */
  operate(command: string): Promise<void>;
  sourcePlaces(): SourcePlaces;
  /** Compiles the source as it is now and switches to it by online change. Resolves with the reasons if it cannot. */
  install(): Promise<readonly string[]>;
}

/** The only way from a name that is typed, or stands in a job, to a file. */
export function filesFor(host: AdminHost): FileFinder {
  const folders = host.sourcePlaces().homes.map(({ folder }) => folder);
  return confinedFiles(host.dataFolder, folders);
}
