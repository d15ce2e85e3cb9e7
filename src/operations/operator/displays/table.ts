import type { Resource, ResourceStatus } from '../../../dc/tm/resource.ts';

type Cell = string | number | undefined;
/** A heading and a width. Numbers are set to the right, which a negative width asks for. */
type Column = readonly [heading: string, width: number];

/** Lays out the lines of a display. */
export class Table {
  readonly #columns: readonly Column[];

  constructor(...columns: readonly Column[]) {
    this.#columns = columns;
  }

  get heading(): string {
    return this.row(...this.#columns.map(([heading]) => heading));
  }

  row(...cells: readonly Cell[]): string {
    const padded = this.#columns.map(([, width], i) => {
      const text = String(cells[i] ?? '');
      return width < 0 ? text.padStart(-width) : text.padEnd(width);
    });
    return `  ${padded.join(' ')}`.trimEnd();
  }
}

const STATUS_WORDS: Readonly<Record<ResourceStatus, string>> = {
  STOPPED: 'STOPPED',
  PSTOPPED: 'PSTOPPED',
  PURGING: 'PURGING',
  USTOPPED: 'USTOPPED',
  LOCKED: 'LOCK',
  INQONLY: 'INQONLY',
  TRACED: 'TRA',
};

/** A resource's statuses as /DISPLAY spells them, and then those of `more` that apply. */
export function conditions(resource: Resource | undefined, ...more: readonly (string | false | undefined)[]): string {
  return [...Array.from(resource?.statuses ?? [], (status) => STATUS_WORDS[status]), ...more]
    .filter(Boolean)
    .join(', ');
}
