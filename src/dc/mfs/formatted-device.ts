import { LLZZ_LENGTH, type MessageContent, withLlzz, withoutLlzz } from '../../base/codec/index.ts';
import { timeOfDay } from '../../base/events/index.ts';
import { MAX_SEGMENT_LENGTH } from '../../base/limits/index.ts';
import {
  ALTERNATE_SIZES,
  COMMAND,
  DataStreamError,
  graphicOf,
  type Inbound,
  parseInbound,
  pfNumberOf,
  WCC,
} from '../terminal/index.ts';
import { DEFAULT_MOD, isTextMod, linesOf, wrapLine } from './default-formats.ts';
import { describeScreen, type ScreenDescription } from './describe-screen.ts';
import type { FormatLibrary } from './format-library.ts';
import type { DeviceInput, ScreenInput } from './input-message.ts';
import { basicEdit, formattedInput, hasDarkData, joinInput, readScreen } from './input-message.ts';
import type { PageContent } from './page-content.ts';
import { PagedMessage } from './paged-message.ts';
import { ScreenWriter, type ScreenWriterOptions } from './screen-writer.ts';

interface FormattedDeviceOptions extends ScreenWriterOptions {
  /** Called for each message, so that an online change takes effect with the next one. */
  readonly library: () => FormatLibrary;
}

const PAGE_ERRORS = {
  DFS222: 'INVALID PAGE REQUEST',
  DFS223: 'PAGE REQUESTED NOT CONTAINED IN CURRENT MESSAGE',
  DFS224: 'MULTI-PAGE MESSAGE NOT IN PROCESS, REQUEST IGNORED',
} as const;
const WRONG_FORMAT = 'The input does not match the format on the screen. Press Clear.';

/** Twenty lines, which leaves room to type. */
const MAX_PLAIN_TEXT = 1_600;

/** The program writes the data stream itself. Input comes back as text, without AID, cursor and addresses. */
const BYPASS_WITH_EDIT = 'DFS.EDT';
/** The program also reads the data stream itself. */
const BYPASS_WITHOUT_EDIT = 'DFS.EDTN';

const COMMANDS: ReadonlySet<number | undefined> = new Set(Object.values(COMMAND));
const WRITE_COMMANDS = new Set<number | undefined>([COMMAND.write, COMMAND.eraseWrite, COMMAND.eraseWriteAlternate]);

const reply = (record: Buffer): DeviceInput => ({ kind: 'reply', record });

/** MFS for one terminal: messages to 3270 records and back. It does no I/O, and bad data never makes it throw. */
export class FormattedDevice {
  readonly #screen: ScreenWriter;
  /** The message that paging keys act on. It outlives Clear and page errors. */
  #message: PagedMessage | undefined;
  /** A page error has been shown, so PA2 goes back to the message and does not discard it. */
  #hasPageError = false;
  /** Input from earlier physical pages of a DPAGE with MULT=YES. */
  #heldInput: ScreenInput | undefined;
  #hasDarkInput = false;
  #passesRawInput = false;
  #sequence = 0;

  constructor(private readonly options: FormattedDeviceOptions) {
    this.#screen = new ScreenWriter(options);
  }

  /** Whether the screen holds nothing but one line from IMS. */
  get showsSystemLine(): boolean {
    return this.#screen.shown?.mod.definition.name === DEFAULT_MOD.systemLine;
  }

  /** The record for a message's first page. It unlocks the keyboard. */
  show(message: MessageContent): Buffer {
    this.#sequence++;
    const name = message.mod?.trimEnd() || undefined;
    if (name === BYPASS_WITH_EDIT || name === BYPASS_WITHOUT_EDIT) return this.#bypass(name, message);
    if (name !== undefined && (!isTextMod(name) || message.segments.length === 0)) return this.#open(name, message);
    const lines = linesOf(message);
    if (message.system) return this.#showSystemMessage(lines);
    return this.#openText(DEFAULT_MOD.programOutput, lines.flatMap(wrapLine));
  }

  read(record: Buffer): DeviceInput {
    const inbound = this.#parse(record);
    if (inbound?.aid === 'clear') {
      this.#passesRawInput = false;
      return { kind: 'clear', record: this.#screen.clear() };
    }
    if (this.#passesRawInput) {
      return { kind: 'bypass', segments: [withLlzz(record.subarray(0, MAX_SEGMENT_LENGTH - LLZZ_LENGTH))] };
    }
    if (inbound?.aid === 'pa1') return this.#control('NEXTPP');
    if (inbound?.aid === 'pa2') return this.#control('NEXTMSG');
    if (inbound && (inbound.aid === 'enter' || pfNumberOf(inbound.aid))) return this.#enter(inbound);
    return reply(this.unlock());
  }

  /** Unlocks the keyboard and takes away any notice. What was typed stays, and stays modified. */
  unlock(): Buffer {
    return this.#screen.unlock();
  }

  /** Says why the user waits, with no alarm and no unlock. Undefined if the screen has no place for it. */
  notice(text: string): Buffer | undefined {
    return this.#screen.notice(text);
  }

  /** Call this when something else has drawn on the screen. It also ends the current message. */
  forget(): void {
    this.#screen.shown = undefined;
    this.#setMessage(undefined);
  }

  /** What is on the screen. Undefined if it is unformatted. */
  describe(): ScreenDescription | undefined {
    const { shown } = this.#screen;
    return shown && describeScreen(shown);
  }

  #setMessage(message: PagedMessage | undefined): void {
    this.#message = message;
    this.#hasPageError = false;
    this.#heldInput = undefined;
    this.#passesRawInput = false;
  }

  #draw(message: PagedMessage): Buffer {
    this.#hasPageError = false;
    return this.#screen.draw(message, this.#sequence);
  }

  #open(name: string, message: MessageContent): Buffer {
    const library = this.options.library();
    const mod = library.bind(name, this.options.device.model);
    if (!mod) return this.#blockError(name, library.findMid(name) ? '14' : '04');
    const paged = new PagedMessage(mod, message);
    this.#setMessage(paged);
    return this.#draw(paged);
  }

  /** An unformatted screen is the last resort, for a library without the default formats. */
  #openText(mod: string, rows: readonly string[]): Buffer {
    const { model, codePage } = this.options.device;
    if (this.options.library().bind(mod, model)) {
      return this.#open(mod, { mod, codePage, segments: rows.map((row) => withLlzz(codePage.encode(row))) });
    }
    this.#setMessage(undefined);
    return this.#screen.clear(rows.join(' ').slice(0, MAX_PLAIN_TEXT));
  }

  #blockError(name: string, code: string): Buffer {
    const text = `DFS057I REQUESTED BLOCK NOT AVAILABLE: ${name} RC = ${code}`;
    return this.#openText(DEFAULT_MOD.blockError, [text]);
  }

  /** A message from IMS: in the SYSMSG field if it fits there, else on a default format. */
  #showSystemMessage(lines: readonly string[]): Buffer {
    const inField = this.#screen.systemMessage(lines.join(' '));
    if (inField) return inField;
    const rows = lines.flatMap(wrapLine);
    return this.#openText(rows.length > 1 ? DEFAULT_MOD.systemLines : DEFAULT_MOD.systemLine, rows);
  }

  #bypass(name: string, message: MessageContent): Buffer {
    const record = bypassRecord(message);
    const fault = `Output for ${name} must start with a 3270 command, such as X'F5', and its WCC.`;
    if (!record) return this.#showSystemMessage([fault]);
    this.forget();
    this.#passesRawInput = name === BYPASS_WITHOUT_EDIT;
    return record;
  }

  #parse(record: Buffer): Inbound | undefined {
    try {
      return parseInbound(record, ALTERNATE_SIZES[this.options.device.model]);
    } catch (error) {
      if (error instanceof DataStreamError) return undefined;
      throw error;
    }
  }

  #enter(inbound: Inbound): DeviceInput {
    const { shown } = this.#screen;
    this.#hasDarkInput = (this.#heldInput !== undefined && this.#hasDarkInput) || hasDarkData(inbound, shown);
    if (shown && inbound.unformatted.length === 0) return this.#enterOnFormat(inbound, shown);
    return this.#accept(basicEdit(inbound, this.options.device.codePage));
  }

  #enterOnFormat(inbound: Inbound, shown: PageContent): DeviceInput {
    const { codePage } = this.options.device;
    const { mid, definition } = shown.bound;
    const input = readScreen(inbound, shown, codePage);
    if (!input) return reply(this.#showSystemMessage([WRONG_FORMAT]));
    if (input.control && input.control !== 'ENDMPPI') return this.#control(input.control);
    if (definition.next === undefined) return this.#accept(basicEdit(inbound, codePage));
    if (!mid) return reply(this.#blockError(definition.next, '04'));

    const whole = joinInput(this.#heldInput, input);
    const message = this.#message;
    if (message?.plan === shown.plan && shown.plan.page.multiplePageInput && message.hasMorePhysicalPages) {
      this.#heldInput = whole;
      if (!input.control) return this.#control('NEXTPP');
    }
    return this.#accept(formattedInput(mid, shown.plan, whole, codePage));
  }

  /** Input that starts with `=` is a page request. Any other ends the current output message. */
  #accept(input: DeviceInput): DeviceInput {
    if (input.kind !== 'message') return input;
    const text = input.text.trimStart();
    if (text.startsWith('=')) return this.#requestPage(text.slice(1));
    this.#setMessage(undefined);
    return this.#hasDarkInput ? { ...input, hasDarkInput: true } : input;
  }

  #control(control: Exclude<ScreenInput['control'], 'ENDMPPI' | undefined>): DeviceInput {
    const message = this.#message;
    if (typeof control === 'object') return this.#requestPage(control.pageRequest.trimStart());
    if (control === 'NEXTLP') return this.#turn('');
    if (message && (control === 'NEXTPP' ? message.advance() : this.#hasPageError)) return reply(this.#draw(message));
    if (control !== 'NEXTPP') this.#setMessage(undefined);
    return { kind: 'next-message', reportEmpty: control === 'NEXTMSGP' };
  }

  #requestPage(text: string): DeviceInput {
    if (!this.#message?.mod.definition.operatorPaging) return this.#pageError('DFS224');
    const [request = ''] = text.split(/[\s\0]/, 1);
    return this.#turn(request);
  }

  /** `request` is what follows `=`. An empty one asks for the next logical page. */
  #turn(request: string): DeviceInput {
    const message = this.#message;
    if (!message) return this.#pageError('DFS224');
    const page = message.requestedPage(request);
    if (page === undefined) return this.#pageError('DFS222');
    if (!message.turnTo(page)) return this.#pageError('DFS223');
    this.#heldInput = undefined;
    return reply(this.#draw(message));
  }

  #pageError(number: keyof typeof PAGE_ERRORS): DeviceInput {
    const message = this.#message;
    const record = this.#showSystemMessage([`${number} ${timeOfDay(this.options.clock.now())} ${PAGE_ERRORS[number]}`]);
    this.#message = message;
    this.#hasPageError = true;
    return reply(record);
  }
}

/** The segments end to end, never translated. Undefined unless they start with a 3270 command. */
function bypassRecord(message: MessageContent): Buffer | undefined {
  const record = Buffer.concat(message.segments.map(withoutLlzz));
  const [command, control] = record;
  if (!WRITE_COMMANDS.has(command)) return COMMANDS.has(command) ? record : undefined;
  if (control === undefined) return undefined;
  // As with any reply, the keyboard ends up unlocked.
  if (!(control & WCC.unlock)) record[1] = graphicOf(control | WCC.unlock);
  return record;
}
