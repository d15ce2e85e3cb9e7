import { wrapped } from '../../base/text/index.ts';
import type { Disk } from '../../db/store/index.ts';
import type { Inbound } from '../../dc/terminal/index.ts';
import type { DialogTerminal } from '../dialog/index.ts';
import type { Notice } from './drawing.ts';
import { type Panel, type PanelLine, panelLine, STYLE, TEXT_WIDTH, type Values } from './panel.ts';
import { PanelDisplay } from './panel-display.ts';
import { CLOSE, type PanelHandlers, styled, type TextLine } from './panel-handlers.ts';
import { readPanel, recovering } from './panel-reader.ts';
import { Profile } from './profile.ts';

/** What panels need of the system. */
export interface PanelHost {
  /** Searched in order. */
  readonly panelFolders: readonly string[];
  readonly dataFolder: string;
  readonly disk: Disk;
  /** Enters a slash command with the terminal's own authority, and gives the reply. */
  command(text: string): Promise<readonly string[]>;
}

/** Sends a screen, and waits for a key or else for `change`. */
type Exchange = (record: Buffer, change?: Promise<unknown>) => Promise<Inbound>;

const HELP_PANEL = 'common/help';

/** A sentence that the user must not miss, for a panel's text. */
export function noticeLines(sentence: string): TextLine[] {
  return styled(wrapped(sentence, TEXT_WIDTH), STYLE.notice);
}

/** A message as lines of a panel, with an empty line after it. */
function quotation(message: string): PanelLine[] {
  const lines = message ? [...wrapped(message, TEXT_WIDTH), ''] : [];
  return lines.map((text) => panelLine(text.replaceAll('&', '&&'), STYLE.notice));
}

/** The services of the panel manager, for one dialog at one terminal. */
export class Panels {
  /** The rest of a jump such as =2.1: commands that the next panels execute in place of waiting for a key. */
  readonly path: string[] = [];
  #notice: Notice | undefined;

  constructor(
    readonly terminal: DialogTerminal,
    private readonly host: PanelHost,
    readonly exchange: Exchange,
  ) {}

  get profile(): Profile {
    return new Profile(this.host.dataFolder, this.host.disk, this.terminal.lterm);
  }

  /** Shows screens/NAME.panel until a handler closes it (true) or the user leaves it (false). */
  show<Item = never>(name: string, handlers: PanelHandlers<Item> = {}): Promise<boolean> {
    return new PanelDisplay(this, this.#read(name), handlers).run();
  }

  /** Shows an entry panel, and gives its values once they pass its rules. Undefined if the user leaves. */
  async ask(name: string, handlers: PanelHandlers = {}): Promise<Values | undefined> {
    let answers: Values | undefined;
    const enter = (values: Values): symbol => {
      answers = values;
      return CLOSE;
    };
    await this.show(name, { ...handlers, enter });
    return answers;
  }

  async browse(title: string, lines: readonly TextLine[]): Promise<void> {
    await this.show('common/browse', { variables: () => ({ title }), text: () => lines });
  }

  /** Asks before a step that cannot be undone. A jump never answers for the user. */
  async confirm(title: string, paragraphs: readonly string[]): Promise<boolean> {
    this.path.length = 0;
    const lines = paragraphs.flatMap((paragraph) => wrapped(paragraph, TEXT_WIDTH));
    const values = await this.ask('common/confirm', { variables: () => ({ title }), text: () => lines });
    const isAgreed = values?.answer === 'YES';
    if (!isAgreed) this.tell('Nothing was done.');
    return isAgreed;
  }

  /** Turns a `UserError` into a message for the next panel, for work that runs outside any panel's handler. */
  attempt<T>(work: () => Promise<T>): Promise<T | undefined> {
    return recovering(work, ({ message }) => void this.showError(message));
  }

  /** In reading order. */
  fieldNamesOf(panel: string): string[] {
    return this.#read(panel).fields.map(({ name }) => name);
  }

  /** A message for the next panel drawn. */
  tell(text: string): void {
    this.#notice = { text, isError: false };
  }

  showError(text: string): void {
    this.#notice = { text, isError: true };
  }

  takeNotice(): Notice | undefined {
    const notice = this.#notice;
    this.#notice = undefined;
    if (notice || this.terminal.lterm.depth === 0) return notice;
    return { text: 'Output is waiting for this terminal. Type =X, then press PA2 to see it.', isError: false };
  }

  /** Shows a panel's help, below the full text of its last message. The help panel's own help lists the keys. */
  async help(panel: Panel, title: string, message = ''): Promise<void> {
    const frame = this.#read(HELP_PANEL);
    const isGeneral = panel.name === HELP_PANEL || panel.help.length === 0;
    const text = [...quotation(message), ...(isGeneral ? frame : panel).help];
    const topic = isGeneral ? 'Using the panels' : title;
    await new PanelDisplay(this, { ...frame, text }, { variables: () => ({ topic }) }).run();
  }

  async command(text: string): Promise<void> {
    const [verb = ''] = text.toUpperCase().split(' ');
    const lines = await this.host.command(text);
    if (lines.length > 1) await this.browse(`Reply to ${verb}`, lines);
    else this.tell(lines.join(''));
  }

  #read(name: string): Panel {
    return readPanel(this.host.panelFolders, name);
  }
}
