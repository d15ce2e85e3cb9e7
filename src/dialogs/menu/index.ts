// The welcome menu.
import type { Inbound } from '../../dc/terminal/index.ts';
import { cursorPlace, type Dialog, type DialogTerminal, type Place, Screen, typedAt } from '../dialog/index.ts';
import type { AreaRows, Panel, PanelHost, Panels } from '../panels/index.ts';
import { areaOf, drawFixedPart, drawLine, PanelDialog, placedFields, readPanel, showFailure } from '../panels/index.ts';

export interface MenuEntry {
  readonly label: string;
  readonly description: string;
  /** The input that the entry sends, as if typed on a cleared screen. */
  readonly enter: string;
}

export interface MenuContent {
  readonly imsId: string;
  readonly entries: readonly MenuEntry[];
  /** Shown on the message line while there is no other message. */
  readonly remark?: string | undefined;
}

/** The first screen of a terminal: the applications' entries, and a line for any transaction or command. */
class WelcomeMenu implements Dialog {
  readonly #panel: Panel;
  readonly #area: AreaRows;
  readonly #option: Place;
  /** The index of the first entry shown. */
  #top = 0;

  constructor(
    private readonly terminal: DialogTerminal,
    private readonly host: PanelHost,
    private readonly content: MenuContent,
  ) {
    this.#panel = readPanel(host.panelFolders, 'welcome');
    this.#area = areaOf(this.#panel);
    this.#option = placedFields(this.#panel)[0]?.place ?? [1, 1];
  }

  open(): void {
    this.#draw();
  }

  input(inbound: Inbound): void {
    const { aid } = inbound;
    if (aid === 'enter') this.#enter(inbound);
    else if (aid === 'clear' || aid === 'pa2') this.terminal.leave();
    else if (aid === 'pf7') this.#scrollTo(this.#top - this.#area.count);
    else if (aid === 'pf8') this.#scrollTo(this.#top + this.#area.count);
    else if (aid === 'pf1') this.#help();
    else this.#draw('That key does nothing here. Type a number and press Enter.');
  }

  #enter(inbound: Inbound): void {
    const { device, lterm } = this.terminal;
    const typed = typedAt(inbound, this.#option, device)?.trim() ?? '';
    const row = (cursorPlace(inbound)?.[0] ?? 0) - this.#area.first;
    const { entries } = this.content;
    const named =
      entries[Number(typed) - 1] ?? entries.find(({ label }) => label.toUpperCase() === typed.toUpperCase());
    const entry = typed ? named : this.#page[row];
    const lastReply = lterm.conversation?.lastReply;
    if (lterm.conversation && !typed.startsWith('/') && (typed || entry)) this.#draw(this.#pendingMessage());
    else if (entry) this.terminal.enter(entry.enter);
    else if (/^\d+$/.test(typed)) this.#draw(`There is no option ${typed}.`);
    else if (typed) this.terminal.enter(typed);
    else if (lastReply && !lterm.awaited && lterm.depth === 0) this.terminal.show(lastReply);
    else this.#draw(this.#pendingMessage() ?? 'Type the number of an option, then press Enter.');
  }

  get #page(): readonly MenuEntry[] {
    return this.content.entries.slice(this.#top, this.#top + this.#area.count);
  }

  #scrollTo(top: number): void {
    if (this.content.entries[top]) this.#top = top;
    this.#draw();
  }

  /** A message about the output, reply or conversation that is waiting for this terminal. */
  #pendingMessage(): string | undefined {
    const { conversation, awaited, depth: queued } = this.terminal.lterm;
    if (queued > 0) return 'Output is waiting for this terminal. Press PA2 to see it.';
    if (awaited) return 'Your last input has yet to be processed. Its reply will appear here.';
    if (!conversation) return undefined;
    return `You are in a conversation with ${conversation.transaction}. Enter resumes it; /EXIT ends it.`;
  }

  #draw(error?: string): void {
    const { device, lterm } = this.terminal;
    const { imsId, entries, remark } = this.content;
    const { model } = this.#panel;
    const screen = new Screen(device, { alarm: error !== undefined });
    drawFixedPart(screen, this.#panel, {
      terminal: `${imsId} ${lterm.name}`.padStart(18),
      message: error ?? this.#pendingMessage() ?? remark ?? '',
      paging: entries.length > this.#area.count ? '  PF7/8=Page' : '',
    });
    for (const [i, { label, description }] of this.#page.entries()) {
      const variables = { n: String(this.#top + i + 1).padStart(2), label, description };
      if (model) drawLine(screen, this.#area.first + i, { line: model, variables });
    }
    this.terminal.send(screen.cursor(this.#option).toRecord());
  }

  #help(): void {
    let isShown = false;
    // PF4 starts a script again, which here means going back to the menu.
    const script = async (panels: Panels): Promise<void> => {
      if (isShown) return;
      isShown = true;
      await panels.help(this.#panel, 'The 3270 terminal');
    };
    this.terminal.open(new PanelDialog(this.terminal, this.host, script, () => this.terminal.open(this)));
  }
}

/** If the menu's panel file has an error, the error is shown instead of the menu. */
export function welcomeMenu(terminal: DialogTerminal, host: PanelHost, content: MenuContent): Dialog {
  try {
    return new WelcomeMenu(terminal, host, content);
  } catch (thrown) {
    return { open: () => showFailure(terminal, thrown), input: () => terminal.leave() };
  }
}
