import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { formatDiagnostic } from '../../src/base/cards/diagnostic.ts';
import { DEFAULT_CODE_PAGE } from '../../src/base/codec/code-page.ts';
import { Terminal } from '../../src/dc/terminal/terminal.ts';
import { type Program, programContext } from '../../src/programs/api/program.ts';
import { install } from '../../src/system/application/installation.ts';
import { System } from '../../src/system/lifecycle/system.ts';
import { fixedClock } from './clock.ts';

export const DEVICE = { model: 2, extended: true, codePage: DEFAULT_CODE_PAGE } as const;
/** Day 074 of 2026. */
export const TEST_TIME = new Date(2026, 2, 15, 9, 30, 0);

/** A folder that is removed when the test ends. */
export function temporaryFolder(files: Record<string, string> = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'imslab-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

/** Macro source from statements with no label. A long one is continued on further cards. */
export function deck(...statements: string[]) {
  const cardsOf = (statement) => {
    const [first, ...rest] = `         ${statement}`.match(/^.{1,71}|.{1,56}/g) ?? [];
    return [first, ...rest.map((text) => ' '.repeat(15) + text)].join('X\n');
  };
  return `${statements.map(cardsOf).join('\n')}\n`;
}

/** A promise and the function that resolves it, to hold a program at a chosen point. */
export function gate() {
  let open = () => {};
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { open, opened };
}

/** A terminal whose every key waits until the system is quiet, and gives the screen's text. */
export class TestTerminal {
  constructor(
    readonly terminal: Terminal,
    private readonly system: System,
  ) {}

  get text() {
    return this.terminal.screen.text;
  }

  get isLocked() {
    return this.terminal.lock !== undefined;
  }

  /** Clears the screen, types and presses Enter, without waiting. */
  send(text: string) {
    for (const action of [{ name: 'clear' }, { name: 'type', text }, { name: 'enter' }] as const) {
      this.terminal.perform(action);
    }
  }

  async enter(text: string) {
    this.send(text);
    await this.system.whenQuiet();
    return this.text;
  }

  async press(name: 'enter' | 'clear' | 'reset' | 'pf' | 'pa', number = 0) {
    this.terminal.perform({ name, number });
    await this.system.whenQuiet();
    return this.text;
  }
}

/** A system on temporary data, stopped when the test ends. */
export class TestSystem {
  system!: System;

  constructor(readonly options) {}

  get control() {
    return this.system.control;
  }

  get resources() {
    return this.system.resources;
  }

  get scheduler() {
    return this.system.scheduler;
  }

  get tm() {
    return this.system.tm;
  }

  /** What the master terminal has been told, as one text. */
  get console() {
    return this.control.console.recent.join('\n');
  }

  async start() {
    this.system = await System.start(this.options);
    await this.quiet();
    return this;
  }

  quiet() {
    return this.system.whenQuiet();
  }

  async restart(how: 'stop' | 'crash' = 'stop') {
    await this.system[how]();
    await this.start();
  }

  async terminal(lterm?: string) {
    return new TestTerminal(await Terminal.connect(this.system, { device: DEVICE, lterm }), this.system);
  }

  /** Enters a command with the master's authority, and gives its reply as one text. */
  async command(text: string) {
    const { lines } = await this.system.operator.enter([text], { lterm: this.resources.master });
    await this.quiet();
    return lines.join('\n');
  }
}

/** Starts a system on application folders. */
export async function startOn(folders: string[], options = {}) {
  const installation = install(folders);
  const errors = installation.diagnostics.filter(({ severity }) => severity === 'error');
  if (errors.length > 0) throw new Error(errors.map(formatDiagnostic).join('\n'));
  const test = new TestSystem({
    installation,
    dataFolder: temporaryFolder(),
    owner: { pid: process.pid, command: 'a test' },
    durable: false,
    clock: fixedClock(TEST_TIME),
    ...options,
  });
  onTestFinished(() => test.system.crash());
  return test.start();
}

/** Starts a system on source files given by name, with programs that are functions of the test. */
export function startSystem(files: Record<string, string>, programs: Record<string, Program>, options = {}) {
  const placeholders = Object.fromEntries(Object.keys(programs).map((name) => [`${name}.ts`, '']));
  const runtime = { run: (file, port) => programs[basename(file, '.ts')](programContext(port)) };
  return startOn([temporaryFolder({ ...files, ...placeholders })], { runtime, ...options });
}
