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
    if (this.#checked?.entry !== entry) this.#checked = { entry, defect: entry.defect() };
    return this.#checked.defect;
  }
}
