import type { Message } from './queues/message.ts';
import type { Lterm } from './resources/lterm.ts';
import type { TransactionManager } from './transaction-manager.ts';

/**
 * Hands an LTERM to a user, or to nobody. The output and the conversation of the last user are set aside until they
 * come back, and those that the new user left here return.
 */
export function setTerminalUser(tm: TransactionManager, lterm: Lterm, user: string | undefined): void {
  const isForOthers = ({ reader }: Message): boolean => reader !== undefined && reader !== user;
  const left = [...lterm.urgent.extract(isForOthers), ...lterm.queue.extract(isForOthers)];
  for (const message of left) lterm.setAside.push(message);
  lterm.queue.putBack(lterm.setAside.extract((message) => !isForOthers(message)));

  const conversation = tm.conversations.at(lterm).find((each) => each.user === user && !each.held);
  const step = conversation && [...tm.queues.messages].find((message) => message.conversation === conversation.id);
  lterm.user = user;
  lterm.preset = undefined;
  lterm.conversation = conversation;
  lterm.awaited = step && { inputId: step.origin.inputId, carriers: new Set([step]) };
}
