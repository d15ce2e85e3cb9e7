import { LLZZ_LENGTH, withLlzz } from '../../../base/codec/message-segment.ts';
import { STATUS_OK } from '../../../db/dli/status-codes.ts';
import type { ProgramCommandOutcome } from '../../../dc/tm/services.ts';
import { type CallReply, plainReply } from '../../port/call-port.ts';
import type { Scheduling } from '../scheduling.ts';
import { type Call, measured } from './call.ts';

const REFUSALS: Record<Exclude<ProgramCommandOutcome, readonly string[]>, string> = {
  unknown: 'CA',
  'not-for-programs': 'CB',
  'not-authorised': 'CD',
};

/** CMD and ICMD: issues a command. CC means that the first line of its reply is in the I/O area. */
export async function cmd({ scheduling, ioArea }: Call): Promise<CallReply> {
  const { tm, entry } = scheduling;
  const segment = measured(ioArea, LLZZ_LENGTH + 1);
  if (!segment) return plainReply(ioArea ? 'QF' : 'AB');
  const issued = tm.services.issueCommand(entry.codePage.decode(segment, LLZZ_LENGTH), scheduling);
  const outcome = await scheduling.waitFor({ for: 'command' }, tm.activity.track(issued));
  scheduling.commandReply = typeof outcome === 'string' ? [] : [...outcome];
  if (typeof outcome === 'string') return plainReply(REFUSALS[outcome]);
  const first = nextLine(scheduling);
  return plainReply(first ? 'CC' : STATUS_OK, first);
}

/** GCMD and RCMD: the next line of the reply. */
export function gcmd({ scheduling }: Call): CallReply {
  if (!scheduling.commandReply) return plainReply('QE');
  const line = nextLine(scheduling);
  return plainReply(line ? STATUS_OK : 'QD', line);
}

function nextLine({ commandReply, entry }: Scheduling): Buffer | undefined {
  const line = commandReply?.shift();
  return line === undefined ? undefined : withLlzz(entry.codePage.encode(line));
}
