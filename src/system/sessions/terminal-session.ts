import type { DeviceInput, MessageInput } from '../../dc/mfs/message.ts';
import type { AttachRequest, Device, HostEnd, TerminalEnd } from '../../dc/terminal/connection.ts';
import { DataStreamError } from '../../dc/terminal/data-stream.ts';
import { parseInbound } from '../../dc/terminal/inbound.ts';
import { OutboundRecord } from '../../dc/terminal/outbound-record.ts';
import { ALTERNATE_SIZES } from '../../dc/terminal/screen-size.ts';
import { systemMessage } from '../../dc/tm/queues/system-reply.ts';
import type { Lterm } from '../../dc/tm/resources/lterm.ts';
import { enterInput, firstWordOf } from '../../dc/tm/terminal-input.ts';
import type { TransactionManager } from '../../dc/tm/transaction-manager.ts';
import { explainWait, reportDelay } from '../../dc/tm/waiting.ts';
import type { Dialog, DialogTerminal } from '../../dialogs/dialog/dialog.ts';
import { Wire } from '../../dialogs/dialog/wire.ts';
import { readCommand } from '../../operations/operator/language/command-text.ts';
import { comesBeforeSignOn } from '../../operations/operator/language/verbs.ts';
import type { Operator } from '../../operations/operator/operator.ts';
import { withoutPasswords } from '../../operations/security/secrets.ts';
import { keystrokeOf } from './keystroke.ts';
import { commandIn, lessPassword, rawInput, typedInput } from './plain-input.ts';
import { TerminalScreen } from './terminal-screen.ts';

export interface SessionParts {
  readonly tm: TransactionManager;
  readonly operator: Operator;
  /** The first screen of a terminal. */
  homeDialog(terminal: DialogTerminal): Dialog;
  /** The dialog that a word opens, if any. */
  dialogNamed(name: string, terminal: DialogTerminal, text: string): Dialog | undefined;
  onStart(terminal: DialogTerminal): void;
  onEnd(terminal: DialogTerminal): void;
}

/** The input side of a connected terminal: it routes each record to a dialog, a command or the queues. */
export class TerminalSession implements HostEnd {
  readonly #parts: SessionParts;
  readonly #lterm: Lterm;
  readonly #device: Device;
  readonly #screen: TerminalScreen;
  readonly #forDialogs: DialogTerminal;
  /** A command has yet to be answered. Until then the terminal is not heard, even if its user resets the keyboard. */
  #isAnswering = false;

  constructor(parts: SessionParts, lterm: Lterm, { device, remoteAddress }: AttachRequest, terminal: TerminalEnd) {
    const wire = new Wire((record) => terminal.receive(record));
    const screen = new TerminalScreen(parts.operator, lterm, device, (record) => wire.send(record));
    this.#parts = parts;
    this.#lterm = lterm;
    this.#device = device;
    this.#screen = screen;
    this.#forDialogs = {
      device,
      lterm,
      wire,
      send: (record) => screen.send(record),
      hold: () => screen.hold(),
      enter: (text) => this.#enterText(text),
      submit: (lines) => this.#act(typedInput(lines, device.codePage)),
      open: (dialog) => screen.openDialog(dialog),
      goHome: () => this.#goHome(),
      show: (message) => screen.show(message),
      leave: () => this.#leaveDialog(),
    };
    lterm.session = {
      remoteAddress,
      outputReady: () => screen.outputReady(),
      hidesCauses: () => wire.filter?.hidesCauses ?? false,
      explainDelay: (reason) => screen.explainDelay(reason),
      announce: (lines) => screen.announce(lines),
      describeScreen: () => screen.mfs.describe(),
      close: (reason) => {
        this.disconnect();
        terminal.disconnected(reason);
      },
    };
    this.#goHome();
    parts.onStart(this.#forDialogs);
  }

  get lterm(): string {
    return this.#lterm.name;
  }

  get outputCount(): number {
    return this.#forDialogs.wire.sent;
  }

  receive(sent: Buffer): void {
    try {
      this.#parts.operator.security.review(this.#lterm);
      const { dialog, mfs, isConnected } = this.#screen;
      const record = isConnected && !this.#isAnswering && this.#forDialogs.wire.admit(sent);
      if (!record) return;
      this.#fineTrace?.emit({
        kind: 'key',
        lterm: this.lterm,
        read: () => keystrokeOf(record, this.#device, this.#screen),
      });
      if (this.#parts.tm.isAwaitingRestart && !this.#isMaster) this.#tellOfRestart();
      else if (dialog) this.#passToDialog(dialog, record);
      else this.#act(mfs.read(record));
    } catch (error) {
      this.#parts.tm.fail(error);
    }
  }

  explainWait(): string | undefined {
    return explainWait(this.#parts.tm, this.#lterm);
  }

  /** A reply that is still to come waits on the LTERM's queue for the next session. */
  disconnect(): void {
    if (!this.#screen.isConnected) return;
    const lterm = this.#lterm;
    this.#screen.disconnect();
    lterm.session = undefined;
    this.#parts.tm.stepper.turnOff(lterm.name);
    this.#parts.operator.security.signOff(lterm);
    this.#parts.onEnd(this.#forDialogs);
  }

  get #isMaster(): boolean {
    return this.#lterm === this.#parts.tm.resources.master;
  }

  /** Undefined while nobody listens, so that no event is built. */
  get #fineTrace(): TransactionManager['fineTrace'] | undefined {
    const { fineTrace } = this.#parts.tm;
    return fineTrace.hasListeners ? fineTrace : undefined;
  }

  #goHome(): void {
    this.#screen.openDialog(this.#parts.homeDialog(this.#forDialogs));
  }

  #passToDialog(dialog: Dialog, record: Buffer): void {
    try {
      const handled = dialog.input(parseInbound(record, ALTERNATE_SIZES[this.#device.model]));
      if (handled) this.#track(handled);
    } catch (error) {
      if (!(error instanceof DataStreamError)) throw error;
      void dialog.open();
    }
  }

  #act(input: DeviceInput): void {
    const screen = this.#screen;
    const { mfs } = screen;
    if (input.kind !== 'message' && input.kind !== 'bypass') {
      this.#fineTrace?.emit({ kind: 'no-message', lterm: this.lterm, outcome: input.kind });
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
    else if (command) this.#track(this.#command(command));
    else if (this.#parts.tm.isAwaitingRestart) this.#tellOfRestart();
    else this.#routeByName(input);
  }

  #tellOfRestart(): void {
    this.#screen.closeDialog();
    this.#screen.show(systemMessage(['IMS is waiting for /NRESTART or /ERESTART on the master terminal.']));
  }

  #routeByName(input: MessageInput): void {
    const { conversation, preset } = this.#lterm;
    const name = firstWordOf(input.text);
    const isDestination = this.#parts.tm.resources.destination(name) !== undefined;
    const isData = isDestination || (input.formatted && conversation);
    const dialog = isData ? undefined : this.#parts.dialogNamed(name, this.#forDialogs, input.text);
    if (dialog) this.#fineTrace?.emit({ kind: 'dialog', lterm: this.lterm, name });
    if (dialog) this.#screen.openDialog(dialog);
    else this.#queue(conversation || preset ? input : lessPassword(input, isDestination));
  }

  /** A display never goes to a SYSMSG field, which would run its lines together. */
  async #command(segments: readonly string[]): Promise<void> {
    this.#screen.hold();
    this.#isAnswering = true;
    const { kind, lines, screen, dialog, accepted } = await this.#parts.operator.enter(segments, {
      lterm: this.#lterm,
    });
    this.#isAnswering = false;
    this.#fineTrace?.emit({ kind: 'command', lterm: this.lterm, text: withoutPasswords(segments).join(' '), accepted });
    if (dialog) this.#screen.openDialog(dialog(this.#forDialogs));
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
    if (tm.trace.hasListeners) tm.trace.emit({ kind: 'input', lterm: this.lterm, mid, segments, codePage });
    screen.hold();
    const entered = enterInput(tm, this.#lterm, input);
    if ('refusal' in entered) {
      screen.tell(...entered.refusal);
      return;
    }
    const acknowledge = (): void => {
      if (!this.#lterm.awaited && !screen.dialog) screen.showNextOr(() => screen.mfs.unlock());
      else if (this.#isMaster && !screen.dialog) screen.send(screen.mfs.unlock());
      reportDelay(tm, entered.queued);
    };
    if (this.#lterm.awaited || !entered.queued.recoverable) acknowledge();
    else tm.afterFlush(acknowledge);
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

  #track(work: Promise<void>): void {
    const { tm } = this.#parts;
    tm.activity.track(work).catch(tm.fail);
  }
}
