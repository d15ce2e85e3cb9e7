export type ResourceKind = 'TRAN' | 'PROGRAM' | 'DATABASE' | 'AREA' | 'RTCODE' | 'LTERM' | 'CLASS' | 'NODE' | 'USER';

/**
 * The words of /DISPLAY. For a transaction or an LTERM, STOPPED bars input and output, PSTOPPED only scheduling or
 * output, and PURGING only input. INQONLY is a database after /DBDUMP.
 */
export type ResourceStatus = 'STOPPED' | 'PSTOPPED' | 'PURGING' | 'USTOPPED' | 'LOCKED' | 'INQONLY' | 'TRACED';

/** Something that the operator can stop, start or change. Change it through `Resources`, which logs the change. */
export class Resource<Definition extends object = object> {
  readonly kind: ResourceKind;
  readonly name: string;
  readonly statuses = new Set<ResourceStatus>();
  #generated: Definition;
  #changes: Partial<Definition> = {};
  #definition: Definition;

  constructor(kind: ResourceKind, name: string, generated: Definition) {
    this.kind = kind;
    this.name = name;
    this.#generated = generated;
    this.#definition = generated;
  }

  /** What the source says, with the operator's changes on top. */
  get definition(): Definition {
    return this.#definition;
  }

  /** What /ASSIGN, /CHANGE and the like have changed. */
  get changes(): Partial<Definition> {
    return this.#changes;
  }

  /** The first of `statuses` that it has. */
  has(...statuses: readonly ResourceStatus[]): ResourceStatus | undefined {
    return this.statuses.size === 0 ? undefined : statuses.find((status) => this.statuses.has(status));
  }

  regenerate(generated: Definition): void {
    this.#generated = generated;
    this.#definition = generated;
    // Without changes there is no copy, which would unpack the DBD or the PSB.
    if (Object.keys(this.#changes).length > 0) this.alter({});
  }

  alter(changes: Partial<Definition>): void {
    this.#changes = { ...this.#changes, ...changes };
    this.#definition = { ...this.#generated, ...this.#changes };
  }
}
