// The driver, and the functions that open one on a local system or a remote host.

import { formatDiagnostic } from '../../base/cards/index.ts';
import { codePageNamed, EBCDIC_CODE_PAGES } from '../../base/codec/index.ts';
import { alternatives, lookUp, UserError } from '../../base/errors/index.ts';
import { Channel } from '../../base/events/index.ts';
import { userCache } from '../../base/files/index.ts';
import type { SegmentPath, StoredSegment } from '../../db/fields/index.ts';
import { type Device, isModel } from '../../dc/terminal/index.ts';
import { tn3270Host } from '../../network/tn3270/index.ts';
import { storedSegments } from '../../operations/utilities/index.ts';
import { inputTransaction } from '../../programs/regions/index.ts';
import { install, sampleFolders } from '../../system/application/index.ts';
import { needsLocalSystem, StepFailure } from '../screen/index.ts';
import type { BmpOptions, ConnectOptions, DliCall, DriverOptions, StartOptions, SystemDriver } from './interfaces.ts';
import { LocalSystem, type LocalSystemOptions } from './local-system.ts';
import { MASTER, RemoteHost, type Target } from './target.ts';
import { DrivenTerminal, type Keystroke } from './terminal-driver.ts';

const LOCAL_TIMEOUT_MS = 30_000;
const REMOTE_TIMEOUT_MS = 10_000;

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

function deviceOf({ model = 2, codePage = '037' }: DriverOptions): Device {
  if (!isModel(model)) throw new UserError(`There is no model ${model}. Use 2, 3, 4 or 5.`);
  if (!EBCDIC_CODE_PAGES.includes(codePage)) {
    throw new UserError(`There is no code page ${codePage}. Use ${alternatives(EBCDIC_CODE_PAGES)}, as text.`);
  }
  return { model, extended: true, codePage: codePageNamed(codePage) };
}

export async function localDriver(systemOptions: LocalSystemOptions, options: DriverOptions = {}): Promise<Driver> {
  const device = deviceOf(options);
  return new Driver(await LocalSystem.start(systemOptions, options.timeout ?? LOCAL_TIMEOUT_MS), device);
}

export function remoteDriver(options: ConnectOptions): Driver {
  const { host, port, tls, timeout = REMOTE_TIMEOUT_MS } = options;
  const remote = tn3270Host({ host, port, tls, limits: { negotiationMs: timeout } });
  return new Driver(new RemoteHost(remote, timeout), deviceOf(options));
}

/** A test has no other way to learn of faulty source, so errors in it are thrown. */
export function startApplications(options: StartOptions, tryFlow?: LocalSystemOptions['tryFlow']): Promise<Driver> {
  const installation = install([options.app ?? sampleFolders()].flat(), { cache: userCache() });
  const errors = installation.diagnostics.filter(({ severity }) => severity === 'error');
  if (errors.length > 0) throw new UserError(errors.map(formatDiagnostic).join('\n'));
  return localDriver({ installation, tryFlow }, options);
}
