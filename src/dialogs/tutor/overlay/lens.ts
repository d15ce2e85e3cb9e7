import { AID_BYTES, COMMAND, DataStreamError } from '../../../dc/terminal/data-stream.ts';
import { type Inbound, parseInbound } from '../../../dc/terminal/inbound.ts';
import { OutboundRecord } from '../../../dc/terminal/outbound-record.ts';
import { ALTERNATE_SIZES } from '../../../dc/terminal/screen-size.ts';
import type { Dialog, DialogTerminal } from '../../dialog/dialog.ts';
import type { WireFilter } from '../../dialog/wire.ts';
import type { Happening } from '../checks/happenings.ts';
import { type PlacedBar, placeBar } from './bar-place.ts';
import type { Bar } from './bar-text.ts';
import { Shadow } from './shadow.ts';
import { typedWord } from './typed-word.ts';

/** The tutor, as one terminal's lens sees it. */
export interface LensOwner {
  /** Undefined while no lesson is under way. */
  bar(): Bar | undefined;
  /** False once somebody else, or nobody, is signed on at the terminal. */
  isStillLearners(): boolean;
  /** A drill is under way. */
  isDrilling(): boolean;
  /** Those that call the tutor. */
  words(): readonly string[];
  /** The learner asks for the tutor: by PA3, which gives TUTOR, or by one of its words. */
  summon(word: string): void;
  hear(happening: Happening): void;
  track(work: void | Promise<void>): void;
  ended(): void;
}

const ERASING: readonly (number | undefined)[] = [COMMAND.eraseWrite, COMMAND.eraseWriteAlternate];
/** A command and its WCC; an AID and the cursor's address. */
const HEADER = { outbound: 2, inbound: 3 };

/**
 * Lets the tutor share a terminal with whatever else runs there, using only the 3270 data stream. It adds the bar to
 * every screen, and lays the tutor's pages over it. The session below notices neither, so a workbench keeps its
 * position and its locks while the learner reads a hint.
 */
export class Lens implements WireFilter {
  readonly terminal: DialogTerminal;
  readonly #owner: LensOwner;
  readonly #shadow: Shadow;
  #placed: PlacedBar | undefined;
  #pages: Dialog | undefined;
  /** PA3 sends no fields, so the terminal has been asked for them. */
  #awaitsFields = false;

  constructor(terminal: DialogTerminal, owner: LensOwner) {
    this.terminal = terminal;
    this.#owner = owner;
    this.#shadow = new Shadow(terminal.device);
    for (const record of terminal.wire.recent) this.#shadow.write(record);
    terminal.wire.filter = this;
  }

  get isCovered(): boolean {
    return this.#pages !== undefined;
  }

  get hidesCauses(): boolean {
    return this.#owner.isDrilling();
  }

  /** Gives the screen to the tutor's pages, which write straight to the wire. */
  cover(pages: Dialog): void {
    this.#pages?.close?.();
    this.#pages = pages;
    this.#awaitsFields = false;
    this.#placed = undefined;
    this.terminal.hold();
    this.#owner.track(pages.open());
  }

  /** Shows the session's screen again, as it is by now. */
  uncover(): void {
    if (!this.#pages) return;
    this.#pages.close?.();
    this.#pages = undefined;
    this.#writeWithBar(this.#shadow.toRecord());
  }

  /** The bar has changed. */
  refresh(): void {
    if (this.#pages || this.#awaitsFields) return;
    const bar = this.#bar();
    if (bar?.record.equals(this.#placed?.record ?? Buffer.alloc(0))) return;
    const [undoing, drawing] = [this.#undoing(), bar?.record];
    this.#placed = bar;
    const record = undoing && drawing ? joined(undoing, drawing) : (undoing ?? drawing);
    if (record) this.terminal.wire.write(record);
  }

  /** Leaves the terminal to its session. */
  remove(): void {
    this.uncover();
    const undoing = this.#undoing();
    this.terminal.wire.filter = undefined;
    if (undoing) this.terminal.wire.write(undoing);
  }

  outbound(record: Buffer): void {
    const undoing = ERASING.includes(record[0]) ? undefined : this.#undoing();
    this.#shadow.write(record);
    this.#owner.hear({ kind: 'shown', text: this.#shadow.view.text });
    if (this.#pages) return;
    if (undoing) this.terminal.wire.write(undoing);
    this.#writeWithBar(record);
  }

  inbound(sent: Buffer): Buffer | undefined {
    if (!this.#owner.isStillLearners()) {
      const wasCovered = this.isCovered;
      this.remove();
      this.#owner.ended();
      return wasCovered ? undefined : sent;
    }
    try {
      return this.#route(sent);
    } catch (error) {
      if (!(error instanceof DataStreamError)) throw error;
      this.#owner.track(this.#pages?.open());
      return this.#pages ? undefined : sent;
    }
  }

  ended(): void {
    this.#pages?.close?.();
    this.#pages = undefined;
    this.terminal.wire.filter = undefined;
    this.#owner.ended();
  }

  #route(sent: Buffer): Buffer | undefined {
    const whole = this.#awaitsFields ? asEnter(sent) : sent;
    const record = this.#pages || this.#shadow.isFormatted ? whole : this.#withoutFields(whole);
    const inbound = this.#parse(record);
    if (this.#pages) this.#owner.track(this.#pages.input(inbound));
    else if (this.#awaitsFields) this.#summon('TUTOR', inbound);
    else if (inbound.aid === 'pa3') this.#askForFields();
    else if (inbound.aid !== 'enter' || !this.#takeWord(inbound)) return this.#pass(record, inbound);
    return undefined;
  }

  #pass(record: Buffer, inbound: Inbound): Buffer {
    if (inbound.aid === 'clear') this.#placed = undefined;
    const typed = this.#typedIn(inbound);
    this.#shadow.read(inbound);
    this.#owner.hear({ kind: 'key', name: inbound.aid, typed });
    return record;
  }

  #askForFields(): void {
    this.#awaitsFields = true;
    this.terminal.wire.write(Buffer.of(COMMAND.readModifiedAll));
  }

  /** The field that held the word gets back what it had before. */
  #takeWord(inbound: Inbound): boolean {
    const typed = typedWord(this.#owner.words(), inbound, this.#shadow, this.terminal.device.codePage);
    if (typed) this.#summon(typed.word, typed.rest);
    return typed !== undefined;
  }

  #summon(word: string, typed: Inbound): void {
    this.#shadow.read(typed);
    this.#owner.summon(word);
  }

  #typedIn({ fields, unformatted }: Inbound): string {
    const open = fields.filter(({ address }) => this.#shadow.isOpenField(address)).map(({ data }) => data);
    return [unformatted, ...open].map((data) => this.terminal.device.codePage.decode(data).trim()).join('\n');
  }

  /** The record that a cleared screen would have sent without the bar. */
  #withoutFields(record: Buffer): Buffer {
    const { fields } = this.#parse(record);
    return fields.length > 0
      ? Buffer.concat([record.subarray(0, HEADER.inbound), ...fields.map(({ data }) => data)])
      : record;
  }

  #parse(record: Buffer): Inbound {
    return parseInbound(record, ALTERNATE_SIZES[this.terminal.device.model]);
  }

  #bar(): PlacedBar | undefined {
    const bar = this.#owner.isStillLearners() ? this.#owner.bar() : undefined;
    return bar && placeBar(bar, this.#shadow, this.terminal.device);
  }

  /** The bar rides on a write, so that keys typed ahead find the screen complete when the keyboard is freed. */
  #writeWithBar(record: Buffer): void {
    const { wire } = this.terminal;
    const isWrite = record.length >= HEADER.outbound && (record[0] === COMMAND.write || ERASING.includes(record[0]));
    const bar = this.#bar();
    this.#placed = bar;
    wire.write(bar && isWrite ? joined(record, bar.record) : record);
    if (bar && !isWrite) wire.write(bar.record);
  }

  #undoing(): Buffer | undefined {
    const placed = this.#placed;
    return (
      placed &&
      this.#shadow.paint(new OutboundRecord(this.terminal.device, 'write'), placed.start, placed.end).toBuffer()
    );
  }
}

const joined = (first: Buffer, second: Buffer): Buffer => Buffer.concat([first, second.subarray(HEADER.outbound)]);

/** The reply to Read Modified All still bears PA3, after which a parser expects no fields. */
const asEnter = (reply: Buffer): Buffer => Buffer.concat([Buffer.of(AID_BYTES.enter), reply.subarray(1)]);
