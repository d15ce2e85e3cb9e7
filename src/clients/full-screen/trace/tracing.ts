import { type TracedSystem, TraceRecorder } from '../../../dialogs/trace/index.ts';
import type { PaneKey } from '../key-map.ts';
import type { TabSet } from '../tabs.ts';
import type { TracePane } from './pane.ts';

/** However fast calls come, the pane is drawn no more often than this. */
const REPAINT_MS = 50;
const LIVE_MS = 500;

interface TracingListener {
  changed(): void;
  /** Step mode has paused a new transaction from the active tab. */
  paused(): void;
  failed(error: unknown): void;
}

/** The window's trace. It records from the start, and loads the pane that shows it only when that is first opened. */
export class Tracing {
  readonly recorder: TraceRecorder;
  readonly #earlyKeys: PaneKey[] = [];
  readonly #stops: (() => void)[];
  #pane: TracePane | undefined;
  /** Runs while the pane is open. */
  #ticker: NodeJS.Timeout | undefined;
  #repaint: NodeJS.Timeout | undefined;
  #lastPausedInput: number | undefined;

  constructor(
    system: TracedSystem,
    private readonly tabs: TabSet,
    private readonly listener: TracingListener,
  ) {
    const terminalOf = (lterm: string) => tabs.all.find(({ terminal }) => terminal?.lterm === lterm)?.terminal;
    this.recorder = new TraceRecorder(system, {
      includes: (lterm) => terminalOf(lterm) !== undefined,
      screenOf: (lterm) => terminalOf(lterm)?.screen,
    });
    this.#stops = [
      this.recorder.changes.listen(() => this.#repaintSoon()),
      system.tm.events.listen(['held-call'], ({ cause }) => cause && this.#held(cause.lterm, cause.inputId)),
    ];
  }

  /** Undefined while it is closed or loading. */
  get pane(): TracePane | undefined {
    return this.#ticker ? this.#pane : undefined;
  }

  get isStepping(): boolean {
    return this.recorder.stepper.isOnFor(this.tabs.active.name);
  }

  get isPaused(): boolean {
    return this.recorder.stepper.heldFor(this.tabs.active.name) !== undefined;
  }

  open(): void {
    this.#ticker ??= setInterval(() => this.#pane?.view === 'live' && this.listener.changed(), LIVE_MS);
    if (!this.#pane) this.#load().catch(this.listener.failed);
  }

  close(): void {
    clearInterval(this.#ticker);
    this.#ticker = undefined;
  }

  /** False if the pane has no use for the key. */
  take(key: PaneKey): boolean {
    if (this.#pane) return this.#pane.take(key);
    this.#earlyKeys.push(key);
    return key !== 'Esc';
  }

  end(): void {
    this.close();
    clearTimeout(this.#repaint);
    for (const stop of this.#stops) stop();
    this.recorder.close();
  }

  async #load(): Promise<void> {
    const { TracePane } = await import('./pane.ts');
    this.#pane ??= new TracePane(this.recorder, this.tabs);
    for (const key of this.#earlyKeys.splice(0)) this.#pane.take(key);
    this.listener.changed();
  }

  #held(lterm: string, inputId: number): void {
    this.#repaintSoon();
    if (lterm !== this.tabs.active.name || inputId === this.#lastPausedInput) return;
    this.#lastPausedInput = inputId;
    this.#pane?.take('1');
    this.listener.paused();
  }

  #repaintSoon(): void {
    if (!this.#ticker) return;
    this.#repaint ??= setTimeout(() => {
      this.#repaint = undefined;
      this.listener.changed();
    }, REPAINT_MS);
  }
}
