import { printable } from '../../../base/text/index.ts';
import type { Inbound, InboundField } from '../../../dc/terminal/index.ts';
import {
  AID_BYTES,
  ALTERNATE_SIZES,
  COMMAND,
  DataStreamError,
  OutboundRecord,
  parseInbound,
  restOfField,
} from '../../../dc/terminal/index.ts';
import type { Dialog, DialogTerminal, StreamFilter } from '../../dialog/index.ts';
import type { Learner } from '../learner.ts';
import { type PlacedBar, placeBar } from './bar.ts';
import { ScreenCopy } from './screen-copy.ts';

/** The words that reach the tutor from any field of any screen, unless an application defines the same name. */
const TUTOR_WORDS = ['TUTOR', 'HINT', 'SHOW', 'SKIP', 'AGAIN'];
const ERASING: readonly (number | undefined)[] = [COMMAND.eraseWrite, COMMAND.eraseWriteAlternate];
/** Header lengths. Outbound: the command and its WCC. Inbound: the AID and the cursor address. */
const HEADER = { outbound: 2, inbound: 3 };

interface TypedWord {
  readonly word: string;
  /** The input as it would have been without the word. */
  readonly rest: Inbound;
}

/** An input field's text in capitals, before and after the typing. Both are as long as the field. */
interface Overtyped {
  readonly field: InboundField;
  readonly was: string;
  readonly is: string;
}

/**
 * Lets the tutor share a terminal with whatever else runs there, using only the 3270 data stream. It adds the bar to
 * every screen, and lays the tutor's pages over it. The session below notices neither, so a workbench keeps its
 * position and its locks while the learner reads a hint.
 */
export class Overlay implements StreamFilter {
  readonly #screenCopy: ScreenCopy;
  #placed: PlacedBar | undefined;
  #pages: Dialog | undefined;
  /** PA3 sends no fields, so the terminal has been asked for them. */
  #awaitsFields = false;

  constructor(
    readonly terminal: DialogTerminal,
    private readonly learner: Learner,
  ) {
    this.#screenCopy = new ScreenCopy(terminal.device);
    for (const record of terminal.stream.recent) this.#screenCopy.write(record);
    terminal.stream.filter = this;
  }

  get showsPages(): boolean {
    return this.#pages !== undefined;
  }

  get hidesDelayReasons(): boolean {
    return this.learner.session?.lesson.kind === 'drill';
  }

  /** Gives the screen to the tutor's pages, whose output bypasses this filter. */
  showPages(pages: Dialog): void {
    this.#pages?.close?.();
    this.#pages = pages;
    this.#awaitsFields = false;
    this.#placed = undefined;
    this.terminal.hold();
    this.learner.track(pages.open());
  }

  /** Shows the session's screen again, as it is by now. */
  hidePages(): void {
    if (!this.#pages) return;
    this.#pages.close?.();
    this.#pages = undefined;
    this.#writeWithBar(this.#screenCopy.toRecord());
  }

  /** The bar has changed. */
  refresh(): void {
    if (this.#pages || this.#awaitsFields) return;
    const bar = this.#bar();
    if (bar?.record.equals(this.#placed?.record ?? Buffer.alloc(0))) return;
    const [barEraser, drawing] = [this.#barEraser(), bar?.record];
    this.#placed = bar;
    const record = barEraser && drawing ? joined(barEraser, drawing) : (barEraser ?? drawing);
    if (record) this.terminal.stream.write(record);
  }

  /** Takes the overlay off the terminal, and restores the session's screen. */
  remove(): void {
    this.hidePages();
    const barEraser = this.#barEraser();
    this.terminal.stream.filter = undefined;
    if (barEraser) this.terminal.stream.write(barEraser);
  }

  outbound(record: Buffer): void {
    const barEraser = ERASING.includes(record[0]) ? undefined : this.#barEraser();
    this.#screenCopy.write(record);
    this.learner.session?.observe({ kind: 'shown', text: this.#screenCopy.view.text });
    if (this.#pages) return;
    if (barEraser) this.terminal.stream.write(barEraser);
    this.#writeWithBar(record);
  }

  inbound(sent: Buffer): Buffer | undefined {
    if (!this.learner.owns(this.terminal)) {
      const showedPages = this.showsPages;
      this.remove();
      this.learner.loseTerminal(this.terminal);
      return showedPages ? undefined : sent;
    }
    try {
      return this.#route(sent);
    } catch (error) {
      if (!(error instanceof DataStreamError)) throw error;
      this.learner.track(this.#pages?.open());
      return this.#pages ? undefined : sent;
    }
  }

  ended(): void {
    this.#pages?.close?.();
    this.#pages = undefined;
    this.terminal.stream.filter = undefined;
    this.learner.loseTerminal(this.terminal);
  }

  #route(sent: Buffer): Buffer | undefined {
    const whole = this.#awaitsFields ? asEnter(sent) : sent;
    const record = this.#pages || this.#screenCopy.isFormatted ? whole : this.#withoutFields(whole);
    const inbound = this.#parse(record);
    if (this.#pages) this.learner.track(this.#pages.input(inbound));
    else if (this.#awaitsFields) this.#openTutor('TUTOR', inbound);
    else if (inbound.aid === 'pa3') {
      this.#awaitsFields = true;
      this.terminal.stream.write(Buffer.of(COMMAND.readModifiedAll));
    } else if (inbound.aid !== 'enter' || !this.#takeWord(inbound)) return this.#pass(record, inbound);
    return undefined;
  }

  #pass(record: Buffer, inbound: Inbound): Buffer {
    if (inbound.aid === 'clear') this.#placed = undefined;
    const texts = [inbound.unformatted, ...this.#screenCopy.openFieldsIn(inbound).map(({ data }) => data)];
    const typed = texts.map((data) => this.terminal.device.codePage.decode(data).trim()).join('\n');
    this.#screenCopy.read(inbound);
    this.learner.session?.observe({ kind: 'key', name: inbound.aid, typed });
    return record;
  }

  /** The field that held the word gets back what it had before. */
  #takeWord(inbound: Inbound): boolean {
    const { resources } = this.learner.host.operator;
    const words = TUTOR_WORDS.filter((word) => !resources.destination(word));
    const typed = typedWord(words, inbound, this.#screenCopy);
    if (typed) this.#openTutor(typed.word, typed.rest);
    return typed !== undefined;
  }

  #openTutor(word: string, typed: Inbound): void {
    this.#screenCopy.read(typed);
    this.learner.open(this.terminal, word);
  }

  /** The record that a cleared screen would have sent without the bar. */
  #withoutFields(record: Buffer): Buffer {
    const { fields } = this.#parse(record);
    if (fields.length === 0) return record;
    return Buffer.concat([record.subarray(0, HEADER.inbound), ...fields.map(({ data }) => data)]);
  }

  #parse(record: Buffer): Inbound {
    return parseInbound(record, ALTERNATE_SIZES[this.terminal.device.model]);
  }

  #bar(): PlacedBar | undefined {
    const bar = this.learner.owns(this.terminal) ? this.learner.session?.bar : undefined;
    return bar && placeBar(bar, this.#screenCopy, this.terminal.device);
  }

  /** The bar joins the session's write, so that keys typed ahead find the screen complete once the keyboard is free. */
  #writeWithBar(record: Buffer): void {
    const { stream } = this.terminal;
    const isWrite = record.length >= HEADER.outbound && (record[0] === COMMAND.write || ERASING.includes(record[0]));
    const bar = this.#bar();
    this.#placed = bar;
    stream.write(bar && isWrite ? joined(record, bar.record) : record);
    if (bar && !isWrite) stream.write(bar.record);
  }

  #barEraser(): Buffer | undefined {
    if (!this.#placed) return undefined;
    const { start, end } = this.#placed;
    return this.#screenCopy.paint(new OutboundRecord(this.terminal.device, 'write'), start, end).toBuffer();
  }
}

const joined = (first: Buffer, second: Buffer): Buffer => Buffer.concat([first, second.subarray(HEADER.outbound)]);

/** The reply to Read Modified All still has the AID of PA3, after which a parser expects no fields. */
const asEnter = (reply: Buffer): Buffer => Buffer.concat([Buffer.of(AID_BYTES.enter), reply.subarray(1)]);

/**
 * Finds one of `words` where it has just been typed at the start of a field. It may overtype other text, and may
 * overflow from a short field into the next.
 */
function typedWord(words: readonly string[], inbound: Inbound, screenCopy: ScreenCopy): TypedWord | undefined {
  const { buffer, device } = screenCopy;
  const textOf = (bytes: Buffer): string => printable(device.codePage.decode(bytes), ' ').toUpperCase();
  const alone = words.find((word) => word === textOf(inbound.unformatted).trim());
  if (alone) return { word: alone, rest: { ...inbound, cursor: 0, unformatted: Buffer.alloc(0) } };
  const fields = screenCopy.openFieldsIn(inbound).map((field) => {
    const was = textOf(Buffer.from(restOfField(buffer, field.address).map((cell) => buffer.byteAt(cell))));
    return { field, was, is: textOf(field.data).padEnd(was.length) };
  });
  for (const [index, { field }] of fields.entries()) {
    for (const word of words) {
      const holders = holdersOf(word, fields.slice(index));
      const others = inbound.fields.filter((each) => !holders.includes(each));
      if (holders.length > 0) return { word, rest: { ...inbound, cursor: field.address, fields: others } };
    }
  }
  return undefined;
}

/** The fields that hold the word, starting with the first of `fields`. Empty if anything else was typed in them. */
function holdersOf(word: string, fields: readonly Overtyped[]): InboundField[] {
  let [was, is] = ['', ''];
  const holders: InboundField[] = [];
  for (const each of fields) {
    if (is.length >= word.length) break;
    [was, is] = [was + each.was, is + each.is];
    holders.push(each.field);
  }
  const after = is.slice(word.length);
  const isAllThatIsNew = after.trim() === '' || after === was.slice(word.length);
  return is.startsWith(word) && is !== was && isAllThatIsNew ? holders : [];
}
