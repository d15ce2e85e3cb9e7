// The transaction manager: message queues, conversations and resources. It knows no screen.

export { ControlRegion, LineLog } from './control-region.ts';
export { type Conversation, SPA_FLAG, spaFor, withSpa } from './conversations.ts';
export { DFS_MESSAGES, dfsMessage, type PlainMessageId } from './dfs-messages.ts';
export { AWAITING_RESTART, firstWordOf } from './input.ts';
export type { LoggedChange, RestartPoint } from './log-records.ts';
export {
  backoutRecord,
  batchStartRecord,
  noteRecord,
  programEndRecord,
  readBackout,
  readBatchStart,
  readChange,
  readNote,
  restartPointRecord,
} from './log-records.ts';
export { type Message, originWithoutTerminal, systemMessage } from './message.ts';
export { QueueManager, type QueueUpdate } from './queue-manager.ts';
export { Area, Database, Lterm, Program, Resource, type ResourceStatus, Transaction } from './resource.ts';
export { Resources } from './resources.ts';
export { checkpointMessage, restart } from './restart.ts';
export { Subscription } from './subscription.ts';
export { TransactionManager } from './transaction-manager.ts';
