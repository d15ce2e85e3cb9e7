import type { MessageContent } from '../../base/codec/index.ts';
import type { Cause } from '../../dc/events/index.ts';
import { FormattedDevice } from '../../dc/mfs/index.ts';
import { type Device, graphicOf, WCC } from '../../dc/terminal/index.ts';
import { type Lterm, type Message, type Subscription, systemMessage } from '../../dc/tm/index.ts';
import type { Dialog } from '../../dialogs/dialog/index.ts';
import type { Operator } from '../../operations/operator/index.ts';

const MESSAGE_WAITING = 'A message is waiting. Press PA2 to see it.';

/** The output side of a terminal: who has the screen, a dialog or MFS, and when queued output may be shown. */
export class TerminalScreen {
  readonly mfs: FormattedDevice;
  /** The dialog that has the screen, if MFS does not. */
  dialog: Dialog | undefined;
  isConnected = true;
  readonly #lterm: Lterm;
  /** IMS does not write over a message that the user has yet to answer or dismiss. */
  #isProtected = false;

  constructor(
    private readonly operator: Operator,
    private readonly subscription: Subscription,
    device: Device,
    private readonly write: (record: Buffer) => void,
  ) {
    const { control } = operator;
    const { lterm } = subscription;
    this.#lterm = lterm;
    this.mfs = new FormattedDevice({
      device,
      lterm: lterm.name,
      clock: control.clock,
      library: () => control.resources.libraries.formats,
      isMessageWaiting: () => lterm.depth > 0,
    });
  }

  send(record: Buffer | undefined): void {
    if (record && this.isConnected) this.write(record);
  }

  openDialog(dialog: Dialog): void {
    if (!this.isConnected) return;
    this.closeDialog();
    this.mfs.forget();
    this.dialog = dialog;
    const opening = dialog.open();
    if (opening) this.operator.control.inBackground(opening);
  }

  closeDialog(): void {
    this.dialog?.close?.();
    this.dialog = undefined;
  }

  /** Shows a message now, and unlocks the keyboard. */
  show(message: MessageContent, cause?: Cause): void {
    const { events } = this.operator.control;
    const { mod, segments, codePage } = message;
    if (events.isWanted('output'))
      events.emit({ kind: 'output', lterm: this.#lterm.name, mod, segments, codePage: codePage.name, cause });
    if (this.dialog?.showInPlace?.(message)) return;
    this.closeDialog();
    this.#isProtected = true;
    this.send(this.mfs.show(message));
  }

  tell(...lines: readonly string[]): void {
    this.show(systemMessage(lines));
  }

  /** The user is ready for output: shows the next queued message, or else sends what `otherwise` gives. */
  showNextOr(otherwise: () => Buffer): void {
    this.#isProtected = false;
    if (!this.#showNext()) this.send(otherwise());
  }

  /** Keeps output back, all but an awaited reply, until `showNextOr`. */
  hold(): void {
    this.#isProtected = true;
  }

  /** Gives the next queued output to `show`, and then acknowledges it. Returns whether there was any. */
  deliverOutput(show: (message: Message) => void): boolean {
    const message = this.#mayShowOutput && this.subscription.receive();
    if (!message) return false;
    show(message);
    this.subscription.acknowledge(message);
    return true;
  }

  outputReady(): void {
    if (!this.#mayShowOutput) return;
    const { urgent, queue, awaited } = this.#lterm;
    const isDue = urgent.length > 0 || !(this.dialog || this.#isProtected);
    if (isDue) this.#showNext();
    if (this.dialog) this.dialog.outputWaiting?.();
    else if (!isDue && queue.length > 0 && !awaited) this.send(this.mfs.notice(MESSAGE_WAITING));
  }

  /** Says why an input waits, and leaves the screen's protection as it is. Only the master's keyboard is freed. */
  explainDelay(reason: string): void {
    const { events, resources } = this.operator.control;
    const text = `${reason}.`;
    const message = systemMessage([text]);
    const isMaster = this.#lterm === resources.master;
    events.emit({ kind: 'delay', lterm: this.#lterm.name, reason });
    if (this.dialog) this.dialog.showInPlace?.(message);
    else if (this.#lterm.awaited && !isMaster) {
      // An earlier line from IMS is replaced, since it may give a reason that no longer holds.
      const notice = this.mfs.showsSystemLine ? undefined : this.mfs.notice(text);
      this.send(notice ?? keptLocked(this.mfs.show(message)));
    } else if (isMaster || !this.#isProtected) this.send(this.mfs.show(message));
  }

  /** Shows news from imslab itself: several lines as a message, and one only if the screen has a place for it. */
  announce([first = '', ...rest]: readonly string[]): void {
    if (!this.#mayShowOutput || this.#lterm.awaited) return;
    if (rest.length > 0) this.tell(first, ...rest);
    else if (!this.dialog) this.send(this.mfs.notice(first));
  }

  disconnect(): void {
    this.isConnected = false;
    this.closeDialog();
  }

  get #mayShowOutput(): boolean {
    return this.isConnected && !this.operator.security.mustSignOn(this.#lterm);
  }

  #showNext(): boolean {
    return this.deliverOutput((message) => this.show(message, message.origin));
  }
}

/** The same write, without the bit that frees the keyboard. */
function keptLocked(record: Buffer): Buffer {
  record.writeUInt8(graphicOf(record.readUInt8(1) & ~WCC.unlock), 1);
  return record;
}
