import { Channel } from '../../base/events/channel.ts';
import type { RegionEvent } from '../../dc/events/events.ts';
import { MESSAGE_PATH } from '../../dc/events/events.ts';
import type { ScreenDescription } from '../../dc/mfs/describe-screen.ts';
import type { ScreenView } from '../../dc/terminal/screen-view.ts';
import type { OnlineSystem } from '../../programs/regions/region.ts';
import type { Stepper } from '../../programs/regions/stepper.ts';
import { readDarkFields } from './dark/dark-fields.ts';
import { RateMeter } from './rate-meter.ts';
import { type Recorded, recorded, Story, type StoryEvent } from './story.ts';

export const STORIES_KEPT = 10;
const SECRETS_KEPT = 256;

const KINDS = [
  ...MESSAGE_PATH,
  'key',
  'no-message',
  'command',
  'dialog',
  'delay',
  'lock',
  'deadlock',
  'failed-call',
] as const;

export interface TracedSystem extends OnlineSystem {
  /** The MFS format on a terminal's screen, if there is one. */
  describeScreen(lterm: string): ScreenDescription | undefined;
}

/** The terminals whose stories are wanted. */
export interface Audience {
  follows(lterm: string): boolean;
  /** Without it, every field sent to a dialog is taken to be dark. */
  screenOf?(lterm: string): ScreenView | undefined;
}

/** Sorts the system's events into a story for each key of the terminals that it follows. Its memory is bounded. */
export class StoryRecorder {
  readonly system: TracedSystem;
  readonly stepper: Stepper;
  readonly changes = new Channel<Story>();
  /** Counts the messages that programs take, from any terminal. */
  readonly transactions = new RateMeter();
  /** What has been typed into dark fields, oldest first. It outlives its story, as it may come back from a database. */
  readonly secrets = new Set<string>();
  readonly #audience: Audience;
  readonly #stories = new Map<string, Story[]>();
  /** By region: the stories that its next sync point settles, and the last that it worked for. */
  readonly #work = new Map<number, { readonly open: Set<Story>; last: Story | undefined }>();
  readonly #stop: () => void;

  constructor(system: TracedSystem, audience: Audience) {
    this.system = system;
    this.stepper = system.scheduler.stepper;
    this.#audience = audience;
    this.#stop = system.tm.events.listen(KINDS, (event) => this.#hear(recorded(event)));
  }

  /** Oldest first. */
  storiesOf(lterm: string): readonly Story[] {
    return this.#stories.get(lterm) ?? [];
  }

  close(): void {
    this.#stop();
  }

  #hear(event: StoryEvent | Recorded<'key'>): void {
    if (event.kind === 'key') this.#begin(event);
    else if (event.kind === 'enqueue') this.#queued(event);
    else if (event.kind === 'output') this.#shown(event);
    else if ('region' in event) this.#inRegion(event);
    else this.#add(this.storiesOf(event.lterm).at(-1), event);
  }

  #begin(key: Recorded<'key'>): void {
    const { lterm } = key;
    if (!this.#audience.follows(lterm)) return;
    const screen = this.#audience.screenOf?.(lterm);
    const { darkFields, typed } = readDarkFields(key, screen);
    for (const secret of typed) addWithin(this.secrets, secret, SECRETS_KEPT);
    const { libraries } = this.system.resources;
    const story = new Story({ lterm, key, darkFields, visibleText: screen?.text ?? '', libraries });
    this.#stories.set(lterm, [...this.storiesOf(lterm), story].slice(-STORIES_KEPT));
    for (const name of this.#stories.keys()) if (!this.#audience.follows(name)) this.#stories.delete(name);
    this.changes.emit(story);
  }

  /** An input is queued straight after it is reported, which is how its story learns its id. */
  #queued(event: Recorded<'enqueue'>): void {
    const latest = this.storiesOf(event.cause.lterm).at(-1);
    if (latest?.events.at(-1)?.kind === 'input') latest.inputId ??= event.cause.inputId;
    this.#add(this.#causing(event), event);
  }

  /** Output belongs to the key that caused it, and to one such as PA2 that asked to see it. */
  #shown(event: Recorded<'output'>): void {
    const [causing, latest] = [this.#causing(event), this.storiesOf(event.lterm).at(-1)];
    const last = latest?.events.at(-1)?.kind;
    this.#add(causing, event);
    const isAwaited = last === 'no-message' || (!event.cause && last !== 'output');
    if (latest !== causing && isAwaited) this.#add(latest, event);
  }

  /** The workbench's calls come from no message. Its region has the name of the terminal whose keys make them. */
  #inRegion(event: StoryEvent & RegionEvent): void {
    const region = event.cause ? undefined : this.system.scheduler.regions.get(event.region);
    if (region?.scheduling?.source.endedBy !== 'user') this.#worked(event);
    else if (event.kind !== 'abend') this.#add(this.storiesOf(region.jobName).at(-1), event);
  }

  /** Between messages a program has no cause, yet its last calls and its sync point belong to those it has read. */
  #worked(event: StoryEvent & RegionEvent): void {
    const { kind, region, cause } = event;
    if (kind === 'call' && event.pcbIndex === 0 && event.func === 'GU' && cause) this.transactions.count();
    if (kind === 'schedule') this.#work.delete(region);
    const story = this.#causing(event);
    const work = this.#work.get(region) ?? (story && { open: new Set<Story>(), last: story });
    if (!work) return;
    this.#work.set(region, work);
    if (cause) work.last = story;
    if (story && !work.open.has(story)) addWithin(work.open, story, STORIES_KEPT);
    const settles = kind === 'commit' || kind === 'backout';
    for (const each of settles ? work.open : [work.last]) this.#add(each, event);
    if (settles) work.open.clear();
  }

  #causing({ cause }: Pick<RegionEvent, 'cause'>): Story | undefined {
    return cause && this.#stories.get(cause.lterm)?.findLast(({ inputId }) => inputId === cause.inputId);
  }

  #add(story: Story | undefined, event: StoryEvent): void {
    if (!story) return;
    story.add(event);
    this.changes.emit(story);
  }
}

/** Makes `item` the newest, and drops the oldest if there are then too many. */
function addWithin<T>(items: Set<T>, item: T, limit: number): void {
  items.delete(item);
  const [oldest = item] = items.add(item);
  if (items.size > limit) items.delete(oldest);
}
