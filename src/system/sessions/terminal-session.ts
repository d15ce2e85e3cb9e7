import { type CodePage, LLZZ_LENGTH, withLlzz } from '../../base/codec/index.ts';
import { type DeviceInput, isDefaultMid, type MessageInput } from '../../dc/mfs/index.ts';
import type { AttachRequest, HostEnd, Inbound, TerminalEnd } from '../../dc/terminal/index.ts';
import { ALTERNATE_SIZES, DataStreamError, OutboundRecord, parseInbound } from '../../dc/terminal/index.ts';
import { AWAITING_RESTART, firstWordOf, type Subscription, systemMessage } from '../../dc/tm/index.ts';
import { type Dialog, type DialogTerminal, TerminalStream } from '../../dialogs/dialog/index.ts';
import { signOnDialog } from '../../dialogs/sign-on/index.ts';
import {
  comesBeforeSignOn,
  isCancelled,
  type Operator,
  readCommand,
  withoutCodePassword,
  withoutPasswords,
} from '../../operations/operator/index.ts';
import { explainWait, type OnlineSystem } from '../../programs/regions/index.ts';
import { TerminalScreen } from './terminal-screen.ts';

/** The system that a terminal is connected to. */
export interface SessionHost extends OnlineSystem {
  readonly operator: Operator;
  /** The first screen of a terminal. */
  homeDialog(terminal: DialogTerminal): Dialog;
  /** The dialog that a word opens, if any. */
  dialogNamed(name: string, terminal: DialogTerminal, text: string): Dialog | undefined;
  sessionEnded(terminal: DialogTerminal): void;
}

/** The input side of a connected terminal: it routes each record to a dialog, a command or the queues. */
export class TerminalSession implements HostEnd {
  /** The terminal as dialogs see it. */
  readonly terminal: DialogTerminal;
  readonly screen: TerminalScreen;
  readonly #subscription: Subscription;
  /** A command has yet to be answered. Until then the terminal is not heard, even if its user resets the keyboard. */
  #isAnswering = false;

  /** Throws a `UserError` if the terminal cannot have the LTERM that it asks for. */
  constructor(
    private readonly host: SessionHost,
    request: AttachRequest,
    connection: TerminalEnd,
  ) {
    const { device, remoteAddress } = request;
    const subscription = host.tm.subscribe(request, {
      remoteAddress,
      outputReady: () => screen.outputReady(),
      inputDelayed: (reason) => this.#explainsDelays && screen.explainDelay(reason),
      close: (reason) => {
        this.disconnect();
        connection.disconnected(reason);
      },
    });
    const { lterm } = subscription;
    const stream = new TerminalStream((record) => connection.receive(record));
    const screen = new TerminalScreen(host.operator, subscription, device, (record) => stream.send(record));
    this.#subscription = subscription;
    this.screen = screen;
    this.terminal = {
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
  }

  get lterm(): string {
    return this.terminal.lterm.name;
  }

  get outputCount(): number {
    return this.terminal.stream.sent;
  }

  receive(sent: Buffer): void {
    try {
      this.host.operator.security.review(this.terminal.lterm);
      const { dialog, mfs, isConnected } = this.screen;
      const record = isConnected && !this.#isAnswering && this.terminal.stream.receive(sent);
      if (!record) return;
      if (this.host.tm.events.isWanted('key')) this.#reportKey(record);
      if (this.host.control.state === 'awaiting restart' && !this.#isMaster) this.#tellOfRestart();
      else if (dialog) this.#passToDialog(dialog, record);
      else this.#act(mfs.read(record));
    } catch (error) {
      this.host.control.fail(error);
    }
  }

  explainWait(): string | undefined {
    const [input] = this.terminal.lterm.awaited?.carriers ?? [];
    return input && this.#explainsDelays ? explainWait(this.host.scheduler, input) : undefined;
  }

  /** A reply that is still to come waits on the LTERM's queue for the next session. */
  disconnect(): void {
    if (!this.screen.isConnected) return;
    this.screen.disconnect();
    this.host.operator.security.signOff(this.terminal.lterm);
    this.#subscription.close();
    this.host.sessionEnded(this.terminal);
  }

  get #isMaster(): boolean {
    return this.terminal.lterm === this.host.tm.resources.master;
  }

  /** In a drill the user is to find out why an input waits, as on a real IMS. */
  get #explainsDelays(): boolean {
    return !this.terminal.stream.filter?.hidesDelayReasons;
  }

  /** A record that is malformed, or that no key sent, is no event. */
  #reportKey(record: Buffer): void {
    const inbound = this.#parsed(Buffer.from(record));
    if (!inbound || inbound.aid === 'structuredField' || inbound.aid === 'none') return;
    const { codePage, model } = this.terminal.device;
    const format = this.screen.mfs.describe();
    const isFreeText = format?.mid === undefined || isDefaultMid(format.mid);
    const kept = isFreeText ? lessPasswords(inbound, codePage) : inbound;
    const screen = { codePage: codePage.name, model, format, isForDialog: this.screen.dialog !== undefined };
    this.host.tm.events.emit({ kind: 'key', lterm: this.lterm, ...kept, ...screen });
  }

  /** Undefined if the record is malformed. */
  #parsed(record: Buffer): Inbound | undefined {
    try {
      return parseInbound(record, ALTERNATE_SIZES[this.terminal.device.model]);
    } catch (error) {
      if (error instanceof DataStreamError) return undefined;
      throw error;
    }
  }

  #goHome(): void {
    this.screen.openDialog(this.host.homeDialog(this.terminal));
  }

  /** A malformed record only has the dialog drawn again. */
  #passToDialog(dialog: Dialog, record: Buffer): void {
    const inbound = this.#parsed(record);
    const handled = inbound ? dialog.input(inbound) : dialog.open();
    if (handled) this.host.control.inBackground(handled);
  }

  #act(input: DeviceInput): void {
    const { screen } = this;
    const { mfs } = screen;
    if (input.kind !== 'message' && input.kind !== 'bypass') {
      this.host.tm.events.emit({ kind: 'no-message', lterm: this.lterm, outcome: input.kind });
    }
    if (input.kind === 'message') this.#route(input);
    else if (input.kind === 'bypass') this.#queue(rawInput(input.segments, this.terminal.device.codePage));
    else if (input.kind === 'reply') screen.send(input.record);
    else if (input.kind === 'clear') this.#cleared(input.record);
    else if (input.kind === 'empty' || !input.reportEmpty) screen.showNextOr(() => mfs.unlock());
    else screen.showNextOr(() => mfs.show(systemMessage(['No more messages are waiting.'])));
  }

  /** The master terminal has no blank screen: Clear brings back its own. */
  #cleared(blankScreen: Buffer): void {
    if (this.#isMaster) this.#goHome();
    else this.screen.showNextOr(() => blankScreen);
  }

  #route(input: MessageInput): void {
    const command = commandIn(input);
    const isAllowed = command && comesBeforeSignOn(readCommand(command).verb);
    if (!isAllowed && this.host.operator.security.mustSignOn(this.terminal.lterm)) this.#goHome();
    else if (command) this.host.control.inBackground(this.#command(command));
    else if (this.host.control.state === 'awaiting restart') this.#tellOfRestart();
    else this.#routeByName(input);
  }

  #tellOfRestart(): void {
    this.screen.closeDialog();
    this.screen.tell(AWAITING_RESTART);
  }

  #routeByName(input: MessageInput): void {
    const { conversation, preset } = this.terminal.lterm;
    const name = firstWordOf(input.text);
    const isDestination = this.host.tm.resources.destination(name) !== undefined;
    const isData = isDestination || (input.formatted && conversation);
    const dialog = isData ? undefined : this.host.dialogNamed(name, this.terminal, input.text);
    if (dialog) this.host.tm.events.emit({ kind: 'dialog', lterm: this.lterm, name });
    if (dialog) this.screen.openDialog(dialog);
    else this.#queue(conversation || preset ? input : lessPassword(input, isDestination));
  }

  /** A display never goes to a SYSMSG field, which would run its lines together. */
  async #command(segments: readonly string[]): Promise<void> {
    this.screen.hold();
    this.#isAnswering = true;
    const { operator } = this.host;
    const { kind, lines, screen, signOn } = await operator.enter(segments, { lterm: this.terminal.lterm });
    this.#isAnswering = false;
    if (signOn) this.screen.openDialog(signOnDialog(this.terminal, operator, signOn));
    else this.screen.show(screen ?? { ...systemMessage(lines), system: kind !== 'display' });
  }

  /**
   * In response mode the keyboard stays locked for the reply. Otherwise it is freed once the input is on disk, and so
   * is the master's, which must stay able to fix what holds the reply up.
   */
  #queue(input: MessageInput): void {
    const { tm } = this.host;
    const { screen } = this;
    const { segments, codePage, mid } = input;
    if (tm.events.isWanted('input')) {
      tm.events.emit({ kind: 'input', lterm: this.lterm, mid, segments, codePage: codePage.name });
    }
    screen.hold();
    const refusal = tm.submit(input, this.terminal.lterm, () => {
      if (!this.terminal.lterm.awaited && !screen.dialog) screen.showNextOr(() => screen.mfs.unlock());
      else if (this.#isMaster && !screen.dialog) screen.send(screen.mfs.unlock());
    });
    if (refusal) screen.tell(...refusal.lines, ...(refusal.delay && this.#explainsDelays ? [`${refusal.delay}.`] : []));
  }

  /** The dialog's picture is wiped first, as the reply may be no more than an unlocked keyboard. */
  #enterText(text: string): void {
    const { device } = this.terminal;
    this.screen.closeDialog();
    this.screen.send(new OutboundRecord(device, 'eraseWrite').toBuffer());
    this.#act(typedInput([text], device.codePage));
  }

  #leaveDialog(): void {
    this.screen.closeDialog();
    this.screen.mfs.forget();
    this.#cleared(new OutboundRecord(this.terminal.device, 'eraseWrite', { unlock: true }).toBuffer());
  }
}

// Input as text, whether typed on a cleared screen or entered for the user.

function linesOf({ text, segments, codePage }: MessageInput): string[] {
  return [text, ...segments.slice(1).map((segment) => codePage.decode(segment, LLZZ_LENGTH))];
}

/** The segments of an input that is a command, or that ends in /CANCEL. */
function commandIn(input: MessageInput): string[] | undefined {
  const isCommand = firstWordOf(input.text).startsWith('/');
  if (!isCommand && (input.formatted || input.segments.length === 1)) return undefined;
  const lines = linesOf(input);
  return isCommand || isCancelled(lines) ? lines : undefined;
}

/** Removes the password after a typed transaction code. Input that names no destination may be a slip for /SIGN. */
function lessPassword(input: MessageInput, isDestination: boolean): MessageInput {
  if (input.formatted || (isDestination && !input.text.includes('('))) return input;
  const lines = linesOf(input);
  const kept = isDestination ? lines.with(0, withoutCodePassword(input.text)) : withoutPasswords(lines);
  const edited = typedInput(kept, input.codePage);
  return edited.kind === 'message' ? { ...input, ...edited } : input;
}

/** Lines as if they had been typed on a default format. */
function typedInput(lines: readonly string[], codePage: CodePage): DeviceInput {
  const [text] = lines;
  if (!text?.trim()) return { kind: 'empty' };
  const segmentOf = (line: string): Buffer => withLlzz(codePage.encode(line));
  const upperCased = (): Buffer[] =>
    lines.map((line) => segmentOf(line.replace(/[a-z]+/g, (run) => run.toUpperCase())));
  return { kind: 'message', segments: lines.map(segmentOf), codePage, formatted: false, option: 0, text, upperCased };
}

/** After DFS.EDTN, input is the terminal's own bytes. It goes to the conversation or the preset destination. */
function rawInput(segments: readonly Buffer[], codePage: CodePage): MessageInput {
  const upperCased = (): Buffer[] => [...segments];
  return { kind: 'message', segments, codePage, formatted: true, option: 0, text: '', hasDarkInput: true, upperCased };
}

/** A record of free text, less any password that was typed in the clear. */
function lessPasswords(inbound: Inbound, codePage: CodePage): Inbound {
  const parts = [inbound.unformatted, ...inbound.fields.map(({ data }) => data)];
  const typed = parts.filter((data) => codePage.decode(data).trim() !== '');
  const kept = withoutPasswords(typed.map((data) => codePage.decode(data)));
  const edited = (data: Buffer): Buffer =>
    typed.includes(data) ? codePage.encode(kept[typed.indexOf(data)] ?? '') : data;
  const fields = inbound.fields.map(({ address, data }) => ({ address, data: edited(data) }));
  return { ...inbound, fields, unformatted: edited(inbound.unformatted) };
}
