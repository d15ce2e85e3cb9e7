import { UserError } from '../../base/errors/user-error.ts';
import type { CallResult } from '../../db/dli/pcb.ts';
import type { AdminHost } from '../admin/admin-host.ts';
import { fileFinderOf, fileNameFor, replaceAfterAsking } from '../admin/files.ts';
import { FieldError, requireName } from '../panels/form.ts';
import type { Values } from '../panels/panel.ts';
import { CLOSE, type Form } from '../panels/panel-handlers.ts';
import type { Panels } from '../panels/panels.ts';
import { type Bench, type PcbCaller, type Request, SSA_FIELDS } from './pcb-caller.ts';
import { Recording } from './recording.ts';
import type { TerminalRegion } from './terminal-region.ts';

/** The panel on which calls are built and their results shown, for one scheduling of a PSB. */
export class CallPanel {
  readonly #panels: Panels;
  readonly #host: AdminHost;
  readonly #region: TerminalRegion;
  readonly #psb: string;
  readonly #callers: readonly PcbCaller[];
  readonly #recording: Recording;
  #chosen: PcbCaller;
  #isHex = false;
  #lastSsaText = '';
  /** Why the work was rolled back, until the user has been told. */
  #backout: string | undefined;

  constructor({ panels, host, region, entry }: Bench, callers: readonly [PcbCaller, ...PcbCaller[]]) {
    this.#panels = panels;
    this.#host = host;
    this.#region = region;
    this.#psb = entry.macro.name;
    this.#callers = callers;
    this.#chosen = callers[0];
    this.#recording = new Recording(this.#psb, entry.codePage);
    region.onBackout = (why) => {
      this.#backout = why;
      this.#recording.syncPoint('ROLB');
    };
  }

  async show(): Promise<void> {
    await this.#panels.show('dli/call', {
      initial: { pcb: String(this.#chosen.pcb.number) },
      variables: () => this.#variables(),
      text: () => this.#chosen.report(this.#isHex),
      offers: (command) => command !== 'SEGMENTS' || this.#chosen.pickPath !== undefined,
      enter: (_, form) => this.#call(this.#withoutLeftovers(form)),
      commands: {
        SEGMENTS: (_, form) => this.#pickPath(form),
        COMMIT: () => this.#commit(),
        ROLLBACK: () => this.#rollBack(),
        HEX: () => {
          this.#isHex = !this.#isHex;
        },
        SCRIPT: () => this.#panels.browse('DFSDDLT0 script', this.#script().split('\n')),
        SAVE: (name) => this.#save(name),
        END: () => this.#leave(),
      },
    });
  }

  #variables(): Values {
    const wanted = this.#region.wantedDatabase;
    if (this.#backout) this.#panels.showError(this.#backout);
    else if (wanted) this.#panels.showError(`The operator is waiting for ${wanted}. Commit or roll back now.`);
    this.#backout = undefined;
    return {
      ...this.#chosen.describe(),
      psb: this.#psb,
      count: String(this.#callers.length),
      state: this.#region.hasChanges ? 'Uncommitted changes' : '',
    };
  }

  /** REPL and DLET act on the held segment, and would give AJ for the SSAs that the get call left on the panel. */
  #withoutLeftovers(form: Form): Values {
    const typed = SSA_FIELDS.map((field) => form.values[field]).join('\n');
    const isLeftover = ['REPL', 'DLET'].includes(form.values.func ?? '') && typed === this.#lastSsaText;
    if (isLeftover) form.fill(Object.fromEntries(SSA_FIELDS.map((field) => [field, ''])));
    this.#lastSsaText = typed;
    return form.values;
  }

  async #call(values: Values): Promise<void> {
    // The call was typed for work that is no longer there.
    if (this.#backout) return;
    this.#choose(values);
    await this.#chosen.call(values, (request) => this.#send(request));
  }

  async #send(request: Request): Promise<CallResult | undefined> {
    if (this.#backout) return undefined;
    const { index, number } = this.#chosen.pcb;
    const result = await this.#region.call(index, request);
    this.#recording.call(number, request, result);
    return result;
  }

  /** By its number, its name, or the name of its DBD. */
  #choose({ pcb: typed }: Values): void {
    const chosen =
      this.#callers.find(({ pcb }) => typed === String(pcb.number) || typed === pcb.definition.name) ??
      this.#callers.find(({ pcb }) => typed === pcb.definition.dbd);
    const choices = this.#callers.map(({ pcb }) => `${pcb.number} ${pcb.definition.dbd}`);
    if (!chosen) throw new FieldError('pcb', `Type the number of a PCB: ${choices.join(', ')}.`);
    this.#chosen = chosen;
  }

  async #pickPath(form: Form): Promise<void> {
    this.#choose(form.values);
    if (!this.#chosen.pickPath) throw new UserError('A GSAM database has records, and no segments.');
    await this.#chosen.pickPath(form);
  }

  async #commit(): Promise<void> {
    if (this.#backout) return;
    const { hasChanges } = this.#region;
    if (hasChanges) this.#host.requireAuthority('Updating');
    await this.#region.commit();
    this.#recording.syncPoint('SYNC');
    this.#panels.tell(
      `${hasChanges ? 'Committed' : 'There was no change to commit'}. Locks and position are given up.`,
    );
  }

  #rollBack(): void {
    this.#region.rollBack();
    this.#recording.syncPoint('ROLB');
    this.#panels.tell('Rolled back to the last commit. Locks and position are given up.');
  }

  async #leave(): Promise<unknown> {
    const warning = [
      'You have changes that are not committed. Leaving rolls them back.',
      'To keep them, answer NO and press PF5.',
    ];
    return !this.#region.hasChanges || (await this.#panels.confirm('Leave and roll back', warning)) ? CLOSE : undefined;
  }

  #script(): string {
    return this.#recording.script(this.#region.hasChanges);
  }

  async #save(typed: string): Promise<void> {
    this.#host.requireAuthority('Saving a script');
    const script = this.#script();
    const name = typed.toUpperCase() || (await this.#panels.ask('dli/save', { name: this.#psb }))?.name;
    if (name === undefined) return;
    requireName(name, 'name');
    const path = fileFinderOf(this.#host)(fileNameFor(name, 'ddlt0'), 'write');
    if (await replaceAfterAsking(this.#panels, this.#host.disk, path, script)) {
      const options = [
        `--psb ${this.#psb}`,
        ...new Set(this.#callers.flatMap(({ scriptOption }) => scriptOption ?? [])),
      ];
      this.#panels.tell(
        `Saved. With IMS down, and the same --app and --data: imslab ddlt0 ${path} ${options.join(' ')}`,
      );
    }
  }
}
