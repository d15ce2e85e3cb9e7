// What a restart brings back from the log, and what the master terminal is told of starts and checkpoints.

import { type Clock, julianStamp } from '../../base/events/index.ts';
import { type Checkpoint, LOG_CODE, type LogRecord, type Restart } from '../../db/store/index.ts';
import type { ControlRegion } from './control-region.ts';
import type { Conversation } from './conversations.ts';
import { dfsMessage } from './dfs-messages.ts';
import type { LoggedChange, MessageRead, ResourceState, RestartPoint } from './log-records.ts';
import { readChange, restartPointRecord, statusRecord } from './log-records.ts';
import type { Message } from './message.ts';
import type { QueueManager } from './queue-manager.ts';
import { awaiting } from './resource.ts';

const CHECKPOINT_KIND_WIDTH = 7;
/** An input that is in process at this many crashes in a row is taken to be their cause. */
const CRASHES_TO_SUSPEND = 2;
const OUTLAST_COLD_START: readonly number[] = [LOG_CODE.programCheckpointData, LOG_CODE.programEnded];

/** The state that a series of log records leaves. */
class LoggedState {
  readonly messages = new Map<number, Message>();
  readonly conversations = new Map<number, Conversation>();
  readonly statuses = new Map<string, ResourceState>();
  readonly restartPoints = new Map<string, RestartPoint>();
  /** By region: the last message that it took, unless that has been put back. */
  readonly reads = new Map<number, MessageRead>();

  apply(change: LoggedChange): unknown {
    switch (change.type) {
      case 'message':
        this.#forgetRead(change.message.id);
        return this.messages.set(change.message.id, change.message);
      case 'message-read':
        this.#forgetRead(change.read.id);
        return this.reads.set(change.read.region, change.read);
      case 'put-back':
        return this.#forgetRead(change.id);
      case 'dequeue':
        return this.messages.delete(change.id);
      case 'conversation':
        return this.conversations.set(change.conversation.id, change.conversation);
      case 'conversation-end':
        return this.conversations.delete(change.id);
      case 'status':
        return this.statuses.set(`${change.state.kind} ${change.state.name}`, change.state);
      case 'restart-point':
        return this.restartPoints.set(change.point.program, change.point);
      case 'program-end':
        return this.restartPoints.delete(change.program);
    }
  }

  #forgetRead(id: number): void {
    for (const [region, read] of this.reads) if (read.id === id) this.reads.delete(region);
  }
}

/**
 * Brings back queues, conversations and statuses, and sets the system running. A message that was in process is on its
 * queue again. A cold start keeps only the checkpoints of batch programs.
 */
export function restart(control: ControlRegion, queues: QueueManager, kind: Restart['kind']): void {
  const { store, clock, console } = control;
  const { records } = store.restart;
  const state = new LoggedState();
  for (const record of records) {
    const change = (kind !== 'cold' || OUTLAST_COLD_START.includes(record.code)) && readChange(record);
    if (change) state.apply(change);
  }
  restore(control, queues, state);
  store.snapshotWith(() => snapshot(control, queues));
  control.state = 'running';
  if (kind === 'cold' && records.length > 0) store.checkpoint('cold');
  console.post(dfsMessage(clock, 'DFS994I', { event: `${kind.toUpperCase()} START COMPLETED` }));
  countCrash(control, queues, state);
}

function restore({ resources, restartPoints }: ControlRegion, queues: QueueManager, state: LoggedState): void {
  for (const { kind, name, statuses, changes } of state.statuses.values()) {
    const resource = resources.named(kind, name);
    for (const status of statuses) resource?.statuses.add(status);
    resource?.alter(changes);
  }
  for (const conversation of state.conversations.values()) queues.conversations.save(conversation);
  for (const point of state.restartPoints.values()) restartPoints.set(point.program, point);
  queues.restore([...state.messages.values()]);
  for (const message of state.messages.values()) {
    message.crashes = undefined;
    if (message.role !== 'transaction' || message.conversation === undefined) continue;
    const lterm = resources.ltermNamed(message.origin.lterm);
    if (lterm.conversation?.id === message.conversation) lterm.awaited = awaiting(message);
  }
}

/** Counts the crash against each input that was in process, and suspends those that could cause a crash loop. */
function countCrash({ resources, console }: ControlRegion, queues: QueueManager, state: LoggedState): void {
  for (const { id, crashes } of state.reads.values()) {
    const message = state.messages.get(id);
    const transaction = message && resources.transactions.get(message.destination);
    if (!transaction) continue;
    message.crashes = crashes + 1;
    if (message.crashes < CRASHES_TO_SUSPEND) continue;
    for (const queue of [transaction.queue, transaction.suspended]) queue.extract((each) => each === message);
    queues.suspend(transaction, message, 'IMS crashed twice in a row while processing it');
    const { name } = transaction;
    console.post(
      `An input for ${name} from ${message.origin.lterm || message.origin.user} was being processed at two crashes ` +
        'in a row, so it is suspended.',
      `/START TRAN ${name} runs it again. To discard it, first /STOP TRAN ${name} and /DEQUEUE TRAN ${name} PURGE1.`,
    );
  }
}

/** The records from which `restart` would rebuild the present state. A system checkpoint holds them. */
function snapshot({ resources, restartPoints }: ControlRegion, queues: QueueManager): LogRecord[] {
  const changed = resources.all().filter(({ statuses, changes }) => statuses.size + Object.keys(changes).length > 0);
  return [...changed.map(statusRecord), ...[...restartPoints.values()].map(restartPointRecord), ...queues.snapshot()];
}

export function checkpointMessage(clock: Clock, { time, kind }: Pick<Checkpoint, 'time' | 'kind'>): string {
  const type = kind.toUpperCase().padEnd(CHECKPOINT_KIND_WIDTH, '*');
  return dfsMessage(clock, 'DFS994I', { event: `*CHKPT ${julianStamp(time)}**${type}` });
}
