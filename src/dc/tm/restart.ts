import { LOG_CODE } from '../../db/store/log/codes.ts';
import type { LogRecord } from '../../db/store/log/records.ts';
import type { Conversation } from './conversations.ts';
import {
  conversationRecord,
  type LoggedChange,
  messageRecord,
  type ResourceState,
  readChange,
  restartPointRecord,
  statusRecord,
} from './log-records.ts';
import type { Message } from './queues/message.ts';
import type { RestartPoint } from './restart-point.ts';
import type { TransactionManager } from './transaction-manager.ts';

/** What a series of log records comes to. */
class LoggedState {
  readonly messages = new Map<number, Message>();
  readonly conversations = new Map<number, Conversation>();
  readonly statuses = new Map<string, ResourceState>();
  readonly restartPoints = new Map<string, RestartPoint>();

  apply(change: LoggedChange): unknown {
    switch (change.type) {
      case 'message':
        return this.messages.set(change.message.id, change.message);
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
}

/** Brings back queues, conversations and statuses. A message that was in process is on its queue again. */
export function restore(tm: TransactionManager, records: readonly LogRecord[]): void {
  const state = new LoggedState();
  for (const change of records.map(readChange)) if (change) state.apply(change);

  for (const { kind, name, statuses, changes } of state.statuses.values()) {
    const resource = tm.resources.named(kind, name);
    for (const status of statuses) resource?.statuses.add(status);
    resource?.alter(changes);
  }
  for (const conversation of state.conversations.values()) tm.conversations.save(conversation);
  for (const point of state.restartPoints.values()) tm.restartPoints.set(point.program, point);
  tm.queues.restore([...state.messages.values()]);
  for (const message of state.messages.values()) {
    if (message.role !== 'transaction' || message.conversation === undefined) continue;
    const { lterm, inputId } = message.origin;
    const terminal = tm.resources.ltermNamed(lterm);
    if (terminal.conversation?.id === message.conversation)
      terminal.awaited = { inputId, carriers: new Set([message]) };
  }
}

export function outlastsColdStart({ code }: LogRecord): boolean {
  return code === LOG_CODE.programCheckpointData || code === LOG_CODE.programEnded;
}

/** The records from which `restore` would rebuild the present state. A system checkpoint holds them. */
export function snapshot(tm: TransactionManager): LogRecord[] {
  const changed = tm.resources.all().filter(({ statuses, changes }) => statuses.size + Object.keys(changes).length > 0);
  return [
    ...changed.map(statusRecord),
    ...tm.conversations.all.map(conversationRecord),
    ...Array.from(tm.restartPoints.values(), restartPointRecord),
    ...[...tm.queues.messages].filter(({ recoverable }) => recoverable).map(messageRecord),
  ];
}
