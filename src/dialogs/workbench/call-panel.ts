// The panel on which DL/I calls are made, and the DFSDDLT0 script that records them.

import type { CodePage } from '../../base/codec/index.ts';
import { UserError } from '../../base/errors/index.ts';
import type { CallResult } from '../../db/dli/index.ts';
import type { CallStatement, DataPart, ScriptStatement } from '../../programs/ddlt0/index.ts';
import { PRINT_ALL, writeScript } from '../../programs/ddlt0/index.ts';
import { fileNameFor, saveAs } from '../admin/index.ts';
import { CLOSE, FieldError, type Form, requireName, type Values } from '../panels/index.ts';
import { type CallRequest, type PcbCaller, SSA_FIELDS, type WorkbenchSession } from './pcb-caller.ts';

const MAX_STATEMENTS = 5000;
const LEAVE_WARNING = [
  'You have changes that are not committed. Leaving rolls them back.',
  'To keep them, answer NO and press PF5.',
];

/** The panel on which calls are built and their results shown, for one scheduling of a PSB. */
export class CallPanel {
  readonly #recorder: ScriptRecorder;
  #chosen: PcbCaller;
  #isHex = false;
  #lastSsaText = '';
  /** Why the work was rolled back, until the user has been told. */
  #backout: string | undefined;

  constructor(
    private readonly session: WorkbenchSession,
    private readonly callers: readonly [PcbCaller, ...PcbCaller[]],
  ) {
    const { region, entry } = session;
    this.#chosen = callers[0];
    this.#recorder = new ScriptRecorder(entry.macro.name, entry.codePage);
    region.onBackout = (why) => {
      this.#backout = why;
      this.#recorder.syncPoint('ROLB');
    };
  }

  async show(): Promise<void> {
    const { panels, region } = this.session;
    await panels.show('dli/call', {
      initial: { pcb: String(this.#chosen.pcb.number) },
      variables: () => this.#variables(),
      text: () => this.#chosen.report(this.#isHex),
      offers: (command) => command !== 'SEGMENTS' || this.#chosen.pickPath !== undefined,
      enter: (_, form) => this.#call(this.#withoutStaleSsas(form)),
      commands: {
        SEGMENTS: (_, form) => this.#pickPath(form),
        COMMIT: () => this.#commit(),
        ROLLBACK: () => this.#rollBack(),
        HEX: () => {
          this.#isHex = !this.#isHex;
        },
        SCRIPT: () => panels.browse('DFSDDLT0 script', this.#recorder.script(region.hasChanges).split('\n')),
        SAVE: (name) => this.#save(name),
        END: () => this.#leave(),
      },
    });
  }

  #variables(): Values {
    const { panels, region, entry } = this.session;
    const wanted = region.wantedDatabase;
    if (this.#backout) panels.showError(this.#backout);
    else if (wanted) panels.showError(`The operator is waiting for ${wanted}. Commit or roll back now.`);
    this.#backout = undefined;
    const state = region.hasChanges ? 'Uncommitted changes' : '';
    return { ...this.#chosen.describe(), psb: entry.macro.name, count: String(this.callers.length), state };
  }

  /** REPL and DLET act on the held segment, and would give AJ for the SSAs that the get call left on the panel. */
  #withoutStaleSsas(form: Form): Values {
    const typed = SSA_FIELDS.map((field) => form.values[field]).join('\n');
    const isStale = ['REPL', 'DLET'].includes(form.values.func ?? '') && typed === this.#lastSsaText;
    if (isStale) form.fill(Object.fromEntries(SSA_FIELDS.map((field) => [field, ''])));
    this.#lastSsaText = typed;
    return form.values;
  }

  /** Nothing is called if the work was rolled back while the user was filling in the call. */
  async #call(values: Values): Promise<void> {
    if (this.#backout) return;
    this.#choose(values);
    const { index, number } = this.#chosen.pcb;
    await this.#chosen.call(values, async (request) => {
      if (this.#backout) return undefined;
      const result = await this.session.region.call(index, request.func, request.area, request.ssas);
      this.#recorder.call(number, request, result);
      return result;
    });
  }

  /** By its number, its name, or the name of its DBD. */
  #choose({ pcb: typed }: Values): void {
    const chosen =
      this.callers.find(({ pcb }) => typed === String(pcb.number) || typed === pcb.definition.name) ??
      this.callers.find(({ pcb }) => typed === pcb.definition.dbd);
    const choices = this.callers.map(({ pcb }) => `${pcb.number} ${pcb.definition.dbd}`);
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
    const { panels, host, region } = this.session;
    const outcome = region.hasChanges ? 'Committed' : 'There was no change to commit';
    if (region.hasChanges) host.requireAuthority('Updating');
    await region.commit();
    this.#recorder.syncPoint('SYNC');
    panels.tell(`${outcome}. Locks and position are released.`);
  }

  #rollBack(): void {
    this.session.region.rollBack();
    this.#recorder.syncPoint('ROLB');
    this.session.panels.tell('Rolled back to the last commit. Locks and position are released.');
  }

  async #leave(): Promise<unknown> {
    const { panels, region } = this.session;
    return !region.hasChanges || (await panels.confirm('Leave and roll back', LEAVE_WARNING)) ? CLOSE : undefined;
  }

  async #save(typed: string): Promise<void> {
    const { panels, host, region } = this.session;
    const { psb } = this.#recorder;
    host.requireAuthority('Saving a script');
    const script = this.#recorder.script(region.hasChanges);
    const name = typed.toUpperCase() || (await panels.ask('dli/save', { initial: { name: psb } }))?.name;
    if (name === undefined) return;
    requireName(name, 'name');
    const path = await saveAs(panels, host, fileNameFor(name, 'ddlt0'), script);
    if (!path) return;
    const options = new Set([`--psb ${psb}`, ...this.callers.flatMap(({ scriptOption }) => scriptOption ?? [])]);
    panels.tell(`Saved. With IMS down, and the same --app and --data: imslab ddlt0 ${[path, ...options].join(' ')}`);
  }
}

const dataOf = (bytes: Buffer): DataPart => ({ format: ' ', option: ' ', length: bytes.length, bytes });

function plainCall(func: string): CallStatement {
  return { kind: 'call', func, repeat: 1, ssas: [], data: [], dataCompare: [] };
}

/** The calls of a session, as a DFSDDLT0 script that expects the same results. */
class ScriptRecorder {
  readonly #statements: ScriptStatement[] = [];
  #pcbNumber: number | undefined;
  #isFull = false;

  constructor(
    readonly psb: string,
    private readonly codePage: CodePage,
  ) {}

  /** `pcbNumber` counts the database and GSAM PCBs from 1. A compare that no card can hold is left out. */
  call(pcbNumber: number, { func, area, ssas }: CallRequest, result: CallResult): void {
    const { status, level, segment, key, data } = result;
    const bare = { isHeld: false, endsRun: false, status, level, segment: segment || undefined };
    const pcbCompare = key.length > 0 && this.#fits(key) ? { ...bare, keyLength: key.length, key } : bare;
    const dataCompare = data && this.#fits(data) ? [dataOf(data)] : [];
    if (pcbNumber !== this.#pcbNumber) {
      this.#add({ kind: 'status', print: PRINT_ALL, pcb: { by: 'database number', name: String(pcbNumber) } });
    }
    this.#pcbNumber = pcbNumber;
    this.#add({ ...plainCall(func), ssas, data: area ? [dataOf(area)] : [], pcbCompare, dataCompare });
  }

  syncPoint(func: 'SYNC' | 'ROLB'): void {
    this.#add(plainCall(func));
  }

  /** DFSDDLT0 commits at its end, so a script with open changes ends in ROLB. */
  script(hasOpenChanges: boolean): string {
    if (this.#statements.length === 0) throw new UserError('You have made no call yet.');
    const text = ` Calls made in the DL/I workbench with PSB ${this.psb}`;
    const ending = hasOpenChanges || this.#isFull ? [plainCall('ROLB')] : [];
    return writeScript([{ kind: 'comment', text }, ...this.#statements, ...ending], this.codePage);
  }

  #add(statement: ScriptStatement): void {
    if (this.#statements.length < MAX_STATEMENTS) this.#statements.push(statement);
    else if (!this.#isFull) {
      this.#statements.push({ kind: 'comment', text: ' The script is full. Later calls are left out.' });
      this.#isFull = true;
    }
  }

  #fits(bytes: Buffer): boolean {
    try {
      writeScript([{ ...plainCall('ISRT'), data: [dataOf(bytes)] }], this.codePage);
      return true;
    } catch (thrown) {
      if (thrown instanceof UserError) return false;
      throw thrown;
    }
  }
}
