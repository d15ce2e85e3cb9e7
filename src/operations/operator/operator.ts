import { setImmediate as nextTurn } from 'node:timers/promises';
import { UserError } from '../../base/errors/user-error.ts';
import { Channel } from '../../base/events/channel.ts';
import type { Restart } from '../../db/store/history.ts';
import { noteRecord } from '../../dc/tm/log-records.ts';
import type { Lterm } from '../../dc/tm/resources/lterm.ts';
import type { ProgramCommandOutcome } from '../../dc/tm/services.ts';
import type { TransactionManager } from '../../dc/tm/transaction-manager.ts';
import { Desks } from '../../dialogs/master/desks.ts';
import type { Scheduling } from '../../programs/regions/scheduling.ts';
import { isAtLeast } from '../security/roles.ts';
import { Security } from '../security/security.ts';
import { FORMS } from './command-table.ts';
import { RESTART_ADVICE } from './commands/restart.ts';
import { isCancelled, readCommand } from './language/command-text.ts';
import { type Answer, authorityFor, isForPrograms } from './language/form.ts';
import { type ParsedCommand, parseCommand } from './language/parse.ts';
import { Rejection } from './language/rejection.ts';
import { type FollowUp, Report } from './language/report.ts';
import { Request } from './language/request.ts';
import { comesBeforeRestart, comesBeforeSignOn, type Verb } from './language/verbs.ts';
import { OnlineChange, type Staged } from './online-change/online-change.ts';
import { RecoveryLists } from './recovery-lists.ts';
import { type Reply, refusal, replyTo } from './reply.ts';
import { Tracer } from './tracer.ts';

export type ShutdownKind = 'freeze' | 'dumpq' | 'purge';

/** What commands need from the system around them. */
export interface OperatorOptions {
  readonly signOn: boolean;
  stage(): Promise<Staged>;
  shutDown(kind: ShutdownKind): Promise<void>;
  restart(kind: Restart['kind']): void;
}

/** The command processor, and the parts of the system that only commands control. */
export class Operator {
  readonly tm: TransactionManager;
  readonly security: Security;
  readonly onlineChange: OnlineChange;
  readonly tracer: Tracer;
  readonly desks: Desks;
  /** Each command from a terminal, once it has been answered. */
  readonly answers = new Channel<{ readonly lterm: string; readonly verb: Verb | undefined; readonly reply: Reply }>();
  readonly recoveryLists = new RecoveryLists();
  readonly shutDown: OperatorOptions['shutDown'];
  readonly restart: OperatorOptions['restart'];

  constructor(tm: TransactionManager, { signOn, stage, shutDown, restart }: OperatorOptions) {
    this.tm = tm;
    this.security = new Security(tm, signOn);
    this.onlineChange = new OnlineChange(tm, stage);
    this.tracer = new Tracer(tm);
    this.desks = new Desks(tm);
    this.shutDown = shutDown;
    this.restart = restart;
  }

  /** Carries out a terminal's command. What it changed is on disk by the time it resolves. */
  async enter(segments: readonly string[], { lterm }: { readonly lterm: Lterm }): Promise<Reply> {
    const reply = await this.#replying(() => {
      const command = parseCommand(readCommand(isCancelled(segments) ? segments.slice(-1) : segments), FORMS);
      this.#authorise(command, lterm);
      if (this.tm.isAwaitingRestart && !comesBeforeRestart(command.verb)) {
        throw new UserError(`IMS has yet to be restarted. ${RESTART_ADVICE[this.tm.store.restart.kind]}`);
      }
      return this.#run(command, lterm);
    });
    if (this.answers.hasListeners) this.answers.emit({ lterm: lterm.name, verb: readCommand(segments).verb, reply });
    return reply;
  }

  /** A transaction needs AOI=YES to issue commands. A batch program that reads no messages always may. */
  async issueFromProgram(text: string, { job }: Scheduling): Promise<ProgramCommandOutcome> {
    const typed = readCommand([text]);
    if (!typed.verb) return 'unknown';
    if (job.transaction?.definition.mayIssueCommands === false) return 'not-authorised';
    let isBarred = false;
    const reply = await this.#replying(() => {
      const command = parseCommand(typed, FORMS);
      isBarred = !command.steps.every(({ form }) => isForPrograms(form));
      if (isBarred) throw new Rejection('DFS093');
      return this.#run(command, undefined);
    });
    if (isBarred) return 'not-for-programs';
    return reply.kind === 'routine' ? [] : reply.lines;
  }

  #authorise({ verb, steps }: ParsedCommand, lterm: Lterm): void {
    const role = this.security.commandRoleOf(lterm) ?? (comesBeforeSignOn(verb) ? 'user' : undefined);
    const needed = steps.map(({ form }) => authorityFor(form)).find((authority) => !isAtLeast(role, authority));
    if (!needed) return;
    this.tm.queues.apply({
      records: [noteRecord('securityViolation', lterm.user ?? lterm.name, `/${verb} was refused`)],
    });
    const signOn = this.security.requiresSignOn ? `, or sign on as ${needed}` : '';
    throw new Rejection('DFS093', `Use the master terminal for this command${signOn}.`);
  }

  async #replying(work: () => Promise<Reply>): Promise<Reply> {
    try {
      if (!this.tm.isRunning) throw new UserError('IMS is not running.');
      return await this.tm.activity.track(work());
    } catch (error) {
      if (error instanceof Rejection || error instanceof UserError) return refusal(this.tm.clock, error);
      throw error;
    }
  }

  async #run({ verb, steps }: ParsedCommand, lterm: Lterm | undefined): Promise<Reply> {
    const { store, clock } = this.tm;
    const report = new Report();
    let answer: Answer | undefined;
    for (const { form, args } of steps) {
      try {
        answer = (await form.run(new Request(this, lterm, args, report))) ?? undefined;
      } catch (error) {
        // The other steps of a chain still count, so one that fails is only an exception.
        if (steps.length === 1 || !(error instanceof UserError)) throw error;
        report.except(form.syntax.split(' ', 1).join(), '', error.message);
      }
    }
    const reply = replyTo(clock, verb, answer, report);
    if (reply.kind !== 'display' && this.tm.isRunning) await store.flush();
    return report.followUps.length > 0 ? { ...reply, outcome: this.#followUp(report.followUps) } : reply;
  }

  /** It starts once the reply has been shown. It may wait for programs, so it does not keep the system from quiet. */
  async #followUp(works: readonly FollowUp[]): Promise<boolean> {
    try {
      await this.tm.activity.track(nextTurn());
      return this.tm.isRunning && (await Promise.all(works.map(async (work) => work()))).every(Boolean);
    } catch (error) {
      if (error instanceof UserError) this.tm.console.post(error.message);
      else this.tm.fail(error);
      return false;
    }
  }
}
