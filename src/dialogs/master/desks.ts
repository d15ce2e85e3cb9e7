import type { ControlRegion } from '../../dc/tm/control-region.ts';
import type { Lterm } from '../../dc/tm/resources/lterm.ts';
import { Desk } from './desk.ts';

/** A desk for each terminal that has opened the master screen. A new one starts with the recent system messages. */
export class Desks {
  readonly #control: ControlRegion;
  readonly #open = new Map<Lterm, { readonly desk: Desk; readonly user: string | undefined }>();

  constructor(control: ControlRegion) {
    this.#control = control;
    control.console.listen((line) => {
      for (const { desk } of this.#open.values()) desk.post('system', [line]);
    });
  }

  /** What one user left on a desk is not shown to the next, but for the master's, which is in plain view anyway. */
  of(lterm: Lterm): Desk {
    const open = this.#open.get(lterm);
    if (open && (open.user === lterm.user || lterm === this.#control.resources.master)) return open.desk;
    const desk = new Desk();
    desk.post('system', this.#control.console.recent);
    this.#open.set(lterm, { desk, user: lterm.user });
    return desk;
  }

  release(lterm: Lterm): void {
    this.#open.delete(lterm);
  }
}
