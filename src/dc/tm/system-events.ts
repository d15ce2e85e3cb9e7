import { type Clock, julianStamp } from '../../base/events/clock.ts';
import type { Checkpoint } from '../../db/store/store.ts';
import { dfsMessage } from './dfs-messages.ts';
import type { TransactionManager } from './transaction-manager.ts';

const CHECKPOINT_KIND_WIDTH = 7;

export function readyMessage({ clock, resources }: TransactionManager): string {
  return dfsMessage(clock, 'DFS810A', { stamp: julianStamp(clock.now()), imsId: resources.libraries.imsId });
}

export function startMessage(clock: Clock, kind: 'cold' | 'warm' | 'emergency'): string {
  return dfsMessage(clock, 'DFS994I', { event: `${kind.toUpperCase()} START COMPLETED` });
}

export function checkpointMessage(clock: Clock, { time, kind }: Pick<Checkpoint, 'time' | 'kind'>): string {
  const type = kind.toUpperCase().padEnd(CHECKPOINT_KIND_WIDTH, '*');
  return dfsMessage(clock, 'DFS994I', { event: `*CHKPT ${julianStamp(time)}**${type}` });
}

export function shutdownMessages({ clock, queues }: TransactionManager, kind: string): string[] {
  const kept = [...queues.messages].filter(({ recoverable }) => recoverable).length;
  return [
    checkpointMessage(clock, { time: clock.now(), kind }),
    ...(kind === 'dumpq' ? [`Queued messages in the checkpoint: ${kept}.`] : []),
    dfsMessage(clock, 'DFS994I', { event: 'IMS SHUTDOWN COMPLETED' }),
  ];
}
