import type { CodePage } from '../../base/codec/code-page.ts';
import type {
  ControlTable,
  DeviceFormat,
  DevicePage,
  Format,
  LogicalPage,
  MessageDescriptor,
  MfsDefinitions,
} from '../../base/gen/mfs/definition.ts';
import type { Model } from '../terminal/connection.ts';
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

/** A MOD with all that it refers to, for one model of terminal. It never looks at the library again. */
export interface BoundMod {
  readonly definition: MessageDescriptor;
  readonly pages: readonly [BoundPage, ...BoundPage[]];
  readonly tables: ReadonlyMap<string, ControlTable>;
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
  readonly #formats = new Map<string, Format>();
  readonly #messages = new Map<string, Mid>();
  readonly #tables = new Map<string, ControlTable>();
  readonly #bound = new Map<string, BoundMod | undefined>();
  readonly #screens = new Map<DevicePage, BoundPage['screens']>();

  /** The first set that has a name wins, so the system formats come last. */
  constructor(sets: readonly FormatSet[]) {
    for (const { definitions, codePage } of sets.toReversed()) {
      for (const format of definitions.formats) this.#formats.set(format.name, format);
      for (const table of definitions.tables) this.#tables.set(table.name, table);
      for (const definition of definitions.messages) this.#messages.set(definition.name, { definition, codePage });
    }
  }

  findMod(name: string): MessageDescriptor | undefined {
    return this.#findMessage(name, 'OUTPUT')?.definition;
  }

  findMid(name: string): MessageDescriptor | undefined {
    return this.#findMessage(name, 'INPUT')?.definition;
  }

  findFormat(name: string): Format | undefined {
    return this.#formats.get(name);
  }

  /** Sorted, as are the other lists. */
  modNames(): string[] {
    return [...this.#messages.keys()].filter((name) => this.findMod(name)).sort();
  }

  formatNames(): string[] {
    return [...this.#formats.keys()].sort();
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
    const found = this.#messages.get(name);
    return found?.definition.type === type ? found : undefined;
  }

  #bind(mod: MessageDescriptor, model: Model): BoundMod | undefined {
    const device = chooseDevice(this.findFormat(mod.format)?.devices ?? [], model, mod.ignoresFeatures);
    if (!device) return undefined;
    const [first, ...rest] = mod.pages.flatMap((page) => this.#bindPage(page, device) ?? []);
    return first && { definition: mod, pages: [first, ...rest], tables: this.#tables };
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
