import { Channel } from '../../base/events/channel.ts';
import type { Libraries } from '../libraries/libraries.ts';
import {
  Area,
  areasOf,
  Database,
  Lterm,
  Program,
  Resource,
  type ResourceKind,
  type ResourceStatus,
  RoutingCode,
  routingCodesOf,
  Transaction,
} from './resource.ts';

const DEFAULT_MASTER = 'MASTER';

export interface ResourceChange<Definition> {
  readonly set?: readonly ResourceStatus[];
  readonly clear?: readonly ResourceStatus[];
  readonly alter?: Partial<Definition>;
}

/** The transactions, programs, databases and LTERMs of a running system, by name. */
export class Resources {
  readonly transactions = new Map<string, Transaction>();
  readonly programs = new Map<string, Program>();
  readonly databases = new Map<string, Database>();
  readonly areas = new Map<string, Area>();
  readonly routingCodes = new Map<string, RoutingCode>();
  readonly lterms = new Map<string, Lterm>();
  /** These three hold only what the operator has touched. */
  readonly classes = new Map<string, Resource>();
  readonly nodes = new Map<string, Resource>();
  readonly users = new Map<string, Resource>();
  readonly master: Lterm;
  /** Tells of each resource whose statuses or settings have changed. */
  readonly changes = new Channel<Resource>();
  #libraries: Libraries;

  constructor(libraries: Libraries) {
    this.#libraries = libraries;
    this.master = this.ltermNamed(libraries.lterms.find(({ master }) => master)?.name ?? DEFAULT_MASTER);
    this.install(libraries);
  }

  get libraries(): Libraries {
    return this.#libraries;
  }

  /** Takes new definitions. What keeps its name keeps its queue and statuses; a running program keeps its old PSB. */
  install(libraries: Libraries): void {
    this.#libraries = libraries;
    regenerate(this.transactions, libraries.transactions, Transaction);
    regenerate(this.programs, libraries.programs, Program);
    regenerate(this.databases, libraries.databases, Database);
    regenerate(this.areas, areasOf(libraries), Area);
    regenerate(this.routingCodes, routingCodesOf(libraries), RoutingCode);
    for (const { name } of libraries.lterms) this.ltermNamed(name);
  }

  /** Creates the LTERM if there is none. */
  ltermNamed(name: string): Lterm {
    return ensure(this.lterms, name, () => new Lterm(name));
  }

  classNumbered(number: number | string): Resource {
    return ensure(this.classes, String(number), () => new Resource('CLASS', String(number), {}));
  }

  nodeNamed(name: string): Resource {
    return ensure(this.nodes, name, () => new Resource('NODE', name, {}));
  }

  userNamed(name: string): Resource {
    return ensure(this.users, name, () => new Resource('USER', name, {}));
  }

  /** Where a message with this name goes. */
  destination(name: string): Transaction | Lterm | undefined {
    return this.transactions.get(name) ?? this.lterms.get(name);
  }

  programOf(transaction: Transaction): Program | undefined {
    return this.programs.get(transaction.definition.program);
  }

  /** The resource that a log record names. One that no source defines is created if need be. */
  named(kind: ResourceKind, name: string): Resource | undefined {
    if (kind === 'LTERM') return this.ltermNamed(name);
    if (kind === 'CLASS') return this.classNumbered(name);
    if (kind === 'NODE') return this.nodeNamed(name);
    if (kind === 'USER') return this.userNamed(name);
    if (kind === 'AREA') return this.areas.get(name);
    if (kind === 'RTCODE') return this.routingCodes.get(name);
    return { TRAN: this.transactions, PROGRAM: this.programs, DATABASE: this.databases }[kind].get(name);
  }

  all(): Resource[] {
    const maps = [this.transactions, this.programs, this.databases, this.lterms, this.classes, this.nodes, this.users];
    return [...maps, this.areas, this.routingCodes].flatMap((map): Resource[] => [...map.values()]);
  }

  /** Changes statuses or settings in a way that lasts over a warm start. */
  change<Definition extends object>(resource: Resource<Definition>, change: ResourceChange<Definition>): void {
    for (const status of change.clear ?? []) resource.statuses.delete(status);
    for (const status of change.set ?? []) resource.statuses.add(status);
    if (change.alter) resource.alter(change.alter);
    this.changes.emit(resource);
  }
}

function ensure<Value>(map: Map<string, Value>, name: string, create: () => Value): Value {
  const value = map.get(name) ?? create();
  map.set(name, value);
  return value;
}

function regenerate<Definition extends object, R extends Resource<Definition>>(
  resources: Map<string, R>,
  definitions: ReadonlyMap<string, Definition>,
  Kind: new (definition: Definition) => R,
): void {
  definitions.forEach((definition, name) => {
    const resource = resources.get(name);
    if (resource) resource.regenerate(definition);
    else resources.set(name, new Kind(definition));
  });
  if (resources.size === definitions.size) return;
  for (const name of resources.keys()) if (!definitions.has(name)) resources.delete(name);
}
