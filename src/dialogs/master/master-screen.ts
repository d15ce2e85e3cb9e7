import type { MessageContent } from '../../base/codec/message-segment.ts';
import { isTextMod, linesOf } from '../../dc/mfs/default-formats.ts';
import type { Aid } from '../../dc/terminal/data-stream.ts';
import type { Inbound } from '../../dc/terminal/inbound.ts';
import { systemMessage } from '../../dc/tm/message.ts';
import { isCancelled, readCommand, withoutPasswords } from '../../operations/operator/language/command-text.ts';
import type { Operator } from '../../operations/operator/operator.ts';
import { isAtLeast } from '../../operations/roles/roles.ts';
import type { Dialog, DialogTerminal } from '../dialog/dialog.ts';
import { typedAt } from '../dialog/screen.ts';
import { signOnDialog } from '../sign-on/sign-on.ts';
import {
  FIRST_INPUT,
  LINE_LENGTH,
  type MasterView,
  outputAreas,
  PASSWORD,
  SECOND_INPUT,
  wholeScreen,
} from './layout.ts';
import type { MasterState, MasterStates } from './master-state.ts';

/** A PF key puts its command before what has been typed. */
const COMMAND_KEYS: Readonly<Partial<Record<Aid, string>>> = {
  pf1: '/DISPLAY',
  pf2: '/DISPLAY ACTIVE',
  pf3: '/DISPLAY STATUS',
  pf4: '/START',
  pf5: '/STOP',
  pf7: '/BROADCAST LTERM ALL.',
  pf9: '/DISPLAY JOBLOG',
  pf10: '/HELP',
};

/** The master screen, or a dialog that only tells the terminal that it may not have it. */
export function masterScreenFor(terminal: DialogTerminal, operator: Operator, states: MasterStates): Dialog {
  if (isAtLeast(operator.security.commandRoleOf(terminal.lterm), 'operator'))
    return new MasterScreen(terminal, operator, states.of(terminal.lterm));
  const refuse = (): void =>
    terminal.show(
      systemMessage(['The master screen is for the master terminal, and for users signed on as operators.']),
    );
  return { open: refuse, input: refuse };
}

/** The formatted master terminal: a message area, a display area and two lines of input. */
class MasterScreen implements Dialog {
  readonly #terminal: DialogTerminal;
  readonly #operator: Operator;
  readonly #state: MasterState;
  #stopListening: (() => void) | undefined;
  #isRefreshDue = false;
  #isAnswering = false;

  constructor(terminal: DialogTerminal, operator: Operator, state: MasterState) {
    this.#terminal = terminal;
    this.#operator = operator;
    this.#state = state;
  }

  open(): void {
    this.#stopListening ??= this.#state.changes.listen(() => this.#refreshSoon());
    this.#takeText();
    this.#draw();
  }

  close(): void {
    this.#stopListening?.();
    this.#stopListening = undefined;
  }

  async input(inbound: Inbound): Promise<void> {
    if (this.#isAnswering) return;
    const { aid } = inbound;
    const typed = this.#typed(inbound);
    const [first = '', ...more] = typed;
    const command = COMMAND_KEYS[aid];
    if (aid === 'enter') await this.#enter(typed, inbound);
    else if (command) await this.#enter([`${command} ${first}`.trimEnd(), ...more], inbound);
    else if (aid === 'pf12') this.#draw(this.#state.recall());
    else if (aid === 'clear') this.#draw();
    else this.#page(aid);
  }

  outputWaiting(): void {
    this.#takeText();
    this.#refreshSoon();
  }

  showInPlace(message: MessageContent): boolean {
    if (!isText(message)) return false;
    this.#state.post('reply', linesOf(message));
    return true;
  }

  /** Text that fills the first line runs on into the second. Otherwise each line is a segment. */
  #typed(inbound: Inbound): string[] {
    const [first = '', second = ''] = [FIRST_INPUT, SECOND_INPUT].map((at) =>
      typedAt(inbound, at, this.#terminal.device),
    );
    const lines = first.length === LINE_LENGTH ? [first + second] : [first, second];
    return lines.map((line) => line.trim()).filter(Boolean);
  }

  async #enter(segments: readonly string[], inbound: Inbound): Promise<void> {
    const [first] = segments;
    if (first === undefined) return this.#draw();
    this.#state.recordInput(withoutPasswords(segments));
    if (first.startsWith('/') || isCancelled(segments)) {
      const password = readCommand(segments).verb === 'SIGN' && typedAt(inbound, PASSWORD, this.#terminal.device);
      return this.#command(password ? [...segments, password] : segments);
    }
    this.#terminal.submit(segments);
    await this.#operator.control.store.flush();
    this.#draw();
  }

  async #command(segments: readonly string[]): Promise<void> {
    this.#isAnswering = true;
    const reply = await this.#operator.enter(segments, this.#terminal);
    this.#isAnswering = false;
    if (reply.kind === 'display') this.#state.display(reply.lines);
    else if (!reply.screen && !reply.signOn) this.#state.post(reply.accepted ? 'reply' : 'refusal', reply.lines);
    if (!this.#stopListening) return;
    if (reply.signOn) this.#terminal.open(signOnDialog(this.#terminal, this.#operator, reply.signOn));
    else if (reply.screen) this.#terminal.show(reply.screen);
    this.#draw();
  }

  #page(aid: Aid): void {
    const state = this.#state;
    if (aid === 'pf6' || aid === 'pf8') state.turnPage(aid === 'pf8' ? 1 : -1);
    else if (aid === 'pa1' && state.hasMoreDisplay) state.turnPage(1);
    else if (aid === 'pa1' && state.messages.hasOverflowed) state.display(state.messages.markRead());
    else if (aid === 'pa1' || aid === 'pa2') this.#showFormattedOutput();
    this.#send(outputAreas(this.#terminal.device, this.#view, true));
  }

  #showFormattedOutput(): void {
    this.#terminal.deliverOutput((message) => this.#terminal.show(message));
    if (this.#stopListening) this.#takeText();
  }

  /** Queued text goes to the message area. A formatted message would take the screen, so it waits for PA1. */
  #takeText(): void {
    for (let next = this.#nextOutput; next && isText(next); next = this.#nextOutput) {
      if (!this.#terminal.deliverOutput((message) => this.showInPlace(message))) return;
    }
  }

  get #nextOutput(): MessageContent | undefined {
    const { urgent, queue } = this.#terminal.lterm;
    return urgent.first ?? queue.first;
  }

  get #view(): MasterView {
    const { clock, resources } = this.#operator.control;
    return { state: this.#state, now: clock.now(), imsId: resources.libraries.imsId, warning: this.#warning };
  }

  get #warning(): string | undefined {
    if (this.#state.hasMoreDisplay) return 'DISPLAY LINES WAITING    PA1 shows them';
    if (this.#state.messages.hasOverflowed) return 'MASTER LINES WAITING     PA1 shows them';
    return this.#nextOutput && 'USER MESSAGE WAITING     PA1 shows it';
  }

  #draw(input: readonly string[] = []): void {
    this.#send(wholeScreen(this.#terminal.device, this.#view, input));
  }

  /** One write serves a burst of messages. */
  #refreshSoon(): void {
    if (this.#isRefreshDue) return;
    this.#isRefreshDue = true;
    queueMicrotask(() => {
      this.#isRefreshDue = false;
      this.#send(outputAreas(this.#terminal.device, this.#view, false));
    });
  }

  #send(record: Buffer): void {
    if (this.#stopListening) this.#terminal.send(record);
  }
}

function isText({ mod, segments }: MessageContent): boolean {
  return isTextMod(mod?.trimEnd() || undefined) && segments.length > 0;
}
