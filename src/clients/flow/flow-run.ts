import { messageOf, suggestion, UserError } from '../../base/errors/index.ts';
import { MAX_VARIABLE_LENGTH } from '../../base/limits/index.ts';
import { counted } from '../../base/text/index.ts';
import type { DrivenTerminal, Driver } from '../driver/index.ts';
import { AbendFailure, type FieldLocator, type Screenshot, StepFailure, screenshotOf } from '../screen/index.ts';
import { Goldens } from './goldens.ts';
import { bindStep, type FlowStep } from './language/step.ts';
import { EXPECT_ABEND } from './language/system-expectations.ts';
import { journalLines } from './report/journal-lines.ts';

export interface RunSettings {
  readonly env?: Environment | undefined;
  readonly goldens?: Goldens | undefined;
  /** The values of a table's row. */
  readonly values?: ReadonlyMap<string, string> | undefined;
}

export interface FlowFailure {
  readonly step: FlowStep;
  /** One or more lines, which may hold any of the user's data. */
  readonly reason: string;
  readonly screenshot: Screenshot | undefined;
  /** The messages and calls of the last step that sent anything. */
  readonly journal: readonly string[];
}

type Environment = Readonly<Record<string, string | undefined>>;

const FROM_ENVIRONMENT = 'env.';

/** A flow in progress on a driver. Verbs do their work through it. */
export class FlowRun {
  readonly variables: Variables;
  /** The terminal that steps act on. Undefined until a step has needed one. */
  current: DrivenTerminal | undefined;
  readonly #goldens: Goldens;
  /** What was typed into dark fields. */
  readonly #secrets = new Set<string>();
  #stepsDone = 0;

  constructor(
    readonly driver: Driver,
    private readonly steps: readonly FlowStep[],
    { env = {}, goldens, values = new Map() }: RunSettings = {},
  ) {
    this.variables = new Variables(env);
    this.#goldens = goldens ?? new Goldens('check');
    for (const [name, value] of values) this.variables.set(name, value);
    driver.keystrokes.listen(({ action, isSecret }) => {
      if (isSecret && 'text' in action && action.text.trim() !== '') this.#secrets.add(action.text.trim());
    });
  }

  /** Undefined at the end. */
  get nextStep(): FlowStep | undefined {
    return this.steps[this.#stepsDone];
  }

  /** Runs the next step. */
  async advance(): Promise<FlowFailure | undefined> {
    const step = this.nextStep;
    if (!step) return undefined;
    try {
      const perform = bindStep(step, (name) => this.variables.get(name));
      await perform(this);
      return undefined;
    } catch (error) {
      const isExpected = error instanceof AbendFailure && this.steps[this.#stepsDone + 1]?.verb === EXPECT_ABEND;
      return isExpected ? undefined : this.#failureOf(step, error);
    } finally {
      this.#stepsDone++;
    }
  }

  /** Runs the remaining steps, up to the first that fails. */
  async finish(afterStep?: (step: FlowStep) => void): Promise<FlowFailure | undefined> {
    for (let step = this.nextStep; step; step = this.nextStep) {
      const failure = await this.advance();
      if (failure) return failure;
      afterStep?.(step);
    }
    return undefined;
  }

  /** The current terminal. It opens one if there is none yet, and with a name it changes to that one. */
  async terminal(name?: string): Promise<DrivenTerminal> {
    if (name !== undefined || !this.current) this.current = await this.driver.terminal(name);
    return this.current;
  }

  async expectGolden(name: string, masks: readonly (FieldLocator | RegExp)[]): Promise<void> {
    const driven = await this.terminal();
    const { terminal } = driven;
    const file = this.#goldens.fileOf(this.nextStep?.at.file ?? '', name);
    await this.driver.target.eventually(terminal, () => this.#goldens.check(file, driven.snapshot(...masks), terminal));
  }

  #failureOf(step: FlowStep, error: unknown): FlowFailure {
    const known = error instanceof StepFailure ? error : undefined;
    const journal = this.driver.local?.journal;
    const code = error instanceof AbendFailure && journal?.abends.at(-1)?.code;
    const advice = code ? `\nIf that is meant, make the next step: expect abend ${code}` : '';
    return {
      step,
      reason: (known?.reason ?? messageOf(error)) + advice,
      screenshot: known?.screenshot ?? (this.current && screenshotOf(this.current.terminal)),
      journal: journal ? journalLines(journal, [...this.#secrets]) : [],
    };
  }
}

const keyOf = (name: string): string => name.normalize().toLowerCase();

/** A flow's variables, whose names ignore case, and the environment's, as `env.NAME`. */
export class Variables {
  readonly #values = new Map<string, string>();

  constructor(private readonly env: Environment) {}

  set(name: string, value: string): void {
    if (value.length > MAX_VARIABLE_LENGTH) {
      throw new UserError(`The variable ${name} can hold ${counted(MAX_VARIABLE_LENGTH, 'character')} at most.`);
    }
    this.#values.set(keyOf(name), value);
  }

  get(name: string): string {
    if (name.startsWith(FROM_ENVIRONMENT)) return this.#fromEnvironment(name.slice(FROM_ENVIRONMENT.length));
    const value = this.#values.get(keyOf(name));
    if (value !== undefined) return value;
    const remedy = suggestion(name, [...this.#values.keys()]) || 'Use set, capture or table first.';
    throw new UserError(`The variable ${name} has no value. ${remedy}`);
  }

  #fromEnvironment(name: string): string {
    const value = this.env[name];
    if (typeof value !== 'string') throw new UserError(`The environment variable ${name} is not set.`);
    return value;
  }
}
