import type { CodePage } from '../../base/codec/index.ts';
import type {
  ControlTable,
  DeviceFormat,
  DevicePage,
  Format,
  LogicalPage,
  MessageDescriptor,
  MfsDefinitions,
} from '../../base/gen/index.ts';
import type { Model } from '../terminal/index.ts';
import { chooseDevice, planScreens, type ScreenPlan } from './screen-plan.ts';

export interface FormatSet {
  readonly definitions: MfsDefinitions;
  /** Of the application whose programs read the messages that these MIDs build. */
  readonly codePage: CodePage;
}

export interface Mid {
  readonly definition: MessageDescriptor;
  readonly codePage: CodePage;
}

/** A MOD with all that it refers to, for one model of terminal. An online change does not alter it. */
export interface BoundMod {
  readonly definition: MessageDescriptor;
  readonly pages: readonly [BoundPage, ...BoundPage[]];
  readonly tables: { get(name: string): ControlTable | undefined };
}

export interface BoundPage {
  readonly definition: LogicalPage;
  /** One for each physical page. */
  readonly screens: readonly [ScreenPlan, ...ScreenPlan[]];
  /** Undefined if the page has no NXT, or if that MID is missing. */
  readonly mid: Mid | undefined;
}

/** The formats of a running system. It never changes: an online change makes a new one. */
export class FormatLibrary {
  readonly #bound = new Map<string, BoundMod | undefined>();
  readonly #screens = new Map<DevicePage, BoundPage['screens']>();

  /** The first set that has a name wins, so the system formats come last. */
  constructor(private readonly sets: readonly FormatSet[]) {}

  findMod(name: string): MessageDescriptor | undefined {
    return this.#findMessage(name, 'OUTPUT')?.definition;
  }

  findMid(name: string): MessageDescriptor | undefined {
    return this.#findMessage(name, 'INPUT')?.definition;
  }

  findFormat(name: string): Format | undefined {
    return this.#setWith('formats', name)?.definitions.formats.get(name);
  }

  /** Sorted, as are the other lists. */
  modNames(): string[] {
    return this.#namesOf('messages').filter((name) => this.#typeOf(name) === 'OUTPUT');
  }

  formatNames(): string[] {
    return this.#namesOf('formats');
  }

  /** Undefined if there is no such MOD, or if it has no format that this model can show. */
  bind(name: string, model: Model): BoundMod | undefined {
    const mod = this.findMod(name);
    if (!mod) return undefined;
    const key = `${model}${name}`;
    if (!this.#bound.has(key)) this.#bound.set(key, this.#bind(mod, model));
    return this.#bound.get(key);
  }

  #findMessage(name: string, type: MessageDescriptor['type']): Mid | undefined {
    const set = this.#setWith('messages', name);
    const definition = set?.definitions.messages.get(name);
    return set && definition?.type === type ? { definition, codePage: set.codePage } : undefined;
  }

  #typeOf(name: string): MessageDescriptor['type'] | undefined {
    return this.#setWith('messages', name)?.definitions.messages.packed.get(name)?.type;
  }

  #setWith(kind: keyof MfsDefinitions, name: string): FormatSet | undefined {
    return this.sets.find(({ definitions }) => definitions[kind].has(name));
  }

  #namesOf(kind: keyof MfsDefinitions): string[] {
    return [...new Set(this.sets.flatMap(({ definitions }) => [...definitions[kind].keys()]))].sort();
  }

  #bind(mod: MessageDescriptor, model: Model): BoundMod | undefined {
    const device = chooseDevice(this.findFormat(mod.format)?.devices ?? [], model, mod.ignoresFeatures);
    if (!device) return undefined;
    const [first, ...rest] = mod.pages.flatMap((page) => this.#bindPage(page, device) ?? []);
    const tables = { get: (name: string) => this.#setWith('tables', name)?.definitions.tables.get(name) };
    return first && { definition: mod, pages: [first, ...rest], tables };
  }

  #bindPage(definition: LogicalPage, device: DeviceFormat): BoundPage | undefined {
    const [name] = definition.devicePages;
    const page = name === undefined ? device.pages[0] : device.pages.find((candidate) => candidate.name === name);
    if (!page) return undefined;
    // MODs that share a DPAGE share its plans, which is how a device knows that a format is already on its screen.
    const screens = this.#screens.get(page) ?? planScreens(device, page);
    this.#screens.set(page, screens);
    const mid = definition.next === undefined ? undefined : this.#findMessage(definition.next, 'INPUT');
    return { definition, screens, mid };
  }
}
