// Records what each key causes, for the trace. The narration part turns the record into text.
import { Channel } from '../../base/events/index.ts';
import { MESSAGE_PATH, type RegionEvent } from '../../dc/events/index.ts';
import type { ScreenDescription } from '../../dc/mfs/index.ts';
import type { ScreenView } from '../../dc/terminal/index.ts';
import type { OnlineSystem, Stepper } from '../../programs/regions/index.ts';
import { Interaction, type Recorded, recorded, type TraceEvent } from './interaction.ts';

export const INTERACTIONS_KEPT = 10;
const SECONDS_KEPT = 60;
const SECRETS_KEPT = 256;

/** The events that the trace records beside those of a message's path. */
const OTHER_KINDS = ['key', 'no-message', 'command', 'dialog', 'delay', 'lock', 'deadlock', 'failed-call'] as const;

export interface TracedSystem extends OnlineSystem {
  /** The MFS format on a terminal's screen, if there is one. */
  describeScreen(lterm: string): ScreenDescription | undefined;
}

/** The terminals to record. */
interface TracedTerminals {
  includes(lterm: string): boolean;
  /** Without it, every field sent to a dialog is taken to be dark. */
  screenOf?(lterm: string): ScreenView | undefined;
}

/** Groups the system's events into an interaction for each key pressed at a traced terminal. Memory use is bounded. */
export class TraceRecorder {
  readonly stepper: Stepper;
  readonly changes = new Channel<Interaction>();
  /** Counts the messages that programs take, from any terminal. */
  readonly transactions = new RateMeter();
  /** Text typed into dark fields, oldest first. It is kept across interactions, as a database may return it later. */
  readonly secrets = new Set<string>();
  readonly #interactions = new Map<string, Interaction[]>();
  /** By region: the interactions that its next sync point will commit or back out, and the one it last worked on. */
  readonly #work = new Map<number, { readonly open: Set<Interaction>; last: Interaction | undefined }>();
  /** Stops recording. */
  readonly close: () => void;

  constructor(
    readonly system: TracedSystem,
    private readonly terminals: TracedTerminals,
  ) {
    this.stepper = system.scheduler.stepper;
    this.close = system.tm.events.listen([...MESSAGE_PATH, ...OTHER_KINDS], (event) => this.#record(recorded(event)));
  }

  /** Oldest first. */
  interactionsOf(lterm: string): readonly Interaction[] {
    return this.#interactions.get(lterm) ?? [];
  }

  #record(event: TraceEvent | Recorded<'key'>): void {
    if (event.kind === 'key') this.#begin(event);
    else if (event.kind === 'enqueue') this.#addEnqueue(event);
    else if (event.kind === 'output') this.#addOutput(event);
    else if ('region' in event) this.#inRegion(event);
    else this.#add(this.interactionsOf(event.lterm).at(-1), event);
  }

  #begin(key: Recorded<'key'>): void {
    const { lterm } = key;
    if (!this.terminals.includes(lterm)) return;
    const screen = this.terminals.screenOf?.(lterm);
    const darkFields = this.#noteDarkFields(key, screen);
    const { libraries } = this.system.resources;
    const interaction = new Interaction({ lterm, key, darkFields, visibleText: screen?.text ?? '', libraries });
    this.#interactions.set(lterm, [...this.interactionsOf(lterm), interaction].slice(-INTERACTIONS_KEPT));
    for (const name of this.#interactions.keys()) if (!this.terminals.includes(name)) this.#interactions.delete(name);
    this.changes.emit(interaction);
  }

  /** Keeps what was typed into dark fields, and returns their addresses. A field is dark unless known not to be. */
  #noteDarkFields({ fields, format, codePage }: Recorded<'key'>, screen: ScreenView | undefined): Set<number> {
    const addresses = new Set<number>();
    for (const { address, data } of fields) {
      const look = screen?.cells[address]?.look ?? format?.fields.find((each) => each.address === address)?.attributes;
      if (look && look.intensity !== 'dark') continue;
      addresses.add(address);
      const text = codePage.decode(data).trim();
      // A protected field holds only what its program put there.
      if (look?.protected === false && text) addBounded(this.secrets, text, SECRETS_KEPT);
    }
    return addresses;
  }

  /** An input's enqueue event comes straight after its input event, and gives the interaction the input's id. */
  #addEnqueue(event: Recorded<'enqueue'>): void {
    const latest = this.interactionsOf(event.cause.lterm).at(-1);
    if (latest?.events.at(-1)?.kind === 'input') latest.inputId ??= event.cause.inputId;
    this.#add(this.#causeOf(event), event);
  }

  /** Output belongs to the key that caused it, and to one such as PA2 that asked to see it. */
  #addOutput(event: Recorded<'output'>): void {
    const [causing, latest] = [this.#causeOf(event), this.interactionsOf(event.lterm).at(-1)];
    const last = latest?.events.at(-1)?.kind;
    this.#add(causing, event);
    const isAwaited = last === 'no-message' || (!event.cause && last !== 'output');
    if (latest !== causing && isAwaited) this.#add(latest, event);
  }

  /** The workbench's calls have no input message. Its region's job name is the name of the user's terminal. */
  #inRegion(event: TraceEvent & RegionEvent): void {
    const region = event.cause ? undefined : this.system.scheduler.regions.get(event.region);
    if (region?.scheduling?.source.endedBy !== 'user') this.#inProgram(event);
    else if (event.kind !== 'abend') this.#add(this.interactionsOf(region.jobName).at(-1), event);
  }

  /** Events between messages have no cause, but the last calls and the sync point belong to the messages read. */
  #inProgram(event: TraceEvent & RegionEvent): void {
    const { kind, region, cause } = event;
    if (kind === 'call' && event.pcbIndex === 0 && event.func === 'GU' && cause) this.transactions.count();
    if (kind === 'schedule') this.#work.delete(region);
    const interaction = this.#causeOf(event);
    const work = this.#work.get(region) ?? (interaction && { open: new Set<Interaction>(), last: interaction });
    if (!work) return;
    this.#work.set(region, work);
    if (cause) work.last = interaction;
    if (interaction && !work.open.has(interaction)) addBounded(work.open, interaction, INTERACTIONS_KEPT);
    const settles = kind === 'commit' || kind === 'backout';
    for (const each of settles ? work.open : [work.last]) this.#add(each, event);
    if (settles) work.open.clear();
  }

  #causeOf({ cause }: Pick<RegionEvent, 'cause'>): Interaction | undefined {
    return cause && this.#interactions.get(cause.lterm)?.findLast(({ inputId }) => inputId === cause.inputId);
  }

  #add(interaction: Interaction | undefined, event: TraceEvent): void {
    if (!interaction) return;
    interaction.add(event);
    this.changes.emit(interaction);
  }
}

/** Makes `item` the newest, and drops the oldest if there are then too many. */
function addBounded<T>(items: Set<T>, item: T, limit: number): void {
  items.delete(item);
  const [oldest = item] = items.add(item);
  if (items.size > limit) items.delete(oldest);
}

/** Counts events in each of the last seconds. It goes by real time, since an injected clock may stand still. */
export class RateMeter {
  total = 0;
  readonly #counts = new Map<number, number>();

  constructor(private readonly milliseconds = (): number => performance.now()) {}

  count(): void {
    const second = this.#second;
    const before = this.#counts.get(second) ?? 0;
    this.total++;
    this.#counts.set(second, before + 1);
    if (before > 0) return;
    for (const kept of this.#counts.keys()) if (kept < second - SECONDS_KEPT) this.#counts.delete(kept);
  }

  /** The count for each of the last 60 whole seconds, oldest first. */
  get history(): number[] {
    const first = this.#second - SECONDS_KEPT;
    return Array.from({ length: SECONDS_KEPT }, (_, i) => this.#counts.get(first + i) ?? 0);
  }

  get #second(): number {
    return Math.floor(this.milliseconds() / 1000);
  }
}
