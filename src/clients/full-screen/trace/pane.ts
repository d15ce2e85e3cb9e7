import { fieldSections, type TraceSection } from '../../../dialogs/narration/index.ts';
import type { Interaction, TraceRecorder } from '../../../dialogs/trace/index.ts';
import type { PaneKey } from '../key-map.ts';
import type { TabSet } from '../tabs.ts';
import type { Canvas } from '../view/canvas.ts';
import { drawPane, type PaneLayout, type PaneView, VIEWS } from './draw-pane.ts';
import { StepList } from './step-list.ts';

const FAR = Number.MAX_SAFE_INTEGER;
const PAGE = 10;
// biome-ignore format: a table
const MOVES: ReadonlyMap<PaneKey, number> = new Map([
  ['Up', -1], ['Down', 1], ['PageUp', -PAGE], ['PageDown', PAGE], ['Home', -FAR], ['End', FAR],
]);

/** What the trace pane shows for the tab in front, and what its keys do. */
export class TracePane {
  view: PaneView = 'steps';
  /** What covers the view: the selected step, or the list of keys. */
  popup: 'step' | 'keys' | undefined;
  /** The first visible line, in every view but the list of steps. Drawing keeps it in range. */
  scroll = 0;
  #list: StepList | undefined;
  /** The newest interaction when `#list` was chosen. When a newer one starts, the list switches to it. */
  #newest: Interaction | undefined;

  constructor(
    readonly recorder: TraceRecorder,
    private readonly tabs: TabSet,
  ) {}

  get lterm(): string {
    return this.tabs.active.name;
  }

  get interactions(): readonly Interaction[] {
    return this.recorder.interactionsOf(this.lterm);
  }

  /** Undefined until the terminal has sent something. */
  get list(): StepList | undefined {
    const newest = this.interactions.at(-1);
    if (newest !== this.#newest) this.#show(newest);
    this.#newest = newest;
    this.#list?.refresh();
    return this.#list;
  }

  get field(): TraceSection[] {
    const screen = this.tabs.active.terminal?.screen;
    const format = this.recorder.system.describeScreen(this.lterm);
    return screen ? fieldSections(screen, format) : [];
  }

  draw(canvas: Canvas, places: PaneLayout): void {
    drawPane(canvas, places, this);
  }

  /** False for an Esc that has nothing left to close. */
  take(key: PaneKey): boolean {
    const move = MOVES.get(key);
    if (typeof key === 'number') this.#click(key);
    else if (move !== undefined) this.#move(move);
    else if (key === 'Esc' && !this.popup) return false;
    else this.#commands.get(key.length === 1 ? key.toLowerCase() : key)?.();
    return true;
  }

  readonly #commands: ReadonlyMap<string, () => void> = new Map([
    ...VIEWS.map((view, i) => [String(i + 1), () => this.#selectView(view)] as const),
    ['Tab', () => this.#cycleView(1)],
    ['Shift-Tab', () => this.#cycleView(-1)],
    ['Enter', () => this.#enter()],
    ['Esc', () => this.#showPopup(undefined)],
    ['?', () => this.#showPopup(this.popup === 'keys' ? undefined : 'keys')],
    ['Left', () => this.#sideways(-1)],
    ['Right', () => this.#sideways(1)],
    ['s', () => this.#toggleStepMode()],
    [' ', () => this.recorder.stepper.step(this.lterm)],
    ['r', () => this.recorder.stepper.finish(this.lterm)],
  ]);

  #show(interaction: Interaction | undefined): void {
    this.#list = interaction && new StepList(interaction, this.recorder);
    if (this.popup === 'step') this.#showPopup(undefined);
  }

  #showPopup(popup: TracePane['popup']): void {
    this.popup = popup;
    this.scroll = 0;
  }

  #selectView(view: PaneView): void {
    this.view = view;
    this.#showPopup(undefined);
  }

  #cycleView(by: 1 | -1): void {
    this.#selectView(VIEWS.at((VIEWS.indexOf(this.view) + by) % VIEWS.length) ?? this.view);
  }

  #move(by: number): void {
    if (this.view === 'steps' && !this.popup) this.list?.select(this.list.selected + by);
    else this.scroll = Math.max(this.scroll + by, 0);
  }

  #click(row: number): void {
    this.list?.select(row);
    this.#showPopup(undefined);
    this.#enter();
  }

  #enter(): void {
    if (this.popup) this.#showPopup(undefined);
    else if (this.view === 'steps' && this.list && !this.list.toggleFold()) this.#showPopup('step');
  }

  /** Moves to the previous or next field, step or interaction, depending on what is shown. */
  #sideways(by: 1 | -1): void {
    const { list, interactions } = this;
    const { active } = this.tabs;
    if (this.view === 'field' && !active.lock) active.perform({ name: by > 0 ? 'tab' : 'backTab' });
    if (!list || this.view !== 'steps') return;
    if (this.popup === 'step') list.stepBy(by);
    else this.#show(interactions[interactions.indexOf(list.interaction) + by] ?? list.interaction);
    this.scroll = 0;
  }

  #toggleStepMode(): void {
    const { stepper } = this.recorder;
    if (stepper.isOnFor(this.lterm)) stepper.turnOff(this.lterm);
    else stepper.turnOn(this.lterm);
  }
}
