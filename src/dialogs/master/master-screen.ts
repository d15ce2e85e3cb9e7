import type { MessageContent } from '../../base/codec/index.ts';
import { timeDigits, timeOfDay } from '../../base/events/index.ts';
import { isTextMod, linesOf } from '../../dc/mfs/index.ts';
import { type Aid, DEFAULT_SIZE, type FieldAttributes, type Inbound, OutboundRecord } from '../../dc/terminal/index.ts';
import { systemMessage } from '../../dc/tm/index.ts';
import { isCancelled, type Operator, readCommand, withoutPasswords } from '../../operations/operator/index.ts';
import { isAtLeast } from '../../operations/roles/index.ts';
import { addressAt, type Dialog, type DialogTerminal, type Place, SKIPPED, typedAt } from '../dialog/index.ts';
import { STYLE } from '../panels/index.ts';
import { signOnDialog } from '../sign-on/index.ts';
import { DISPLAY_ROWS, type MasterState, type MasterStates } from './master-state.ts';

// The master screen: its layout and its keys.

const FIRST_INPUT: Place = [23, 2];
const SECOND_INPUT: Place = [24, 2];
const PASSWORD: Place = [22, 72];
const LINE_LENGTH = 79;
const ROW = { heading: 1, messages: 2, separator: 11, display: 12, warning: 22 };
const PASSWORD_LABEL: Place = [22, 62];

const NEW_MESSAGE = { echo: STYLE.value, reply: STYLE.bright, refusal: STYLE.fault, system: STYLE.notice };

const KEYS = 'PF2=Active PF3=Status PF9=Job log PF10=Help PF12=Recall';
const WELCOME = [
  'This is the master terminal. Type a command below and press Enter.',
  '',
  '  /DIS ACTIVE     the regions         /DBR DB name     take a database offline',
  '  /DIS TRAN ALL   the transactions    /START DB name   and bring it back',
  '  /DIS DB ALL     the databases       /HELP            all the commands',
  '',
  'Messages appear above the line, and displays here. PA1 or PF8 turns the page',
  'and PF6 turns it back. PF1 puts /DISPLAY before what you have typed.',
];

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
  const reason = 'The master screen is for the master terminal, and for users signed on as operators.';
  const refuse = (): void => terminal.show(systemMessage([reason]));
  return { open: refuse, input: refuse };
}

/** The formatted master terminal: a message area, a display area and two lines of input. */
class MasterScreen implements Dialog {
  #stopListening: (() => void) | undefined;
  #isRefreshDue = false;
  #isAnswering = false;

  constructor(
    private readonly terminal: DialogTerminal,
    private readonly operator: Operator,
    private readonly state: MasterState,
  ) {}

  open(): void {
    this.#stopListening ??= this.state.changes.listen(() => this.#refreshSoon());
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
    else if (aid === 'pf12') this.#draw(this.state.recall());
    else if (aid === 'clear') this.#draw();
    else this.#page(aid);
  }

  outputWaiting(): void {
    this.#takeText();
    this.#refreshSoon();
  }

  showInPlace(message: MessageContent): boolean {
    if (!isText(message)) return false;
    this.state.post('reply', linesOf(message));
    return true;
  }

  /** Text that fills the first line runs on into the second. Otherwise each line is a segment. */
  #typed(inbound: Inbound): string[] {
    const { device } = this.terminal;
    const [first = '', second = ''] = [FIRST_INPUT, SECOND_INPUT].map((at) => typedAt(inbound, at, device));
    const lines = first.length === LINE_LENGTH ? [first + second] : [first, second];
    return lines.map((line) => line.trim()).filter(Boolean);
  }

  async #enter(segments: readonly string[], inbound: Inbound): Promise<void> {
    const [first] = segments;
    if (first === undefined) return this.#draw();
    this.state.recordInput(withoutPasswords(segments));
    if (first.startsWith('/') || isCancelled(segments)) {
      const password = readCommand(segments).verb === 'SIGN' && typedAt(inbound, PASSWORD, this.terminal.device);
      return this.#command(password ? [...segments, password] : segments);
    }
    this.terminal.submit(segments);
    await this.operator.control.store.flush();
    this.#draw();
  }

  async #command(segments: readonly string[]): Promise<void> {
    this.#isAnswering = true;
    const reply = await this.operator.enter(segments, this.terminal);
    this.#isAnswering = false;
    if (reply.kind === 'display') this.state.display(reply.lines);
    else if (!reply.screen && !reply.signOn) this.state.post(reply.accepted ? 'reply' : 'refusal', reply.lines);
    if (!this.#stopListening) return;
    if (reply.signOn) this.terminal.open(signOnDialog(this.terminal, this.operator, reply.signOn));
    else if (reply.screen) this.terminal.show(reply.screen);
    this.#draw();
  }

  #page(aid: Aid): void {
    const state = this.state;
    if (aid === 'pf6' || aid === 'pf8') state.turnPage(aid === 'pf8' ? 1 : -1);
    else if (aid === 'pa1' && state.hasMoreDisplay) state.turnPage(1);
    else if (aid === 'pa1' && state.messages.hasOverflowed) state.display(state.messages.markRead());
    else if (aid === 'pa1' || aid === 'pa2') {
      this.terminal.deliverOutput((message) => this.terminal.show(message));
      if (this.#stopListening) this.#takeText();
    }
    this.#refresh({ unlock: true });
  }

  /** Queued text goes to the message area. A formatted message would take the screen, so it waits for PA1. */
  #takeText(): void {
    for (let next = this.#nextOutput; next && isText(next); next = this.#nextOutput) {
      if (!this.terminal.deliverOutput((message) => this.showInPlace(message))) return;
    }
  }

  get #nextOutput(): MessageContent | undefined {
    const { urgent, queue } = this.terminal.lterm;
    return urgent.first ?? queue.first;
  }

  /** Says what is waiting for PA1. */
  get #warning(): string | undefined {
    if (this.state.hasMoreDisplay) return 'DISPLAY LINES WAITING    PA1 shows them';
    if (this.state.messages.hasOverflowed) return 'MASTER LINES WAITING     PA1 shows them';
    return this.#nextOutput && 'USER MESSAGE WAITING     PA1 shows it';
  }

  /** Draws the whole screen, with the two lines typed in and the keyboard unlocked. */
  #draw([first = '', second = first.slice(LINE_LENGTH)]: readonly string[] = []): void {
    const record = new OutboundRecord(this.terminal.device, 'eraseWrite', { unlock: true, resetModified: true });
    const field = (place: Place, attributes: FieldAttributes) => record.at(addressAt(place) - 1).field(attributes);
    this.#paintOutput(record);
    field(PASSWORD_LABEL, { ...SKIPPED, ...STYLE.quiet }).text('PASSWORD:');
    field(PASSWORD, { intensity: 'dark' });
    field([PASSWORD[0], DEFAULT_SIZE.columns + 1], SKIPPED);
    field(FIRST_INPUT, { ...STYLE.input, modified: first !== '' }).text(first.slice(0, LINE_LENGTH));
    // Not underlined: in a small window the full screen puts its hint in the blank end of this row.
    field(SECOND_INPUT, { ...STYLE.value, modified: second !== '' }).text(second.slice(0, LINE_LENGTH));
    this.#send(record.at(addressAt(FIRST_INPUT) + Math.min(first.length, LINE_LENGTH - 1)).cursor());
  }

  /** Rewrites the output areas alone. The input and the cursor stay as they are. */
  #refresh(control: { unlock: boolean }): void {
    this.#send(this.#paintOutput(new OutboundRecord(this.terminal.device, 'write', control)));
  }

  /** One write serves a burst of messages. */
  #refreshSoon(): void {
    if (this.#isRefreshDue) return;
    this.#isRefreshDue = true;
    queueMicrotask(() => {
      this.#isRefreshDue = false;
      this.#refresh({ unlock: false });
    });
  }

  #paintOutput(record: OutboundRecord): OutboundRecord {
    const paint = (place: Place, text: string, style: FieldAttributes, length = LINE_LENGTH): void => {
      record.at(addressAt(place) - 1);
      record.field({ ...SKIPPED, ...style }).text(text, length);
    };
    const { clock, resources } = this.operator.control;
    const { messages, displayRows, page, pageCount } = this.state;
    const [now, warning] = [clock.now(), this.#warning];
    const { yy, month, day } = timeDigits(now);
    paint([ROW.heading, 2], `${yy}/${month}/${day} ${timeOfDay(now)}`, STYLE.quiet, 29);
    paint([ROW.heading, 32], 'IMS MASTER TERMINAL', STYLE.bright, 39);
    paint([ROW.heading, 72], resources.libraries.imsId.padStart(8), STYLE.quiet, 8);
    for (const [i, row] of messages.shown.entries()) {
      const oldStyle = row?.kind === 'echo' ? STYLE.quiet : STYLE.plain;
      paint([ROW.messages + i, 2], row?.text ?? '', row?.isNew ? NEW_MESSAGE[row.kind] : oldStyle);
    }
    const paging = pageCount > 1 ? ` Page ${page} of ${pageCount}  PF6=Back PF8=More --` : '';
    paint([ROW.separator, 2], paging.padStart(LINE_LENGTH, '-'), STYLE.quiet);
    const rows = displayRows.length > 0 ? displayRows : WELCOME;
    for (let i = 0; i < DISPLAY_ROWS; i++) {
      paint([ROW.display + i, 2], rows[i] ?? '', i === 0 && page === 1 ? STYLE.bright : STYLE.plain);
    }
    paint([ROW.warning, 2], warning ?? KEYS, warning ? STYLE.notice : STYLE.value, PASSWORD_LABEL[1] - 3);
    return record;
  }

  #send(record: OutboundRecord): void {
    if (this.#stopListening) this.terminal.send(record.toBuffer());
  }
}

function isText({ mod, segments }: MessageContent): boolean {
  return isTextMod(mod?.trimEnd() || undefined) && segments.length > 0;
}
