import type { Action } from '../../../dc/terminal/actions.ts';
import type { Terminal } from '../../../dc/terminal/terminal.ts';
import { FieldFinder } from '../../driver/field-finder.ts';
import { sends } from '../../driver/keys.ts';
import { quoted } from '../../driver/notation.ts';
import type { Formats } from '../../driver/target.ts';
import { stepsOf } from '../language/key-steps.ts';
import { Edits } from './edits.ts';
import { evidenceOf, type Landmark, landmarksOf } from './landmarks.ts';
import type { RecordedStep, Recording } from './recording.ts';
import { SecretNames } from './secrets.ts';

/** A terminal, and the name that a flow calls it by. */
export interface Seat {
  readonly terminal: Terminal;
  readonly name: string;
}

/** What the recorder knows of one terminal. */
interface Track extends Seat {
  /** Those of the last screen that was noted. */
  landmarks: readonly Landmark[];
  /** The keys that have yet to become steps. */
  edits: Edits | undefined;
  /** Keys that wait in the terminal's type-ahead. */
  readonly queued: Action[];
}

/** After this many, the steps that lead up to a recording are no longer kept. */
const MAX_LEAD_IN = 2000;

/**
 * Turns a user's keys into steps. It follows the whole session, because a flow starts on the first screen and a
 * recording may start anywhere. What is typed into a dark field never becomes a step.
 */
export class Recorder {
  readonly #describe: Formats['describe'] | undefined;
  readonly #tracks = new WeakMap<Terminal, Track>();
  readonly #steps: RecordedStep[] = [];
  readonly #secrets = new SecretNames();
  /** The terminal that the user was last at. */
  #last: Track | undefined;
  /** The index of the first step of the recording in progress. */
  #start: number | undefined;
  #hasLeadIn = true;

  constructor(describe?: Formats['describe']) {
    this.#describe = describe;
  }

  get isRecording(): boolean {
    return this.#start !== undefined;
  }

  start(front: Seat): void {
    const track = this.#turnTo(front);
    this.#endEdits(track);
    this.#start = this.#steps.length;
    // The whole first screen counts as new.
    track.landmarks = [];
    this.#noteScreen(track);
  }

  /** The recording so far. */
  peek(front: Seat): Recording {
    const track = this.#turnTo(front);
    this.#endEdits(track);
    this.#noteScreen(track);
    const start = this.#start ?? this.#steps.length;
    const leadIn = this.#hasLeadIn ? this.#steps.slice(0, start).filter(({ isCheck }) => !isCheck) : [];
    return { leadIn, steps: this.#steps.slice(start) };
  }

  stop(): void {
    this.#start = undefined;
  }

  /** Performs an action, and notes it. */
  perform(seat: Seat, action: Action): void {
    const track = this.#turnTo(seat);
    const { terminal } = track;
    if (terminal.lock) {
      this.#performLocked(track, action);
      return;
    }
    if (!track.edits) this.#noteScreen(track);
    if (sends(action)) {
      this.#send(track, action);
      terminal.perform(action);
      return;
    }
    const { screen } = terminal;
    const field = screen.fieldAt(screen.cursorAddress);
    track.edits ??= new Edits(screen);
    if (terminal.perform(action) === 'done' && action.name !== 'reset') track.edits.add(action, field);
  }

  /** A slip and its Reset are left out. A Reset that gives up on the host is kept. */
  #performLocked(track: Track, action: Action): void {
    const { terminal, queued } = track;
    const givesUp = action.name === 'reset' && terminal.lock?.reason === 'waiting' && queued.length === 0;
    if (givesUp || action.name === 'attention') this.#send(track, action);
    if (action.name === 'reset') queued.length = 0;
    if (terminal.perform(action) === 'queued') queued.push(action);
  }

  /** Keys typed ahead become steps once the terminal has played them. Any of them may have gone into a dark field. */
  #notePlayed(track: Track): void {
    const { terminal, queued } = track;
    if (queued.length <= terminal.typeAhead) return;
    this.#turnTo(track);
    const isSecret = terminal.screen.fields.some((field) => !field.protected && field.intensity === 'dark');
    for (const action of queued.splice(0, queued.length - terminal.typeAhead)) {
      track.edits ??= new Edits(undefined);
      if (sends(action)) this.#send(track, action);
      else track.edits.add(action, undefined, isSecret);
    }
  }

  #send(track: Track, action: Action): void {
    this.#endEdits(track);
    this.#add(track, stepsOf(action));
  }

  /** On a change of terminal, the steps at the last one are completed first. */
  #turnTo(seat: Seat): Track {
    const track = this.#tracks.get(seat.terminal) ?? this.#follow(seat);
    const last = this.#last;
    this.#last = track;
    if (last && last !== track) {
      this.#endEdits(last);
      this.#noteScreen(last);
    }
    return track;
  }

  #follow({ terminal, name }: Seat): Track {
    const track = { terminal, name, landmarks: landmarksOf(terminal), edits: undefined, queued: [] };
    this.#tracks.set(terminal, track);
    terminal.onChange(() => this.#notePlayed(track));
    return track;
  }

  /** Turns the keys since the last step into steps. */
  #endEdits(track: Track): void {
    const { terminal, edits } = track;
    track.edits = undefined;
    if (!edits) return;
    const finder = new FieldFinder(terminal, this.#describe);
    this.#add(track, edits.toSteps(terminal.screen, finder, this.#secrets));
  }

  /** Adds expectations for what is new on the screen. */
  #noteScreen(track: Track): void {
    const before = track.landmarks;
    track.landmarks = landmarksOf(track.terminal);
    const checks = evidenceOf(before, track.landmarks).map((text) => `expect ${quoted(text)}`);
    this.#add(track, checks, true);
  }

  #add({ name }: Track, sources: readonly string[], isCheck = false): void {
    this.#steps.push(...sources.map((source) => ({ terminal: name, source, isCheck })));
    if (this.isRecording || this.#steps.length <= MAX_LEAD_IN) return;
    this.#steps.length = 0;
    this.#hasLeadIn = false;
  }
}
