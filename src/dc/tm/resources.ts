import { Channel } from '../../base/events/index.ts';
import type { Libraries } from '../libraries/index.ts';
import type { ResourceKind, ResourceStatus, RoutingCode } from './resource.ts';
import { Area, Database, Lterm, Program, Resource, Transaction } from './resource.ts';

type Statuses = readonly ResourceStatus[];
type ResourceChange<Definition> = Readonly<{ set?: Statuses; clear?: Statuses; alter?: Partial<Definition> }>;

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

  constructor(public libraries: Libraries) {
    this.master = this.ltermNamed(libraries.lterms.find(({ master }) => master)?.name ?? 'MASTER');
    this.install(libraries);
  }

  /** Takes new definitions. What keeps its name keeps its queue and statuses; a running program keeps its old PSB. */
  install(libraries: Libraries): void {
    const hasSameNames = libraries.edited && libraries !== this.libraries;
    this.libraries = libraries;
    if (hasSameNames) {
      for (const program of this.programs.values()) program.regenerate(libraries.programs);
      for (const database of this.databases.values()) database.regenerate(libraries.databases);
      return;
    }
    const [areas, codes] = [new Map<string, Area['definition']>(), new Map<string, RoutingCode['definition']>()];
    for (const { name: database, areas: names } of libraries.databases.values()) {
      for (const name of names) areas.set(name, { name, database });
    }
    for (const { code: name, routedTo: program } of libraries.transactions.values()) {
      if (program) codes.set(name, { name, program });
    }
    regenerate(this.transactions, libraries.transactions, (name) => new Transaction('TRAN', name));
    regenerate(this.programs, libraries.programs, (name) => new Program(name));
    regenerate(this.databases, libraries.databases, (name) => new Database('DATABASE', name));
    regenerate(this.areas, areas, (name) => new Area('AREA', name));
    regenerate(this.routingCodes, codes, (name) => new Resource('RTCODE', name));
    for (const { name } of libraries.lterms) this.ltermNamed(name);
  }

  /** Creates the LTERM if there is none. */
  ltermNamed(name: string): Lterm {
    return ensure(this.lterms, name, () => new Lterm('LTERM', name));
  }

  /** A class, node or user. No source defines these, so it is created when it is first named. */
  dynamic(kind: 'CLASS' | 'NODE' | 'USER', name: string): Resource {
    const map = { CLASS: this.classes, NODE: this.nodes, USER: this.users }[kind];
    return ensure(map, name, () => new Resource(kind, name));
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
    if (kind === 'CLASS' || kind === 'NODE' || kind === 'USER') return this.dynamic(kind, name);
    const { transactions: TRAN, programs: PROGRAM, databases: DATABASE, areas: AREA, routingCodes: RTCODE } = this;
    return { TRAN, PROGRAM, DATABASE, AREA, RTCODE }[kind].get(name);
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

function ensure<Value>(map: Map<string, Value>, name: string, create: (name: string) => Value): Value {
  const value = map.get(name) ?? create(name);
  map.set(name, value);
  return value;
}

function regenerate<Definition extends object, R extends Resource<Definition>>(
  resources: Map<string, R>,
  definitions: ReadonlyMap<string, Definition>,
  create: (name: string) => R,
): void {
  for (const name of definitions.keys()) ensure(resources, name, create).regenerate(definitions);
  for (const name of resources.keys()) if (!definitions.has(name)) resources.delete(name);
}
