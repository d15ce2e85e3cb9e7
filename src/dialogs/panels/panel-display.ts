import { alternatives, didYouMean, UserError } from '../../base/errors/index.ts';
import { type Inbound, pfNumberOf } from '../../dc/terminal/index.ts';
import { cursorPlace, type Place, Screen, typedAt } from '../dialog/index.ts';
import { COMMAND_PLACE, drawFixedPart, drawFrame, type Notice, quotedInHelp } from './drawing.ts';
import { FieldError, Form } from './form.ts';
import { type Panel, STANDARD_KEYS, substitute } from './panel.ts';
import { CLOSE, Jump, type PanelHandlers } from './panel-handlers.ts';
import { recovering } from './panel-reader.ts';
import type { Panels } from './panels.ts';
import { showStoredData } from './profile.ts';
import { ScrollArea } from './scroll-area.ts';

/** PF13 to PF24 repeat PF1 to PF12. */
const DISTINCT_PF_KEYS = 12;
/** The outcome of PF3 and PF12 when no handler deals with them. */
const LEAVE = Symbol('leave');

type Action = () => unknown;

/** One panel, from its first drawing until it closes. */
export class PanelDisplay<Item> {
  readonly #form: Form;
  readonly #area: ScrollArea<Item>;
  /** Typed and not yet carried out, by the index of the row. */
  readonly #lineCommands = new Map<number, string>();
  #command = '';
  #cursor: Place | undefined;
  /** What the last screen showed, for its help. */
  #shown: { readonly title: string; readonly notice?: Notice | undefined } = { title: '' };

  constructor(
    private readonly panels: Panels,
    private readonly panel: Panel,
    private readonly handlers: PanelHandlers<Item>,
  ) {
    this.#form = new Form(panel, () => panels.profile, handlers.initial, handlers.resumeAs);
    this.#area = new ScrollArea(panel);
  }

  /** True if a handler closed the panel, and false if the user left it. */
  async run(): Promise<boolean> {
    for (;;) {
      const outcome = await recovering(await this.#nextAction(), (error) => this.#refuse(error));
      if (outcome === CLOSE) this.#form.forgetUnfinished();
      if (outcome === CLOSE || outcome === LEAVE) return outcome === CLOSE;
    }
  }

  /** While a jump has commands left, they are executed instead of waiting for a key, and the screen is not sent. */
  async #nextAction(): Promise<Action> {
    const record = this.#draw();
    const step = this.panels.path.shift();
    if (step !== undefined) return () => this.#actionFor(step)();
    const inbound = await this.panels.exchange(record, this.handlers.nextChange?.());
    return () => this.#act(inbound);
  }

  #refuse(error: UserError): void {
    if (error instanceof FieldError) this.#cursor = this.#form.placeOf(error.field) ?? this.#cursor;
    this.panels.path.length = 0;
    this.panels.showError(error.message);
  }

  #draw(): Buffer {
    const [panel, area] = [this.panel, this.#area];
    const variables = { ...this.handlers.variables?.(), ...this.#form.values };
    const notice = this.panels.takeNotice();
    const screen = new Screen(this.panels.terminal.device, { alarm: notice?.isError });
    const title = substitute(panel.title ?? '', variables);
    this.#shown = { title, notice };
    area.refresh(this.handlers, variables);
    const { position, isWide } = area;
    const keys = panel.keys.filter(({ label }) => this.handlers.offers?.(verbOf(label)) ?? true);
    drawFrame(screen, panel, { title, command: this.#command, keys, notice, position, isWide });
    drawFixedPart(screen, panel, variables, this.handlers.lengthOf);
    area.draw(screen, this.#lineCommands);
    const start = panel.model || !this.handlers.enter ? undefined : this.#form.startPlace;
    return screen.cursor(this.#cursor ?? start ?? COMMAND_PLACE).toRecord();
  }

  /** Clear and the PA keys send no fields, so they only draw the panel again. */
  async #act(inbound: Inbound): Promise<unknown> {
    const { device } = this.panels.terminal;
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
    if (key !== undefined) return this.#press(((key - 1) % DISTINCT_PF_KEYS) + 1, cursorPlace(inbound));
    return inbound.aid === 'enter' ? this.#enter(cursorPlace(inbound)?.[0]) : undefined;
  }

  #press(key: number, cursor: Place | undefined): unknown {
    const command = STANDARD_KEYS[key] ?? this.panel.keys.find(({ number }) => number === key)?.label;
    if (!command || command === 'HELP') this.#cursor = cursor;
    if (!command) throw new UserError(`PF${key} does nothing on this panel. PF1 lists the keys.`);
    return this.#actionFor(command)();
  }

  async #enter(cursorRow: number | undefined): Promise<unknown> {
    if (this.#command) return this.#executeCommandLine();
    if (this.#lineCommands.size > 0) return this.#executeLineCommands();
    const index = this.#area.indexAt(cursorRow);
    const [option, row] = [this.panel.options[index], this.#area.rows[index]];
    if (option) return this.#actionFor(option.code)();
    if (row && this.handlers.lineCommands?.S) return this.handlers.lineCommands.S(row.item);
    if (this.handlers.enter) return this.#accept(this.handlers.enter);
    if (this.panel.options.length > 0) throw new UserError('Type the number of an option, then press Enter.');
    return undefined;
  }

  async #accept(handler: NonNullable<PanelHandlers['enter']>): Promise<unknown> {
    const form = this.#form;
    if (this.handlers.isExempt?.(form.values)) return handler(form.values, form);
    const outcome = await handler(form.verify(), form);
    form.keepDefaults();
    return outcome;
  }

  /** Works on the rows as they were shown, since a command may change the table. */
  async #executeLineCommands(): Promise<unknown> {
    const handlers = this.handlers.lineCommands ?? {};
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

  /** A command that is not understood stays on the command line, to be corrected. */
  #executeCommandLine(): unknown {
    this.#cursor = COMMAND_PLACE;
    const action = this.#actionFor(this.#command);
    this.#command = '';
    this.#cursor = undefined;
    return action();
  }

  /** The dialog's own commands come before the standard ones. Throws a UserError if the text is neither. */
  #actionFor(text: string): Action {
    const { commands = {} } = this.handlers;
    const verb = verbOf(text);
    // The dialog's own commands may change the rows.
    if (Object.hasOwn(commands, verb)) this.#lineCommands.clear();
    const action = this.#ownAction(verb, argumentOf(text)) ?? this.#standardAction(text);
    if (action) return action;
    const what = this.panel.options.length > 0 ? 'an option of this menu' : 'a command of this panel';
    const remedy = didYouMean(verb, Object.keys(commands)) ?? 'PF1 tells what you can type.';
    throw new UserError(`${verb} is not ${what}. ${remedy}`);
  }

  /** A menu's option or a path of them such as 2.1, a command of the dialog, or a line command with its row's name. */
  #ownAction(verb: string, argument: string): Action | undefined {
    const { commands = {}, lineCommands = {} } = this.handlers;
    const [first, ...path] = verb.split('.');
    const option = this.panel.options.find(({ code, name }) => first === code || first === name.toUpperCase());
    const name = option?.name.toUpperCase() ?? verb;
    if (option && path.length > 0) return () => this.panels.path.push(option.code, ...path);
    if (Object.hasOwn(commands, name)) return () => commands[name]?.(argument, this.#form);
    if (option) return this.#standardAction(name);
    if (!Object.hasOwn(lineCommands, verb)) return undefined;
    const row = this.#area.rows.find(({ key }) => key?.toUpperCase() === argument.toUpperCase());
    if (!row) throw new UserError(argument ? `${argument} is not in this list.` : `Type ${verb} beside a row.`);
    return () => lineCommands[verb]?.(row.item);
  }

  #standardAction(text: string): Action | undefined {
    const [panels, area, form, { end }] = [this.panels, this.#area, this.#form, this.handlers];
    if (text.startsWith('=')) return () => jump(text.slice(1));
    if (text.startsWith('/')) return () => panels.command(text);
    const actions: Record<string, Action> = {
      HELP: () => panels.help(this.panel, this.#shown.title, quotedInHelp(this.#shown.notice)),
      END: () => (end && form.isModified ? this.#accept(end) : LEAVE),
      CANCEL: () => {
        form.forgetUnfinished();
        return LEAVE;
      },
      RETURN: () => jump(''),
      EXIT: () => jump('X'),
      UP: () => area.scroll(-1) || panels.tell('This is the top.'),
      DOWN: () => area.scroll(1) || panels.tell('This is the bottom.'),
      LEFT: () => area.shift(-1),
      RIGHT: () => area.shift(1),
      TOP: () => area.scrollTo('top'),
      BOTTOM: () => area.scrollTo('bottom'),
      FIND: () => area.find(argumentOf(text)),
      PROFILE: () => showStoredData(panels),
    };
    return actions[verbOf(text)];
  }
}

const verbOf = (command: string): string => command.replace(/\s.*/s, '').toUpperCase();

const argumentOf = (command: string): string => command.replace(/^\S*\s*/, '');

function jump(path: string): never {
  throw new Jump(path.trim().toUpperCase().split('.').filter(Boolean));
}
