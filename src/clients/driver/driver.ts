import { lookUp, UserError } from '../../base/errors/index.ts';
import { Channel } from '../../base/events/index.ts';
import type { SegmentPath, StoredSegment } from '../../db/fields/index.ts';
import type { Device } from '../../dc/terminal/index.ts';
import { storedSegments } from '../../operations/utilities/index.ts';
import { inputTransaction } from '../../programs/regions/index.ts';
import { needsLocalSystem, StepFailure } from '../screen/index.ts';
import type { BmpOptions, DliCall, SystemDriver } from './interfaces.ts';
import { LocalSystem } from './local-system.ts';
import { MASTER, type Target } from './target.ts';
import { DrivenTerminal, type Keystroke } from './terminal-driver.ts';

/** A host and the terminals on it. Flows and TypeScript tests both come down to this. */
export class Driver implements SystemDriver {
  readonly target: Target;
  readonly keystrokes = new Channel<Keystroke>();
  readonly #device: Device;
  /** By the name that was asked for, which a remote host may not have granted. */
  readonly #terminals = new Map<string | undefined, DrivenTerminal>();

  constructor(target: Target, device: Device) {
    this.target = target;
    this.#device = device;
  }

  /** Undefined for a host on the network. */
  get local(): LocalSystem | undefined {
    return this.target instanceof LocalSystem ? this.target : undefined;
  }

  /** Throws a failure that says `what` cannot be done on a remote host. */
  requireLocal(what: string): LocalSystem {
    if (!this.local) throw needsLocalSystem(what);
    return this.local;
  }

  get terminals(): DrivenTerminal[] {
    return [...this.#terminals.values()];
  }

  get calls(): DliCall[] {
    return this.requireLocal('The list of calls').journal.calls;
  }

  async terminal(name?: string): Promise<DrivenTerminal> {
    const key = this.#keyOf(name);
    const known = this.#terminals.get(key) ?? this.terminals.find((terminal) => terminal.name === key);
    if (known) return known;
    const opened = new DrivenTerminal(await this.target.connect(this.#device, key), this.target, this.keystrokes);
    this.#terminals.set(key, opened);
    return opened;
  }

  async command(text: string): Promise<string> {
    const local = this.requireLocal('A master terminal command');
    const { resources, operator } = local.system;
    const { lines, accepted } = await local.act(() => operator.enter([text], { lterm: resources.master }));
    if (!accepted) throw new StepFailure(['The command was rejected:', ...lines].join('\n  '));
    local.journal.output.push(...lines);
    return lines.join('\n');
  }

  async runBmp(name: string, { parameter, transaction: code, dd = {} }: BmpOptions = {}): Promise<string> {
    const local = this.requireLocal('A BMP');
    await local.act(({ resources, scheduler, control }) => {
      const program = lookUp(resources.programs, name, 'program');
      const transaction = inputTransaction(resources, code);
      const files = new Map(Object.entries(dd).map(([ddName, file]) => [ddName.toUpperCase(), file]));
      const fileOf = (ddName: string): string | undefined => {
        if (!files.has(ddName))
          control.jobLog.post(`${program.name}: DD ${ddName} has no file. Give it one with dd=${ddName}=FILE.`);
        return files.get(ddName);
      };
      scheduler.startBatch('BMP', { program, transaction, parameter, fileOf }).ended.catch(control.fail);
    });
    return local.journal.output.join('\n');
  }

  async segments(database: string, path: SegmentPath): Promise<StoredSegment[]> {
    if (path.length === 0) throw new UserError('A path names at least the root segment.');
    return storedSegments(this.requireLocal('A look at the database').system.control, database, path);
  }

  async setClock(time: Date): Promise<void> {
    if (Number.isNaN(time.getTime())) throw new UserError('The clock cannot show that time.');
    await this.requireLocal('The clock').moveClock(time);
  }

  async advanceClock(milliseconds: number): Promise<void> {
    await this.setClock(new Date(this.requireLocal('The clock').time.getTime() + milliseconds));
  }

  restart(): Promise<void> {
    return this.#restart(this.requireLocal('A restart'), 'stop');
  }

  crash(): Promise<void> {
    return this.#restart(this.requireLocal('A crash'), 'crash');
  }

  async stop(): Promise<void> {
    await this.target.stop();
    for (const { terminal } of this.terminals) terminal.disconnect();
  }

  /** The master terminal has one key, whether it is asked for as `master` or by its LTERM name. */
  #keyOf(name: string | undefined): string | undefined {
    const key = name?.toUpperCase();
    return key !== undefined && key === this.local?.masterName ? MASTER : key;
  }

  /** An abend in the work that the restart resumes is reported once the terminals are back. */
  async #restart(local: LocalSystem, how: 'stop' | 'crash'): Promise<void> {
    await local.restart(how);
    for (const driven of this.terminals) driven.terminal = await local.connect(this.#device, this.#keyOf(driven.name));
    local.checkAbends();
  }
}
