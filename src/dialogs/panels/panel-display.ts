import { alternatives } from '../../base/errors/did-you-mean.ts';
import { UserError } from '../../base/errors/user-error.ts';
import { pfNumberOf } from '../../dc/terminal/aid.ts';
import type { Inbound } from '../../dc/terminal/inbound.ts';
import { cursorPlace, type Place, Screen, typedAt } from '../dialog/screen.ts';
import { drawFixedPart } from './draw-panel.ts';
import { FieldError } from './field-rules.ts';
import { COMMAND_PLACE, drawFrame, type Notice, quotedInHelp } from './frame.ts';
import { isComplaint } from './library.ts';
import { substitute } from './markup.ts';
import { type Panel, STANDARD_KEYS } from './panel.ts';
import { actionFor, verbOf } from './panel-commands.ts';
import { PanelForm } from './panel-form.ts';
import { CLOSE, type PanelUse } from './panel-use.ts';
import type { Panels } from './panels.ts';
import { ScrollArea } from './scroll-area.ts';

/** PF13 to PF24 repeat PF1 to PF12. */
const KEYS_IN_A_BANK = 12;
/** The outcome of PF3 and PF12, when no handler takes part. */
const LEAVE = Symbol('leave');

/** One panel, from its first drawing until it closes. */
export class PanelDisplay<Item> {
  readonly #panels: Panels;
  readonly #panel: Panel;
  readonly #use: PanelUse<Item>;
  readonly #form: PanelForm;
  readonly #area: ScrollArea<Item>;
  /** Typed and not yet carried out, by the index of the row. */
  readonly #lineCommands = new Map<number, string>();
  #command = '';
  #title = '';
  #cursor: Place | undefined;
  #notice: Notice | undefined;

  constructor(panels: Panels, panel: Panel, use: PanelUse<Item>) {
    this.#panels = panels;
    this.#panel = panel;
    this.#use = use;
    this.#form = new PanelForm(panel, () => panels.profile, use.initial, use.resumeAs);
    this.#area = new ScrollArea(panel);
  }

  /** True if a handler closed the panel, and false if the user left it. */
  async run(): Promise<boolean> {
    for (;;) {
      const record = this.#draw();
      const outcome = await this.#nextOutcome(record);
      if (outcome === CLOSE) this.#form.forgetUnfinished();
      if (outcome === CLOSE || outcome === LEAVE) return outcome === CLOSE;
    }
  }

  /** While a jump has steps left, they are taken in place of a key, and the screen is not sent. */
  async #nextOutcome(record: Buffer): Promise<unknown> {
    const step = this.#panels.path.shift();
    if (step !== undefined) return this.#attempt(() => this.#obey(step));
    const inbound = await this.#panels.exchange(record, this.#use.nextChange?.());
    return this.#attempt(() => this.#act(inbound));
  }

  #draw(): Buffer {
    const [panel, area] = [this.#panel, this.#area];
    const variables = { ...this.#use.variables?.(), ...this.#form.values };
    const notice = this.#panels.takeNotice();
    const screen = new Screen(this.#panels.terminal.device, { alarm: notice?.isFault });
    const title = substitute(panel.title ?? '', variables);
    this.#title = title;
    this.#notice = notice;
    area.refresh(this.#use, variables);
    const { position, isWide } = area;
    const keys = panel.keys.filter(({ label }) => this.#use.offers?.(verbOf(label)) ?? true);
    drawFrame(screen, panel, { title, command: this.#command, keys, notice, position, isWide });
    drawFixedPart(screen, panel, variables, this.#use.lengthOf);
    area.draw(screen, this.#lineCommands);
    const start = panel.model || !this.#use.enter ? undefined : this.#form.startPlace;
    return screen.cursor(this.#cursor ?? start ?? COMMAND_PLACE).toRecord();
  }

  async #attempt(action: () => unknown): Promise<unknown> {
    try {
      return await action();
    } catch (thrown) {
      if (!isComplaint(thrown)) throw thrown;
      if (thrown instanceof FieldError) this.#cursor = this.#form.placeOf(thrown.field) ?? this.#cursor;
      this.#panels.path.length = 0;
      this.#panels.complain(thrown.message);
      return undefined;
    }
  }

  /** Clear and the PA keys send no fields, so they only draw the panel again. */
  async #act(inbound: Inbound): Promise<unknown> {
    const { device } = this.#panels.terminal;
    const key = pfNumberOf(inbound.aid);
    this.#cursor = undefined;
    this.#command = (typedAt(inbound, COMMAND_PLACE, device) ?? this.#command).trim();
    for (const index of this.#area.visible) {
      const slot = this.#area.slotOf(index);
      const typed = slot && typedAt(inbound, slot, device)?.trim().toUpperCase();
      if (typed) this.#lineCommands.set(index, typed);
      else if (typed === '') this.#lineCommands.delete(index);
    }
    this.#command = this.#form.read(inbound, device) ?? this.#command;
    if (key !== undefined) return this.#press(((key - 1) % KEYS_IN_A_BANK) + 1, cursorPlace(inbound));
    return inbound.aid === 'enter' ? this.#enter(cursorPlace(inbound)?.[0]) : undefined;
  }

  #press(key: number, cursor: Place | undefined): unknown {
    const command = STANDARD_KEYS[key] ?? this.#panel.keys.find(({ number }) => number === key)?.label;
    if (!command || command === 'HELP') this.#cursor = cursor;
    if (!command) throw new UserError(`PF${key} does nothing on this panel. PF1 lists the keys.`);
    return this.#obey(command);
  }

  async #enter(cursorRow: number | undefined): Promise<unknown> {
    if (this.#command) return this.#obeyCommandLine();
    if (this.#lineCommands.size > 0) return this.#obeyLineCommands();
    const option = this.#area.optionAt(cursorRow);
    const row = this.#area.rows[this.#area.indexAt(cursorRow) ?? -1];
    if (option) return this.#obey(option.code);
    if (row && this.#use.lineCommands?.S) return this.#use.lineCommands.S(row.item);
    if (this.#use.enter) return this.#accept(this.#use.enter);
    if (this.#panel.options.length > 0) throw new UserError('Type the number of an option, then press Enter.');
    return undefined;
  }

  async #accept(handler: NonNullable<PanelUse['enter']>): Promise<unknown> {
    const form = this.#form;
    if (this.#use.isExempt?.(form.values)) return handler(form.values, form);
    const outcome = await handler(form.verify(), form);
    form.keepDefaults();
    return outcome;
  }

  /** Items are taken first, since a command may change the table. */
  async #obeyLineCommands(): Promise<unknown> {
    const handlers = this.#use.lineCommands ?? {};
    const typed = [...this.#lineCommands].sort(([a], [b]) => a - b);
    const [badIndex, bad] = typed.find(([, letter]) => !Object.hasOwn(handlers, letter)) ?? [];
    if (badIndex !== undefined) {
      this.#area.reveal(badIndex);
      this.#cursor = this.#area.slotOf(badIndex);
      throw new UserError(`${bad} is not a line command here. Type ${alternatives(Object.keys(handlers))}.`);
    }
    const { rows } = this.#area;
    this.#lineCommands.clear();
    for (const [index, letter] of typed) {
      const row = rows[index];
      if (row && (await handlers[letter]?.(row.item)) === CLOSE) return CLOSE;
    }
    return undefined;
  }

  /** A command that is not understood stays on the command line, to be mended. */
  #obeyCommandLine(): unknown {
    this.#cursor = COMMAND_PLACE;
    const action = this.#actionFor(this.#command);
    this.#command = '';
    this.#cursor = undefined;
    return action();
  }

  #obey(text: string): unknown {
    return this.#actionFor(text)();
  }

  #actionFor(text: string): () => unknown {
    const [panels, panel, use, form] = [this.#panels, this.#panel, this.#use, this.#form];
    // The dialog's own commands may change the rows.
    if (Object.hasOwn(use.commands ?? {}, verbOf(text))) this.#lineCommands.clear();
    return actionFor(text, {
      panels,
      panel,
      use,
      form,
      area: this.#area,
      help: () => panels.help(panel, this.#title, quotedInHelp(this.#notice)),
      end: () => (use.end && form.isTouched ? this.#accept(use.end) : LEAVE),
      cancel: () => {
        form.forgetUnfinished();
        return LEAVE;
      },
    });
  }
}
