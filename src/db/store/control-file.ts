import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../../base/errors/index.ts';
import { type Disk, replaceFile } from './disk.ts';
import { SALVAGE_ADVICE } from './errors.ts';
import { FORMAT_VERSION, parseJsonObject, refuseNewerFormat } from './format.ts';
import { allLogFiles } from './log/files.ts';
import { RECON_FILES } from './recon/recon.ts';

interface Control {
  readonly format: number;
  /** Sixteen random hex digits, which every log file repeats. */
  readonly id: string;
  /** The position of the last finished checkpoint. It is absent until the first start has finished. */
  readonly checkpoint?: number | undefined;
  /** The number of a log file that must exist. It shows when the end of the log has gone missing. */
  readonly newestLog?: number | undefined;
}

const FOLDER_ID = /^[0-9a-f]{16}$/;
const RESTORE = `Put back a good copy of it or of the whole data folder.\n${SALVAGE_ADVICE}`;

const controlPath = (folder: string): string => join(folder, 'control.json');
const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && Number(value) >= 0;

/** Reads a folder's control file, if it has one. Throws if the file is damaged or of a newer format. */
export function readControl(folder: string): Control | undefined {
  const path = controlPath(folder);
  if (!existsSync(path)) return undefined;
  const { format, id, checkpoint, newestLog } = parseJsonObject(readFileSync(path, 'utf8'));
  if (isCount(format)) refuseNewerFormat(path, format);
  if (isCount(format) && typeof id === 'string' && FOLDER_ID.test(id)) {
    if (isCount(checkpoint) && isCount(newestLog)) return { format, id, checkpoint, newestLog };
    if (checkpoint === undefined && newestLog === undefined) return { format, id, checkpoint, newestLog };
  }
  throw new UserError(`${path} is damaged, or is not imslab's. ${RESTORE}`);
}

/** The small file that gives a data folder's format, and says where restart begins. */
export class ControlFile {
  #content: Control;

  constructor(
    private readonly folder: string,
    private readonly disk: Disk,
  ) {
    const existing = readControl(folder);
    const missing = (how: string): UserError => new UserError(`${controlPath(folder)} is missing, ${how}. ${RESTORE}`);
    if (!existing && allLogFiles(folder).length > 0) throw missing('although the folder has a log');
    if (!existing && RECON_FILES.some((name) => existsSync(join(folder, name)))) throw missing('and so is the log');
    this.#content = existing ?? { format: FORMAT_VERSION, id: randomBytes(8).toString('hex') };
  }

  get content(): Control {
    return this.#content;
  }

  update(changes: Partial<Control> = {}): void {
    const content = { ...this.#content, ...changes };
    replaceFile(this.disk, controlPath(this.folder), Buffer.from(`${JSON.stringify(content, undefined, 2)}\n`));
    this.#content = content;
  }
}
