import type { Device, Host } from '../../dc/terminal/connection.ts';
import type { Terminal } from '../../dc/terminal/terminal.ts';
import { Tab, type TabListener } from './tab.ts';

/** Which terminal a tab asks the host for. `{}` lets the host choose. */
export interface TabRequest {
  readonly lterm?: string | undefined;
  readonly master?: boolean | undefined;
}

/** As many as the tab bar can show in 80 columns. */
export const MAX_TABS = 9;

/** The open tabs, of which there is always at least one, and the one in front. */
export class TabSet {
  /** Whether the host has a master terminal for this window. */
  readonly offersMaster: boolean;
  readonly #create: (request: TabRequest) => Tab;
  readonly #tabs: Tab[];
  #active: Tab;

  constructor(host: Host, device: Device, requests: readonly TabRequest[], listener: TabListener) {
    const [first = {}, ...others] = requests;
    this.offersMaster = requests.some(({ master }) => master);
    this.#create = (request) => new Tab(host, { device, ...request }, listener);
    this.#active = this.#create(first);
    this.#tabs = [this.#active, ...others.map(this.#create)];
  }

  get all(): readonly Tab[] {
    return this.#tabs;
  }

  get active(): Tab {
    return this.#active;
  }

  /** Connects the first tabs. If the host refuses them all, there is nothing to show, and this rejects as it did. */
  async connect(): Promise<void> {
    const failures = await Promise.all(this.#tabs.map((tab) => tab.connect()));
    if (failures.every(Boolean)) throw failures[0]?.refusal;
  }

  select(index: number): void {
    this.#active.markSeen();
    this.#active = this.#tabs.at(index % this.#tabs.length) ?? this.#active;
  }

  /** Goes round at either end. */
  step(by: 1 | -1): void {
    this.select(this.#tabs.indexOf(this.#active) + by);
  }

  /** False if there is no room for another. */
  open(request: TabRequest): boolean {
    if (this.#tabs.length >= MAX_TABS) return false;
    this.select(this.#tabs.push(this.#create(request)) - 1);
    void this.#active.connect();
    return true;
  }

  /**
   * Brings a terminal that someone else has connected to the front: in its LTERM's tab, or else a new one if it fits.
   */
  show(terminal: Terminal, master: boolean): void {
    const own = this.#tabs.find(({ name }) => name === terminal.lterm);
    const tab = own ?? (this.#tabs.length < MAX_TABS ? this.#create({ lterm: terminal.lterm, master }) : this.#active);
    if (!this.#tabs.includes(tab)) this.#tabs.push(tab);
    if (tab.terminal !== terminal) tab.adopt(terminal);
    this.select(this.#tabs.indexOf(tab));
  }

  /** False for the only tab, which stays. */
  closeActive(): boolean {
    if (this.#tabs.length === 1) return false;
    const index = this.#tabs.indexOf(this.#active);
    this.#active.close();
    this.#tabs.splice(index, 1);
    this.select(Math.max(index - 1, 0));
    return true;
  }

  closeAll(): void {
    for (const tab of this.#tabs) tab.close();
  }
}
