import type { ReadStream, WriteStream } from 'node:tty';
import type { Device, Host } from '../../dc/terminal/index.ts';
import { Controller } from './controller.ts';
import { InputDecoder, type InputEvent, readEvents } from './input.ts';
import { Renderer } from './output/renderer.ts';
import { type Palette, paletteOf } from './output/style.ts';
import { capabilitiesOf, type Environment } from './output/terminfo.ts';
import { type TabRequest, TabSet } from './tabs.ts';
import { type DrawnWindow, drawWindow } from './view/window.ts';
import { type Features, Workspace } from './workspace.ts';

export interface FullScreenOptions extends Features {
  readonly host: Host;
  readonly device: Device;
  /** The tabs to start with. The first is in front. */
  readonly tabs: readonly TabRequest[];
  readonly title: string;
  readonly input: ReadStream;
  readonly output: WriteStream;
  readonly env: Environment;
  /** Aborting restores the terminal before `abort()` returns, so an exit handler may do it. */
  readonly signal: AbortSignal;
}

/**
 * Shows terminals until the user quits, their terminal goes away or the signal aborts. Rejects if the host refuses
 * every one of the first tabs. However it ends, the user's terminal is as it was and every tab is disconnected.
 */
export function runFullScreen(options: FullScreenOptions): Promise<void> {
  return new Promise((resolve, reject) => {
    if (options.signal.aborted) resolve();
    else new FullScreen(options, resolve, reject).start();
  });
}

/** Joins input, workspace and renderer for one run. */
class FullScreen {
  readonly #decoder: InputDecoder;
  readonly #renderer: Renderer;
  readonly #palette: Palette;
  readonly #workspace: Workspace;
  readonly #controller: Controller;
  /** What `#end` must undo, in the order in which it was done. */
  readonly #undo: (() => void)[] = [];
  #pendingPaint: NodeJS.Immediate | undefined;
  /** Input is being handled, and a paint will follow at once. */
  #isHandling = false;
  #hasEnded = false;

  constructor(
    private readonly options: FullScreenOptions,
    private readonly resolve: () => void,
    private readonly reject: (error: unknown) => void,
  ) {
    const { host, device, env } = options;
    const capabilities = capabilitiesOf(env);
    this.#decoder = new InputDecoder(capabilities.keys);
    this.#renderer = new Renderer(options.output, capabilities);
    this.#palette = paletteOf(env.NO_COLOR ? 0 : capabilities.colours);
    const changed = (): void => this.#paintSoon();
    const alarm = (): void => this.#renderer.ring();
    const tabs = new TabSet(host, device, options.tabs, { changed, alarm, recorder: options.recording?.recorder });
    const control = { changed, quit: this.#quit, fail: this.#fail, redraw: () => this.#renderer.forget() };
    this.#workspace = new Workspace(options.title, tabs, control, options);
    this.#controller = new Controller(this.#workspace, () => this.#draw());
  }

  start(): void {
    const { input, output, signal } = this.options;
    this.#guarded(() => {
      // A terminal that has gone away fails the writes that restore it, and reports that later, so these two stay.
      input.on('error', this.#quit);
      output.on('error', this.#quit);
      signal.addEventListener('abort', this.#quit);
      input.on('end', this.#quit);
      output.on('resize', this.#resized);
      this.#undo.push(() => {
        signal.removeEventListener('abort', this.#quit);
        input.off('end', this.#quit);
        output.off('resize', this.#resized);
        this.#workspace.close();
      });
      this.#undo.push(readEvents(input, this.#decoder, (events) => this.#guarded(() => this.#handle(events))));
      this.#renderer.open();
      this.#undo.push(() => this.#renderer.close());
      this.#connect().catch(this.#fail);
    });
  }

  async #connect(): Promise<void> {
    const { playback, recording } = this.options;
    const workspace = this.#workspace;
    if (playback) playback.begin(workspace.tabs, workspace.tell);
    else await workspace.tabs.connect();
    if (recording?.startsAtOnce) workspace.run({ kind: 'record' });
  }

  #handle(events: readonly InputEvent[]): void {
    const isTyping = events.length === 1 && events[0]?.kind === 'character' && !this.#workspace.overlay;
    const typedAt = this.#workspace.tabs.active.terminal?.screen.cursorAddress;
    const isShown = this.#pendingPaint === undefined;
    this.#isHandling = true;
    for (const event of events) if (!this.#hasEnded) this.#controller.handle(event);
    this.#isHandling = false;
    if (isTyping && isShown && typedAt !== undefined) this.#echo(typedAt);
    this.#paint();
  }

  /** Echoes a character that the terminal has accepted, before the much slower redraw of the window. */
  #echo(address: number): void {
    const screen = this.#workspace.tabs.active.terminal?.screen;
    if (screen?.cursorAddress === address + 1) this.#renderer.putAtCursor(screen.characterAt(address));
  }

  #draw(): DrawnWindow {
    return drawWindow(this.#workspace, this.#renderer.size, this.#palette);
  }

  #paint(): void {
    clearImmediate(this.#pendingPaint);
    this.#pendingPaint = undefined;
    if (!this.#hasEnded) this.#renderer.show(this.#draw().canvas);
  }

  /** A burst of records from the host is painted once. */
  #paintSoon(): void {
    if (!this.#isHandling) this.#pendingPaint ??= setImmediate(() => this.#guarded(() => this.#paint()));
  }

  #guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.#fail(error);
    }
  }

  /** A terminal may rearrange or drop its cells on a resize, even one that ends at the old size. */
  readonly #resized = (): void => {
    this.#renderer.forget();
    this.#paintSoon();
  };

  readonly #quit = (): void => this.#end(this.resolve);

  readonly #fail = (error: unknown): void => this.#end(() => this.reject(error));

  #end(settle: () => void): void {
    this.#hasEnded = true;
    for (const undo of this.#undo.splice(0).reverse()) {
      try {
        undo();
      } catch (error) {
        this.reject(error);
      }
    }
    settle();
  }
}
