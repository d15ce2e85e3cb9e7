// Terminal types, LU names and the bytes of TN3270E (RFC 2355). Neither end here agrees to any optional function, so a
// header is always zeros.

import { type Device, isModel } from '../../dc/terminal/index.ts';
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
export const MAX_ROUNDS = 16;

export const HEADER = new Uint8Array(5);
const DATA_TYPE_3270 = 0;

export type TerminalType = Pick<Device, 'model' | 'extended'>;

const DISPLAY = /^IBM-327[89]-(\d)(-E)?$/i;
const LU_NAME = /^[A-Z0-9@#$]{1,8}$/i;

/** Undefined for a record of another data type. */
export function withoutHeader(record: Buffer): Buffer | undefined {
  if (record.length < HEADER.length) throw new ConnectionEnded('a record is shorter than its TN3270E header');
  return record[0] === DATA_TYPE_3270 ? record.subarray(HEADER.length) : undefined;
}

export function startsWith(message: Buffer, first: number, second: number): boolean {
  return message[0] === first && message[1] === second;
}

/** Reads DEVICE-TYPE REQUEST or DEVICE-TYPE IS. `name` is what follows CONNECT or ASSOCIATE. */
export function parseDeviceMessage(message: Buffer): { type: string; name?: string; associates: boolean } {
  const body = message.subarray(2);
  const at = body.findIndex((byte) => byte === WORD.connect || byte === WORD.associate);
  if (at < 0) return { type: body.toString('latin1'), associates: false };
  const name = body.toString('latin1', at + 1);
  return { type: body.toString('latin1', 0, at), name, associates: body[at] === WORD.associate };
}

/** The answer to FUNCTIONS REQUEST: agreement to an empty list, or else a counter-offer of one. */
export function answerFunctions(request: Buffer): { readonly agreed: boolean; readonly answer: number[] } {
  const agreed = request.length === 2;
  return { agreed, answer: [WORD.functions, agreed ? WORD.is : WORD.request] };
}

/** Undefined for anything but a 3270 display. IBM-DYNAMIC may have any alternate size, so it counts as a model 2. */
export function parseTerminalType(name: string): TerminalType | undefined {
  if (name.toUpperCase() === 'IBM-DYNAMIC') return { model: 2, extended: true };
  const [, digit, suffix] = DISPLAY.exec(name) ?? [];
  const model = Number(digit);
  return isModel(model) ? { model, extended: suffix !== undefined } : undefined;
}

/** TN3270E names every display a 3278, and leaves a host to learn of colour from the `-E`. */
export function terminalTypeName({ model, extended }: TerminalType): string {
  return `IBM-3278-${model}${extended ? '-E' : ''}`;
}

/** Why a name cannot be an LU's. Undefined if it can, or if none is given. */
export function luNameFault(name: string | undefined): string | undefined {
  return name === undefined || LU_NAME.test(name) ? undefined : 'An LU name has 1 to 8 letters, digits, @, # or $.';
}
