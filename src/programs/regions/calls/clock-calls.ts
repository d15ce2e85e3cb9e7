// Two calls that IMS does not have, since there a program asks the operating system. Their areas hold milliseconds.
import { decodeBinary, encodeBinary } from '../../../base/codec/numbers.ts';
import { STATUS_OK } from '../../../db/dli/status-codes.ts';
import { type CallReply, MILLISECONDS_BYTES, plainReply } from '../../port/call-port.ts';
import type { Call } from './call.ts';

/** The time by the system's clock, since 1970. */
export function clock({ scheduling }: Call): CallReply {
  return plainReply(STATUS_OK, encodeBinary(BigInt(+scheduling.tm.clock.now()), MILLISECONDS_BYTES));
}

/** Lets a batch program wait. QC tells it that its region is to stop. */
export async function pause({ scheduling, ioArea }: Call): Promise<CallReply> {
  if (scheduling.region.type !== 'BMP') return plainReply('AD');
  if (ioArea?.length !== MILLISECONDS_BYTES) return plainReply('AB');
  return plainReply((await scheduling.pause.wait(Number(decodeBinary(ioArea)))) ? STATUS_OK : 'QC');
}
