import { DEFAULT_CODE_PAGE } from '../../../base/codec/code-page.ts';
import { withLlzz } from '../../../base/codec/message-segment.ts';
import type { OutputMessage } from '../../mfs/message.ts';
import type { TransactionManager } from '../transaction-manager.ts';
import type { Message } from './message.ts';

/** Lines of text from IMS itself. */
export function systemMessage(lines: readonly string[]): OutputMessage {
  const segments = lines.map((line) => withLlzz(DEFAULT_CODE_PAGE.encode(line)));
  return { mod: undefined, segments, codePage: DEFAULT_CODE_PAGE, system: true };
}

/** IMS's answer to an input that its program did not answer. There is none if no terminal entered it. */
export function systemReplyTo(tm: TransactionManager, input: Message, lines: readonly string[]): Message[] {
  const { origin, recoverable } = input;
  if (!origin.lterm) return [];
  const id = tm.queues.nextId();
  return [{ ...systemMessage(lines), id, destination: origin.lterm, role: 'reply', origin, recoverable }];
}
