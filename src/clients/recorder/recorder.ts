import type { Action, Terminal } from '../../dc/terminal/index.ts';
import { type DescribeScreen, FieldFinder, inRows, PHRASE, quoted, sends } from '../screen/index.ts';
import { Edits, SecretNames, stepsOf } from './edits.ts';
import type { RecordedStep, Recording } from './recording.ts';

/** A terminal, and the name that a flow calls it by. */
export interface NamedTerminal {
  readonly terminal: Terminal;
  readonly name: string;
}

/** What the recorder knows of one terminal. */
interface TerminalState extends NamedTerminal {
  /** The stable text of the last screen that was seen. */
  phrases: readonly StableText[];
  /** The keys that have yet to become steps. */
  edits: Edits | undefined;
  /** Keys that wait in the terminal's type-ahead. */
  readonly queued: Action[];
}

/** After this many, the steps that lead up to a recording are no longer kept. */
const MAX_LEAD_IN = 2000;

/** A phrase of protected text that would be the same on another day and at another terminal. */
interface StableText {
  readonly text: string;
  readonly isBright: boolean;
}

/** Times, dates and IMS's `yyddd/hhmmss`. */
const CHANGING = /\S*\d[:/.-]\d\d\S*/g;
const HAS_WORD = /\p{L}{3}/u;
const KEY_LEGEND = /\bP?[FA]\d+\b|^(?:Enter|Clear)[= ]/;

/**
 * Turns a user's keys into steps. It follows the whole session, because a flow starts on the first screen and a
 * recording may start anywhere. What is typed into a dark field never becomes a step.
 */
export class Recorder {
  readonly #states = new WeakMap<Terminal, TerminalState>();
  readonly #steps: RecordedStep[] = [];
  readonly #secrets = new SecretNames();
  /** The terminal that the user was last at. */
  #last: TerminalState | undefined;
  /** The index of the first step of the recording in progress. */
  #start: number | undefined;
  #hasLeadIn = true;

  constructor(private readonly describe?: DescribeScreen) {}

  get isRecording(): boolean {
    return this.#start !== undefined;
  }

  start(front: NamedTerminal): void {
    const state = this.#switchTo(front);
    this.#endEdits(state);
    this.#start = this.#steps.length;
    // The whole first screen counts as new.
    state.phrases = [];
    this.#noteScreen(state);
  }

  /** The recording so far. */
  peek(front: NamedTerminal): Recording {
    const state = this.#switchTo(front);
    this.#endEdits(state);
    this.#noteScreen(state);
    const start = this.#start ?? this.#steps.length;
    const leadIn = this.#hasLeadIn ? this.#steps.slice(0, start).filter(({ isCheck }) => !isCheck) : [];
    return { leadIn, steps: this.#steps.slice(start) };
  }

  stop(): void {
    this.#start = undefined;
  }

  /** Performs an action, and notes it. */
  perform(namedTerminal: NamedTerminal, action: Action): void {
    const state = this.#switchTo(namedTerminal);
    const { terminal } = state;
    if (terminal.lock) {
      this.#performLocked(state, action);
      return;
    }
    if (!state.edits) this.#noteScreen(state);
    if (sends(action)) {
      this.#send(state, action);
      terminal.perform(action);
      return;
    }
    const { screen } = terminal;
    const field = screen.fieldAt(screen.cursorAddress);
    state.edits ??= new Edits(screen);
    if (terminal.perform(action) === 'done' && action.name !== 'reset') state.edits.add(action, field);
  }

  /** A typing error and its Reset are left out. A Reset that stops waiting for the host is kept. */
  #performLocked(state: TerminalState, action: Action): void {
    const { terminal, queued } = state;
    const givesUp = action.name === 'reset' && terminal.lock?.reason === 'waiting' && queued.length === 0;
    if (givesUp || action.name === 'attention') this.#send(state, action);
    if (action.name === 'reset') queued.length = 0;
    if (terminal.perform(action) === 'queued') queued.push(action);
  }

  /** Keys typed ahead become steps once the terminal has played them. Any of them may have gone into a dark field. */
  #notePlayed(state: TerminalState): void {
    const { terminal, queued } = state;
    if (queued.length <= terminal.typeAhead) return;
    this.#switchTo(state);
    const isSecret = terminal.screen.fields.some((field) => !field.protected && field.intensity === 'dark');
    for (const action of queued.splice(0, queued.length - terminal.typeAhead)) {
      state.edits ??= new Edits(undefined);
      if (sends(action)) this.#send(state, action);
      else state.edits.add(action, undefined, isSecret);
    }
  }

  #send(state: TerminalState, action: Action): void {
    this.#endEdits(state);
    this.#add(state, stepsOf(action));
  }

  /** On a change of terminal, the steps at the last one are completed first. */
  #switchTo(namedTerminal: NamedTerminal): TerminalState {
    const state = this.#states.get(namedTerminal.terminal) ?? this.#follow(namedTerminal);
    const last = this.#last;
    this.#last = state;
    if (last && last !== state) {
      this.#endEdits(last);
      this.#noteScreen(last);
    }
    return state;
  }

  #follow({ terminal, name }: NamedTerminal): TerminalState {
    const state = { terminal, name, phrases: stableTextOf(terminal), edits: undefined, queued: [] };
    this.#states.set(terminal, state);
    terminal.onChange(() => this.#notePlayed(state));
    return state;
  }

  /** Turns the keys since the last step into steps. */
  #endEdits(state: TerminalState): void {
    const { terminal, edits } = state;
    state.edits = undefined;
    if (!edits) return;
    const finder = new FieldFinder(terminal, this.describe);
    this.#add(state, edits.toSteps(terminal.screen, finder, this.#secrets));
  }

  /** Adds expectations for what is new on the screen. */
  #noteScreen(state: TerminalState): void {
    const before = state.phrases;
    state.phrases = stableTextOf(state.terminal);
    const checks = phrasesToExpect(before, state.phrases).map((text) => `expect ${quoted(text)}`);
    this.#add(state, checks, true);
  }

  #add({ name }: TerminalState, sources: readonly string[], isCheck = false): void {
    this.#steps.push(...sources.map((source) => ({ terminal: name, source, isCheck })));
    if (this.isRecording || this.#steps.length <= MAX_LEAD_IN) return;
    this.#steps.length = 0;
    this.#hasLeadIn = false;
  }
}

const blanks = (text: string): string => ' '.repeat(text.length);

function stableTextOf({ screen, lterm }: Terminal): StableText[] {
  return inRows(screen.cells, screen.size).flatMap((cells) => {
    const shown = cells.map(({ character, look }) => (look.protected ? character : ' ')).join('');
    const steady = (lterm ? shown.replaceAll(lterm, blanks) : shown).replace(CHANGING, blanks);
    return [...steady.matchAll(PHRASE)]
      .filter(([text]) => HAS_WORD.test(text) && !KEY_LEGEND.test(text))
      .map(({ 0: text, index }) => ({ text, isBright: cells[index]?.look.intensity === 'bright' }));
  });
}

const wordCount = ({ text }: StableText): number => text.match(/\p{L}+/gu)?.length ?? 0;

/** The first new phrase, which is often a title, and the last new bright one, which is often a message. */
function phrasesToExpect(before: readonly StableText[], now: readonly StableText[]): string[] {
  const added = now.filter(({ text }) => !before.some((old) => old.text.includes(text)));
  const title = added.find((phrase) => wordCount(phrase) > 1) ?? added[0];
  const message = added.findLast((phrase) => phrase.isBright && wordCount(phrase) > 2);
  return [...new Set([title, message])].flatMap((phrase) => phrase?.text ?? []);
}
