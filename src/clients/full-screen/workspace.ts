import { messageOf } from '../../base/errors/index.ts';
import { printable } from '../../base/text/index.ts';
import type { Action } from '../../dc/terminal/index.ts';
import type { System } from '../../system/lifecycle/index.ts';
import { type DryRun, type NamedTerminal, type Recorder, saveRecording } from '../recorder/index.ts';
import { type Command, FIRST_CHOICE, type KeypadChoice, type PaneKey, type WindowCommandName } from './key-map.ts';
import type { Playback } from './playback.ts';
import { MAX_TABS, type TabRequest, type TabSet } from './tabs.ts';
import { Tracing } from './trace/tracing.ts';

/** What receives the keys in place of the terminal. `prefix` waits for the stroke after Ctrl-A. */
type Overlay =
  { readonly kind: 'help' | 'prefix' | 'trace' } | { readonly kind: 'keypad'; readonly choice: KeypadChoice };

/** The commands that reach beyond the workspace. */
interface WindowControl {
  quit(): void;
  redraw(): void;
  /** Something has changed other than by a key. */
  changed(): void;
  fail(error: unknown): void;
}

/** What the window can do beyond showing terminals. */
export interface Features {
  readonly recording?: RecordingOptions | undefined;
  readonly playback?: Playback | undefined;
  /** That of a local host, which is what the trace watches. */
  readonly system?: System | undefined;
}

interface RecordingOptions {
  readonly recorder: Recorder;
  /** Where recordings go. */
  readonly folder: string;
  readonly startsAtOnce?: boolean | undefined;
  /** Undefined where there is no fresh system to try a flow on. */
  readonly dryRun?: DryRun | undefined;
  /** Called with each saved file, so that it can be named after the full screen closes. */
  onSaved(file: string): void;
}

/** All that the window shows, and the commands that change it. It knows nothing about keys or drawing. */
export class Workspace {
  readonly tracing: Tracing | undefined;
  overlay: Overlay | undefined;
  /** A message about the last key, shown until the next. */
  notice: string | undefined;
  /** Until the user has found the help or the tabs, hints take priority where space is short. */
  isNewUser = true;
  readonly #commands: Readonly<Record<WindowCommandName, (previous: Overlay | undefined) => void>> = {
    help: (previous) => this.#toggle({ kind: 'help' }, previous),
    keypad: (previous) => this.#toggle({ kind: 'keypad', choice: FIRST_CHOICE }, previous),
    closeOverlay: () => undefined,
    nextTab: () => this.#stepTab(1),
    previousTab: () => this.#stepTab(-1),
    newTab: () => this.#openTab({}),
    closeTab: () => this.#closeTab(),
    masterTab: () => this.#goToMaster(),
    reconnect: () => void this.tabs.active.connect(),
    record: () => this.#record(),
    trace: (previous) => this.#toggleTrace(previous),
    redraw: () => this.control.redraw(),
    quit: () => this.control.quit(),
  };

  constructor(
    readonly title: string,
    readonly tabs: TabSet,
    private readonly control: WindowControl,
    readonly features: Features,
  ) {
    const listener = { changed: control.changed, paused: () => this.#focusTrace(), failed: control.fail };
    this.tracing = features.system && new Tracing(features.system, tabs, listener);
  }

  /** Every command closes the overlay. */
  run(command: Command): void {
    const { overlay, tabs } = this;
    const front = tabs.active;
    this.overlay = undefined;
    if (command.kind === 'action') this.#perform(command.action);
    else if (command.kind === 'selectTab') tabs.select(command.index);
    else if (command.kind === 'traceKey') this.#passToTrace(command.key);
    else this.#commands[command.kind](overlay);
    if (command.kind === 'help' || tabs.active !== front) this.isNewUser = false;
  }

  get isRecording(): boolean {
    return this.features.recording?.recorder.isRecording ?? false;
  }

  readonly tell = (notice: string | undefined): void => {
    this.notice = notice && printable(notice);
    this.control.changed();
  };

  /** Saves a recording that is under way, and disconnects every tab. */
  close(): void {
    if (this.isRecording) this.#record();
    this.tracing?.end();
    for (const tab of this.tabs.all) tab.close();
  }

  /** Starts a recording, or ends and saves one. */
  #record(): void {
    const { recording } = this.features;
    const { namedTerminal } = this.tabs.active;
    if (!recording) this.tell('A flow cannot be recorded here.');
    else if (!namedTerminal) this.tell('This tab has no terminal. Go to one that has.');
    else if (this.isRecording) this.#save(recording, namedTerminal);
    else {
      recording.recorder.start(namedTerminal);
      this.tell('Recording a flow. Ctrl-O stops and saves it.');
    }
  }

  #save({ recorder, folder, dryRun, onSaved }: RecordingOptions, terminal: NamedTerminal): void {
    try {
      const { file, verdict } = saveRecording(recorder.peek(terminal), folder, dryRun);
      recorder.stop();
      onSaved(file);
      this.tell(`Saved ${file}.`);
      void verdict.catch(messageOf).then((words) => this.tell(`Saved ${file}. ${words}`.trimEnd()));
    } catch (error) {
      this.tell(`Still recording, as the flow cannot be saved: ${messageOf(error)}`);
    }
  }

  #toggleTrace(previous: Overlay | undefined): void {
    if (!this.tracing) this.notice = 'The trace needs a local system. Run imslab without connect.';
    else if (previous?.kind === 'trace') this.tracing.close();
    else this.#focusTrace();
  }

  #focusTrace(): void {
    this.tracing?.open();
    this.overlay = { kind: 'trace' };
    this.control.changed();
  }

  /** A key that the pane does not use gives the keyboard back to the terminal. */
  #passToTrace(key: PaneKey): void {
    if (this.tracing?.take(key)) this.#focusTrace();
  }

  #perform(action: Action): void {
    if (this.features.playback?.take(action)) return;
    const tab = this.tabs.active;
    if (action.name === 'enter' && tab.lock?.reason === 'disconnected') this.run({ kind: 'reconnect' });
    else tab.perform(action);
  }

  #toggle(overlay: Overlay, previous: Overlay | undefined): void {
    if (previous?.kind !== overlay.kind) this.overlay = overlay;
  }

  #stepTab(by: 1 | -1): void {
    if (this.tabs.all.length === 1) this.notice = 'This is the only tab. Ctrl-A then t opens another.';
    this.tabs.step(by);
  }

  #openTab(request: TabRequest): void {
    if (!this.tabs.open(request)) this.notice = `There can be ${MAX_TABS} tabs at most. Ctrl-A then w closes one.`;
  }

  #closeTab(): void {
    if (!this.tabs.closeActive()) this.notice = 'This is the only tab. Ctrl-C quits.';
  }

  #goToMaster(): void {
    const index = this.tabs.all.findIndex(({ request }) => request.master);
    if (index >= 0) this.tabs.select(index);
    else if (this.tabs.offersMaster) this.#openTab({ master: true });
    else this.notice = 'Only a local system has a master terminal.';
  }
}
