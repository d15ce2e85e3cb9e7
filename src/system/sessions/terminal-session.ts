import type { CodePage } from '../../base/codec/code-page.ts';
import type { KeyEvent } from '../../dc/events/events.ts';
import { isDefaultMid } from '../../dc/mfs/default-formats.ts';
import type { ScreenDescription } from '../../dc/mfs/describe-screen.ts';
import type { DeviceInput, MessageInput } from '../../dc/mfs/input-message.ts';
import type { AttachRequest, Device, HostEnd, TerminalEnd } from '../../dc/terminal/connection.ts';
import { DataStreamError } from '../../dc/terminal/data-stream.ts';
import { type Inbound, parseInbound } from '../../dc/terminal/inbound.ts';
import { OutboundRecord } from '../../dc/terminal/outbound-record.ts';
import { ALTERNATE_SIZES } from '../../dc/terminal/screen-size.ts';
import type { ControlRegion } from '../../dc/tm/control-region.ts';
import { AWAITING_RESTART, firstWordOf } from '../../dc/tm/input.ts';
import { type Message, systemMessage } from '../../dc/tm/message.ts';
import type { Lterm } from '../../dc/tm/resource.ts';
import type { Subscription } from '../../dc/tm/subscription.ts';
import type { TransactionManager } from '../../dc/tm/transaction-manager.ts';
import type { Dialog, DialogTerminal } from '../../dialogs/dialog/dialog.ts';
import { TerminalStream } from '../../dialogs/dialog/terminal-stream.ts';
import { signOnDialog } from '../../dialogs/sign-on/sign-on.ts';
import { readCommand, withoutPasswords } from '../../operations/operator/language/command-text.ts';
import { comesBeforeSignOn } from '../../operations/operator/language/vocabulary.ts';
import type { Operator } from '../../operations/operator/operator.ts';
import { commandIn, lessPassword, rawInput, typedInput } from './plain-input.ts';
import { TerminalScreen } from './terminal-screen.ts';

export interface SessionParts {
  readonly tm: TransactionManager;
  readonly control: ControlRegion;
  readonly operator: Operator;
  /** The first screen of a terminal. */
  homeDialog(terminal: DialogTerminal): Dialog;
  /** The dialog that a word opens, if any. */
  dialogNamed(name: string, terminal: DialogTerminal, text: string): Dialog | undefined;
  onStart(terminal: DialogTerminal): void;
  onEnd(terminal: DialogTerminal): void;
  /** What has become of an input whose reply the terminal awaits. */
  explainWait(input: Message): string;
}

/** The input side of a connected terminal: it routes each record to a dialog, a command or the queues. */
export class TerminalSession implements HostEnd {
  readonly #parts: SessionParts;
  readonly #subscription: Subscription;
  readonly #lterm: Lterm;
  readonly #device: Device;
  readonly #screen: TerminalScreen;
  readonly #forDialogs: DialogTerminal;
  /** A command has yet to be answered. Until then the terminal is not heard, even if its user resets the keyboard. */
  #isAnswering = false;

  /** Throws a `UserError` if the terminal cannot have the LTERM that it asks for. */
  constructor(parts: SessionParts, request: AttachRequest, terminal: TerminalEnd) {
    const { device, remoteAddress } = request;
    const subscription = parts.tm.subscribe(request, {
      remoteAddress,
      outputReady: () => screen.outputReady(),
      inputDelayed: (reason) => this.#explainsDelays && screen.explainDelay(reason),
      close: (reason) => {
        this.disconnect();
        terminal.disconnected(reason);
      },
    });
    const { lterm } = subscription;
    const stream = new TerminalStream((record) => terminal.receive(record));
    const screen = new TerminalScreen(parts.operator, subscription, device, (record) => stream.send(record));
    this.#subscription = subscription;
    this.#parts = parts;
    this.#lterm = lterm;
    this.#device = device;
    this.#screen = screen;
    this.#forDialogs = {
      device,
      lterm,
      stream,
      send: (record) => screen.send(record),
      hold: () => screen.hold(),
      enter: (text) => this.#enterText(text),
      submit: (lines) => this.#act(typedInput(lines, device.codePage)),
      open: (dialog) => screen.openDialog(dialog),
      goHome: () => this.#goHome(),
      show: (message) => screen.show(message),
      deliverOutput: (show) => screen.deliverOutput(show),
      leave: () => this.#leaveDialog(),
    };
    this.#goHome();
    parts.onStart(this.#forDialogs);
  }

  get lterm(): string {
    return this.#lterm.name;
  }

  get outputCount(): number {
    return this.#forDialogs.stream.sent;
  }

  receive(sent: Buffer): void {
    try {
      this.#parts.operator.security.review(this.#lterm);
      const { dialog, mfs, isConnected } = this.#screen;
      const record = isConnected && !this.#isAnswering && this.#forDialogs.stream.receive(sent);
      if (!record) return;
      this.#reportKey(record);
      if (this.#parts.control.state === 'awaiting restart' && !this.#isMaster) this.#tellOfRestart();
      else if (dialog) this.#passToDialog(dialog, record);
      else this.#act(mfs.read(record));
    } catch (error) {
      this.#parts.control.fail(error);
    }
  }

  explainWait(): string | undefined {
    const [input] = this.#lterm.awaited?.carriers ?? [];
    return input && this.#explainsDelays ? this.#parts.explainWait(input) : undefined;
  }

  /** The MFS format on the screen, if there is one. */
  describeScreen(): ScreenDescription | undefined {
    return this.#screen.mfs.describe();
  }

  /** Shows news from imslab itself: several lines as a message, and one only if the screen has a place for it. */
  announce(lines: readonly string[]): void {
    this.#screen.announce(lines);
  }

  /** A reply that is still to come waits on the LTERM's queue for the next session. */
  disconnect(): void {
    if (!this.#screen.isConnected) return;
    this.#screen.disconnect();
    this.#parts.operator.security.signOff(this.#lterm);
    this.#subscription.close();
    this.#parts.onEnd(this.#forDialogs);
  }

  get #isMaster(): boolean {
    return this.#lterm === this.#parts.tm.resources.master;
  }

  /** In a drill the user is to find out why an input waits, as on a real IMS. */
  get #explainsDelays(): boolean {
    return !this.#forDialogs.stream.filter?.hidesDelayReasons;
  }

  #reportKey(record: Buffer): void {
    const { events } = this.#parts.tm;
    const event = events.isWanted('key') && keyEventOf(this.lterm, record, this.#device, this.#screen);
    if (event) events.emit(event);
  }

  #goHome(): void {
    this.#screen.openDialog(this.#parts.homeDialog(this.#forDialogs));
  }

  #passToDialog(dialog: Dialog, record: Buffer): void {
    try {
      const handled = dialog.input(parseInbound(record, ALTERNATE_SIZES[this.#device.model]));
      if (handled) this.#parts.control.inBackground(handled);
    } catch (error) {
      if (!(error instanceof DataStreamError)) throw error;
      void dialog.open();
    }
  }

  #act(input: DeviceInput): void {
    const screen = this.#screen;
    const { mfs } = screen;
    if (input.kind !== 'message' && input.kind !== 'bypass') {
      this.#parts.tm.events.emit({ kind: 'no-message', lterm: this.lterm, outcome: input.kind });
    }
    if (input.kind === 'message') this.#route(input);
    else if (input.kind === 'bypass') this.#queue(rawInput(input.segments, this.#device.codePage));
    else if (input.kind === 'reply') screen.send(input.record);
    else if (input.kind === 'clear') this.#cleared(input.record);
    else if (input.kind === 'empty' || !input.reportEmpty) screen.showNextOr(() => mfs.unlock());
    else screen.showNextOr(() => mfs.show(systemMessage(['No more messages are waiting.'])));
  }

  /** The master terminal has no blank screen: Clear brings back its own. */
  #cleared(blankScreen: Buffer): void {
    if (this.#isMaster) this.#goHome();
    else this.#screen.showNextOr(() => blankScreen);
  }

  #route(input: MessageInput): void {
    const command = commandIn(input);
    const isAllowed = command && comesBeforeSignOn(readCommand(command).verb);
    if (!isAllowed && this.#parts.operator.security.mustSignOn(this.#lterm)) this.#goHome();
    else if (command) this.#parts.control.inBackground(this.#command(command));
    else if (this.#parts.control.state === 'awaiting restart') this.#tellOfRestart();
    else this.#routeByName(input);
  }

  #tellOfRestart(): void {
    this.#screen.closeDialog();
    this.#screen.show(systemMessage([AWAITING_RESTART]));
  }

  #routeByName(input: MessageInput): void {
    const { conversation, preset } = this.#lterm;
    const name = firstWordOf(input.text);
    const isDestination = this.#parts.tm.resources.destination(name) !== undefined;
    const isData = isDestination || (input.formatted && conversation);
    const dialog = isData ? undefined : this.#parts.dialogNamed(name, this.#forDialogs, input.text);
    if (dialog) this.#parts.tm.events.emit({ kind: 'dialog', lterm: this.lterm, name });
    if (dialog) this.#screen.openDialog(dialog);
    else this.#queue(conversation || preset ? input : lessPassword(input, isDestination));
  }

  /** A display never goes to a SYSMSG field, which would run its lines together. */
  async #command(segments: readonly string[]): Promise<void> {
    this.#screen.hold();
    this.#isAnswering = true;
    const { operator } = this.#parts;
    const { kind, lines, screen, signOn } = await operator.enter(segments, { lterm: this.#lterm });
    this.#isAnswering = false;
    if (signOn) this.#screen.openDialog(signOnDialog(this.#forDialogs, operator, signOn));
    else this.#screen.show(screen ?? { ...systemMessage(lines), system: kind !== 'display' });
  }

  /**
   * In response mode the keyboard stays locked for the reply. Otherwise it is freed once the input is on disk, and so
   * is the master's, which must stay able to mend what holds the reply up.
   */
  #queue(input: MessageInput): void {
    const { tm } = this.#parts;
    const screen = this.#screen;
    const { segments, codePage, mid } = input;
    if (tm.events.isWanted('input')) {
      tm.events.emit({ kind: 'input', lterm: this.lterm, mid, segments, codePage: codePage.name });
    }
    screen.hold();
    const refusal = tm.submit(input, this.#lterm, () => {
      if (!this.#lterm.awaited && !screen.dialog) screen.showNextOr(() => screen.mfs.unlock());
      else if (this.#isMaster && !screen.dialog) screen.send(screen.mfs.unlock());
    });
    if (refusal) screen.tell(...refusal.lines, ...(refusal.delay && this.#explainsDelays ? [`${refusal.delay}.`] : []));
  }

  /** The dialog's picture is wiped first, as the reply may be no more than an unlocked keyboard. */
  #enterText(text: string): void {
    const { codePage } = this.#device;
    this.#screen.closeDialog();
    this.#screen.send(new OutboundRecord(this.#device, 'eraseWrite').toBuffer());
    this.#act(typedInput([text], codePage));
  }

  #leaveDialog(): void {
    this.#screen.closeDialog();
    this.#screen.mfs.forget();
    this.#cleared(new OutboundRecord(this.#device, 'eraseWrite', { unlock: true }).toBuffer());
  }
}

/** The event for a record from a terminal. Undefined if it is malformed, or no key sent it. */
function keyEventOf(
  lterm: string,
  record: Buffer,
  { codePage, model }: Device,
  screen: TerminalScreen,
): KeyEvent | undefined {
  try {
    const inbound = parseInbound(Buffer.from(record), ALTERNATE_SIZES[model]);
    if (inbound.aid === 'structuredField' || inbound.aid === 'none') return undefined;
    const format = screen.mfs.describe();
    const isFreeText = format?.mid === undefined || isDefaultMid(format.mid);
    const kept = isFreeText ? lessPasswords(inbound, codePage) : inbound;
    return {
      kind: 'key',
      lterm,
      ...kept,
      codePage: codePage.name,
      model,
      format,
      isForDialog: screen.dialog !== undefined,
    };
  } catch (error) {
    if (error instanceof DataStreamError) return undefined;
    throw error;
  }
}

function lessPasswords(inbound: Inbound, codePage: CodePage): Inbound {
  const parts = [inbound.unformatted, ...inbound.fields.map(({ data }) => data)];
  const typed = parts.filter((data) => codePage.decode(data).trim() !== '');
  const kept = withoutPasswords(typed.map((data) => codePage.decode(data)));
  const edited = (data: Buffer): Buffer =>
    typed.includes(data) ? codePage.encode(kept[typed.indexOf(data)] ?? '') : data;
  const fields = inbound.fields.map(({ address, data }) => ({ address, data: edited(data) }));
  return { ...inbound, fields, unformatted: edited(inbound.unformatted) };
}
