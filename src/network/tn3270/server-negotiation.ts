import { NameRefusal, UserError } from '../../base/errors/index.ts';
import { printable } from '../../base/text/index.ts';
import type { Link } from './link.ts';
import { ConnectionEnded, OPTION, RECORD_OPTIONS, TERMINAL_TYPE, type TelnetOptions } from './telnet.ts';
import {
  answerFunctions,
  MAX_ROUNDS,
  parseDeviceMessage,
  parseTerminalType,
  REJECTION,
  startsWith,
  type TerminalType,
  WORD,
} from './tn3270e.ts';

/** The host's part in negotiation. */
export interface HostAttachment {
  /** Resolves to the LTERM's name. Rejects with a `UserError` if the host refuses. */
  attach(type: TerminalType, luName: string | undefined): Promise<string>;
  detach(): void;
}

/** Brings a client into 3270 mode, attached to the host: by TN3270E if it agrees, and by plain TN3270 if not. */
export async function negotiateAsHost(link: Link, attachment: HostAttachment): Promise<void> {
  const willing = await agree(link, [link.theirs], [OPTION.tn3270e]);
  if (willing && (await agreeDevice(link, attachment)) && (await agreeFunctions(link))) return;
  attachment.detach();
  link.theirs.withdraw(OPTION.tn3270e);
  await negotiatePlain(link, attachment);
}

/** A rejected client may ask again, as one with a list of LU names does. */
async function agreeDevice(link: Link, attachment: HostAttachment): Promise<boolean> {
  link.subnegotiate(OPTION.tn3270e, WORD.send, WORD.deviceType);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const message = await subnegotiation(link, OPTION.tn3270e);
    if (!message) return false;
    const answer = await answerDevice(message, attachment);
    link.subnegotiate(OPTION.tn3270e, WORD.deviceType, ...answer);
    if (answer[0] === WORD.is) return true;
  }
  return false;
}

async function answerDevice(message: Buffer, attachment: HostAttachment): Promise<(number | string)[]> {
  if (!startsWith(message, WORD.deviceType, WORD.request)) throw outOfTurn();
  const request = parseDeviceMessage(message);
  const type = parseTerminalType(request.type);
  if (request.associates) return rejection('unsupported');
  if (!type) return rejection('invalidType');
  try {
    return [WORD.is, request.type, WORD.connect, await attachment.attach(type, request.name)];
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return rejection(error instanceof NameRefusal ? error.reason : 'unknown');
  }
}

async function agreeFunctions(link: Link): Promise<boolean> {
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const message = await subnegotiation(link, OPTION.tn3270e);
    if (!message) return false;
    if (startsWith(message, WORD.functions, WORD.is)) return message.length === 2;
    if (!startsWith(message, WORD.functions, WORD.request)) throw outOfTurn();
    const { agreed, answer } = answerFunctions(message);
    link.subnegotiate(OPTION.tn3270e, ...answer);
    if (agreed) return true;
  }
  return false;
}

/** Plain TN3270 has no reason codes, so a refusal goes as text before 3270 mode begins (RFC 1646). */
async function negotiatePlain(link: Link, attachment: HostAttachment): Promise<void> {
  try {
    await attachment.attach(...(await askTerminalType(link)));
  } catch (error) {
    if (error instanceof UserError) link.write(Buffer.from(`${error.message.replace(/[^ -~]/g, '?')}\r\n`));
    throw error;
  }
  if (!(await agree(link, [link.theirs, link.ours], RECORD_OPTIONS))) {
    throw new ConnectionEnded('the client refused binary records');
  }
}

/** A client with several types gives the next each time it is asked, and repeats its last (RFC 1091). */
async function askTerminalType(link: Link): Promise<[TerminalType, string | undefined]> {
  const offered = new Set<string>();
  await agree(link, [link.theirs], [OPTION.terminalType]);
  while (link.theirs.isOn(OPTION.terminalType) && offered.size < MAX_ROUNDS) {
    link.subnegotiate(OPTION.terminalType, TERMINAL_TYPE.send);
    const text = (await subnegotiation(link, OPTION.terminalType))?.toString('latin1', 1);
    if (text === undefined || offered.has(text)) break;
    const [name = '', luName] = text.split(/@(.*)/s);
    const type = parseTerminalType(name);
    if (type) return [type, luName];
    offered.add(text);
  }
  const [first = 'unknown'] = offered;
  throw new UserError(`This port needs a 3270 emulator, such as x3270. Your terminal type is ${printable(first)}.`);
}

async function agree(link: Link, sides: readonly TelnetOptions[], options: readonly number[]): Promise<boolean> {
  const wanted = options.flatMap((option) => sides.map((side) => ({ side, option })));
  for (const { side, option } of wanted) side.ask(option);
  while (wanted.some(({ side, option }) => side.awaitsAnswer(option))) await link.next();
  return wanted.every(({ side, option }) => side.isOn(option));
}

/** Undefined if the client turns the option off instead. */
async function subnegotiation(link: Link, option: number): Promise<Buffer | undefined> {
  while (link.theirs.isOn(option)) {
    const event = await link.next();
    if (event.kind === 'subnegotiation' && event.option === option) return event.bytes;
  }
  return undefined;
}

const rejection = (reason: keyof typeof REJECTION): number[] => [WORD.reject, WORD.reason, REJECTION[reason]];
const outOfTurn = (): ConnectionEnded => new ConnectionEnded('a TN3270E message came out of turn');
