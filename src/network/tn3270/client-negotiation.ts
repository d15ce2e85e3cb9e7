import type { AttachRequest } from '../../dc/terminal/connection.ts';
import { NameRefusal } from '../../dc/terminal/refusal.ts';
import type { Link } from './link.ts';
import { OPTION, TERMINAL_TYPE } from './telnet.ts';
import type { TelnetEvent } from './telnet-parser.ts';
import { terminalTypeName } from './terminal-type.ts';
import { answerFunctions, parseDeviceMessage, REJECTION, startsWith, WORD } from './tn3270e.ts';

/** A terminal's side of negotiation. The host leads, and may ask again at any time. */
export class ClientNegotiation {
  /** The name that the host gave, or else the one asked for. Plain TN3270 gives none. */
  luName: string | undefined;
  readonly #link: Link;
  readonly #type: string;
  #functionsAgreed = false;

  constructor(link: Link, { device, lterm }: AttachRequest) {
    this.#link = link;
    this.#type = terminalTypeName(device);
    this.luName = lterm;
  }

  get isComplete(): boolean {
    return this.#link.isTn3270e ? this.#functionsAgreed : this.#link.carriesRecords;
  }

  /** Throws a `NameRefusal` if the host rejects the LU name. */
  answer(event: TelnetEvent): void {
    if (event.kind !== 'subnegotiation') return;
    if (event.option === OPTION.tn3270e && this.#link.isTn3270e) this.#answerTn3270e(event.bytes);
    if (event.option === OPTION.terminalType && event.bytes[0] === TERMINAL_TYPE.send) {
      const suffix = this.luName ? `@${this.luName}` : '';
      this.#link.subnegotiate(OPTION.terminalType, TERMINAL_TYPE.is, this.#type + suffix);
    }
  }

  #answerTn3270e(message: Buffer): void {
    if (startsWith(message, WORD.send, WORD.deviceType)) {
      this.#say(WORD.deviceType, WORD.request, this.#type, ...(this.luName ? [WORD.connect, this.luName] : []));
    } else if (startsWith(message, WORD.deviceType, WORD.is)) {
      this.luName = parseDeviceMessage(message).name ?? this.luName;
      this.#say(WORD.functions, WORD.request);
    } else if (startsWith(message, WORD.deviceType, WORD.reject)) {
      this.#rejected(message[3]);
    } else if (startsWith(message, WORD.functions, WORD.request)) {
      const { agreed, answer } = answerFunctions(message);
      this.#functionsAgreed = agreed;
      this.#say(...answer);
    } else if (startsWith(message, WORD.functions, WORD.is)) {
      this.#functionsAgreed = true;
    }
  }

  /** For any reason but the name, plain TN3270 may yet work, or bring the host's refusal in its own words. */
  #rejected(reason: number | undefined): void {
    const name = this.luName;
    if (name && reason === REJECTION.inUse) throw new NameRefusal('inUse', `LU ${name} is in use`);
    if (name && reason === REJECTION.invalidName) throw new NameRefusal('invalidName', `it offers no LU named ${name}`);
    this.#link.ours.withdraw(OPTION.tn3270e);
  }

  #say(...parts: (number | string)[]): void {
    this.#link.subnegotiate(OPTION.tn3270e, ...parts);
  }
}
