import { UserError } from '../../../base/errors/user-error.ts';
import { programDefect } from '../../../programs/languages/program-defect.ts';
import type { ProgramEntry } from '../../libraries/libraries.ts';
import { Resource } from './resource.ts';

export class Program extends Resource<ProgramEntry> {
  /** The regions that it is scheduled in. */
  regions = 0;
  #checked: { readonly entry: ProgramEntry; readonly defect: string | undefined } | undefined;

  constructor(entry: ProgramEntry) {
    super('PROGRAM', entry.macro.name, entry);
  }

  /** Why it can never be scheduled as it is defined, which IMS shows as NOTINIT. */
  get defect(): string | undefined {
    const entry = this.definition;
    if (this.#checked?.entry !== entry) this.#checked = { entry, defect: defectOf(entry) };
    return this.#checked.defect;
  }
}

export function defectOf({ macro, psb, catalog, file }: ProgramEntry): string | undefined {
  if (!psb) return `the source of PSB ${macro.name} is missing or has errors`;
  if (!file) return `the application has no program file named ${macro.name}`;
  try {
    catalog.plan(psb);
    return programDefect(file);
  } catch (error) {
    if (error instanceof UserError) return error.message;
    throw error;
  }
}
