import { setImmediate as nextTurn } from 'node:timers/promises';
import { UserError } from '../../base/errors/index.ts';
import type { Restart } from '../../db/store/index.ts';
import type { ControlRegion, Lterm, Resources, TransactionManager } from '../../dc/tm/index.ts';
import { noteRecord } from '../../dc/tm/index.ts';
import type {
  DatabaseControl,
  Job,
  OnlineSystem,
  ProgramCommandOutcome,
  Scheduler,
} from '../../programs/regions/index.ts';
import { isAtLeast } from '../roles/index.ts';
import { Security } from '../security/index.ts';
import { ASSIGN_COMMANDS } from './commands/assign.ts';
import { CONVERSATION_COMMANDS } from './commands/conversations.ts';
import { DATABASE_COMMANDS } from './commands/databases.ts';
import { DBRC_COMMANDS } from './commands/dbrc.ts';
import { HELP_COMMAND } from './commands/help.ts';
import { MESSAGE_COMMANDS } from './commands/messages.ts';
import { MODIFY_COMMANDS } from './commands/modify.ts';
import { RECOVER_COMMANDS, RecoveryLists } from './commands/recover.ts';
import { REGION_COMMANDS } from './commands/regions.ts';
import { STATUS_COMMANDS } from './commands/statuses.ts';
import { RESTART_ADVICE, SYSTEM_COMMANDS } from './commands/system.ts';
import { TERMINAL_COMMANDS } from './commands/terminals.ts';
import { TRACE_COMMANDS, Tracer } from './commands/trace.ts';
import { RESOURCE_DISPLAYS, ROUTING_CODE_DISPLAY } from './displays/resources.ts';
import { LOG_DISPLAYS, REGION_DISPLAY } from './displays/system.ts';
import { TERMINAL_DISPLAYS } from './displays/terminals.ts';
import { isCancelled, readCommand, withoutPasswords } from './language/command-text.ts';
import { type ParsedCommand, parseCommand } from './language/parse.ts';
import { comesBeforeRestart, comesBeforeSignOn } from './language/vocabulary.ts';
import { OnlineChange, type Staged } from './online-change.ts';
import { type CommandResult, type DeferredWork, Rejection, type Reply, ReplyBuilder, refusal } from './reply.ts';
import { type CommandDefinition, Request } from './request.ts';

/** Every command, in the order in which /HELP and the manual list those of a verb. */
export const COMMANDS: readonly CommandDefinition[] = [
  REGION_DISPLAY,
  RESOURCE_DISPLAYS,
  TERMINAL_DISPLAYS,
  LOG_DISPLAYS,
  RECOVER_COMMANDS,
  ROUTING_CODE_DISPLAY,
  DATABASE_COMMANDS,
  STATUS_COMMANDS,
  ASSIGN_COMMANDS,
  REGION_COMMANDS,
  TERMINAL_COMMANDS,
  MESSAGE_COMMANDS,
  SYSTEM_COMMANDS,
  DBRC_COMMANDS,
  MODIFY_COMMANDS,
  TRACE_COMMANDS,
  CONVERSATION_COMMANDS,
  HELP_COMMAND,
].flat();

export type ShutdownKind = 'freeze' | 'dumpq' | 'purge';

/** What commands need from the system around them. */
interface OperatorOptions {
  readonly signOn: boolean;
  /** The files of DD names, for the BMPs that the operator starts. */
  readonly files: ReadonlyMap<string, string>;
  readonly applicationFolders: readonly string[];
  stage(changed?: ReadonlySet<string>): Promise<Staged>;
  shutDown(kind: ShutdownKind): Promise<void>;
  restart(kind: Restart['kind']): void;
}

interface CommandOrigin {
  /** The terminal whose authority it has. */
  readonly lterm: Lterm;
  /** The terminal of a panel that enters it with the master's authority. */
  readonly typedAt?: Lterm;
}

/** The command processor, and the parts of the system that only commands control. */
export class Operator implements OnlineSystem {
  readonly control: ControlRegion;
  readonly resources: Resources;
  readonly tm: TransactionManager;
  readonly scheduler: Scheduler;
  readonly databases: DatabaseControl;
  readonly options: OperatorOptions;
  readonly security: Security;
  readonly onlineChange: OnlineChange;
  readonly tracer: Tracer;
  readonly recoveryLists = new RecoveryLists();
  readonly commands = COMMANDS;

  constructor(system: OnlineSystem, options: OperatorOptions) {
    this.control = system.control;
    this.resources = system.resources;
    this.tm = system.tm;
    this.scheduler = system.scheduler;
    this.databases = system.databases;
    this.options = options;
    this.security = new Security(this.control, this.tm, options.signOn);
    this.onlineChange = new OnlineChange(system, options.stage);
    this.tracer = new Tracer(system);
  }

  /** Carries out a terminal's command. What it changed is on disk by the time it resolves. */
  async enter(segments: readonly string[], { lterm, typedAt = lterm }: CommandOrigin): Promise<Reply> {
    const reply = await this.#replyOrRefuse(() => {
      const command = parseCommand(readCommand(isCancelled(segments) ? segments.slice(-1) : segments), COMMANDS);
      this.#authorise(command, lterm);
      if (this.control.state === 'awaiting restart' && !comesBeforeRestart(command.verb)) {
        throw new UserError(`IMS has yet to be restarted. ${RESTART_ADVICE[this.control.store.restart.kind]}`);
      }
      return this.#run(command, lterm);
    });
    if (this.control.events.isWanted('command')) {
      const [text, { verb }] = [withoutPasswords(segments).join(' '), readCommand(segments)];
      const { accepted, lines } = reply;
      this.control.events.emit({ kind: 'command', lterm: typedAt.name, text, verb, accepted, reply: lines });
    }
    return reply;
  }

  /** A transaction needs AOI=YES to issue commands. A batch program that reads no messages always may. */
  async issueFromProgram(text: string, job: Job): Promise<ProgramCommandOutcome> {
    const typed = readCommand([text]);
    if (!typed.verb) return 'unknown';
    if (job.transaction?.definition.mayIssueCommands === false) return 'not-authorised';
    let isNotForPrograms = false;
    const reply = await this.#replyOrRefuse(() => {
      const command = parseCommand(typed, COMMANDS);
      isNotForPrograms = !command.steps.every(({ definition }) => definition.forPrograms);
      if (isNotForPrograms) throw new Rejection('DFS093');
      return this.#run(command, undefined);
    });
    if (isNotForPrograms) return 'not-for-programs';
    return reply.kind === 'routine' ? [] : reply.lines;
  }

  #authorise({ verb, steps }: ParsedCommand, lterm: Lterm): void {
    const role = this.security.commandRoleOf(lterm) ?? (comesBeforeSignOn(verb) ? 'user' : undefined);
    const needed = steps.map(({ definition }) => definition.authority).find((least) => !isAtLeast(role, least));
    if (!needed) return;
    this.control.log(noteRecord('securityViolation', lterm.user ?? lterm.name, `/${verb} was refused`));
    const signOn = this.security.requiresSignOn ? `, or sign on as ${needed}` : '';
    throw new Rejection('DFS093', `Use the master terminal for this command${signOn}.`);
  }

  async #replyOrRefuse(work: () => Promise<Reply>): Promise<Reply> {
    try {
      if (!this.control.isUp) throw new UserError('IMS is not running.');
      return await this.control.track(work());
    } catch (error) {
      if (error instanceof Rejection || error instanceof UserError) return refusal(this.control.clock, error);
      throw error;
    }
  }

  async #run({ verb, steps }: ParsedCommand, lterm: Lterm | undefined): Promise<Reply> {
    const { store, clock } = this.control;
    const builder = new ReplyBuilder();
    let result: CommandResult | undefined;
    for (const { definition, args } of steps) {
      try {
        result = (await definition.run(new Request(this, lterm, args, builder))) ?? undefined;
      } catch (error) {
        // The other steps of a chain still run, so one that fails goes on the EXCEPT list.
        if (steps.length === 1 || !(error instanceof UserError)) throw error;
        builder.except(definition.syntax.split(' ', 1).join(), '', error.message);
      }
    }
    const reply = builder.build(clock, verb, result);
    if (reply.kind !== 'display' && this.control.isUp) await store.flush();
    return builder.deferred.length > 0 ? { ...reply, outcome: this.#runDeferred(builder.deferred) } : reply;
  }

  /** Starts once the reply has been shown. The work may wait for programs, so the system can fall quiet meanwhile. */
  async #runDeferred(works: readonly DeferredWork[]): Promise<boolean> {
    try {
      await this.control.track(nextTurn());
      return this.control.isUp && !(await Promise.all(works.map(async (work) => work()))).includes(false);
    } catch (error) {
      if (error instanceof UserError) this.control.console.post(error.message);
      else this.control.fail(error);
      return false;
    }
  }
}
