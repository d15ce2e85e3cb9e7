// The bytes of TN3270E (RFC 2355). Neither end here agrees to any optional function, so a header is always zeros.
import { ConnectionEnded } from './telnet.ts';

export const WORD = {
  associate: 0,
  connect: 1,
  deviceType: 2,
  functions: 3,
  is: 4,
  reason: 5,
  reject: 6,
  request: 7,
  send: 8,
} as const;

export const REJECTION = { inUse: 1, invalidName: 3, invalidType: 4, unknown: 6, unsupported: 7 } as const;

/** How often one end may ask again for a device or for functions. */
export const ROUND_LIMIT = 16;

export const HEADER = new Uint8Array(5);
const DATA_TYPE_3270 = 0;

/** Undefined for a record of another data type. */
export function withoutHeader(record: Buffer): Buffer | undefined {
  if (record.length < HEADER.length) throw new ConnectionEnded('a record is shorter than its TN3270E header');
  return record[0] === DATA_TYPE_3270 ? record.subarray(HEADER.length) : undefined;
}

export interface DeviceMessage {
  readonly type: string;
  /** What follows CONNECT or ASSOCIATE. */
  readonly name: string | undefined;
  readonly associates: boolean;
}

export function startsWith(message: Buffer, first: number, second: number): boolean {
  return message[0] === first && message[1] === second;
}

/** Reads DEVICE-TYPE REQUEST or DEVICE-TYPE IS. */
export function parseDeviceMessage(message: Buffer): DeviceMessage {
  const body = message.subarray(2);
  const at = body.findIndex((byte) => byte === WORD.connect || byte === WORD.associate);
  if (at < 0) return { type: body.toString('latin1'), name: undefined, associates: false };
  const name = body.toString('latin1', at + 1);
  return { type: body.toString('latin1', 0, at), name, associates: body[at] === WORD.associate };
}

/** The answer to FUNCTIONS REQUEST: agreement to an empty list, or else a counter-offer of one. */
export function answerFunctions(request: Buffer): { readonly agreed: boolean; readonly answer: number[] } {
  const agreed = request.length === 2;
  return { agreed, answer: [WORD.functions, agreed ? WORD.is : WORD.request] };
}
