// The bytes of telnet (RFC 854) and of the options that TN3270 uses (RFC 1576).

export const IAC = 0xff;

export const TELNET = {
  endOfRecord: 239,
  endSubnegotiation: 240,
  break: 243,
  interrupt: 244,
  subnegotiation: 250,
  will: 251,
  wont: 252,
  do: 253,
  dont: 254,
} as const;

export const OPTION = { binary: 0, terminalType: 24, endOfRecord: 25, tn3270e: 40 } as const;

/** Plain TN3270 needs these in both directions. */
export const RECORD_OPTIONS = [OPTION.endOfRecord, OPTION.binary] as const;

export const TERMINAL_TYPE = { is: 0, send: 1 } as const;

/** Ends one connection. The message is the reason, as a clause: "a record is longer than 32768 bytes". */
export class ConnectionEnded extends Error {}

export function frameRecord(header: Uint8Array, record: Buffer): Buffer {
  return Buffer.concat([header, escaped(record), Uint8Array.of(IAC, TELNET.endOfRecord)]);
}

/** Text is ASCII. */
export function frameSubnegotiation(option: number, parts: readonly (number | string)[]): Buffer {
  const body = parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : Buffer.of(part)));
  const start = Uint8Array.of(IAC, TELNET.subnegotiation, option);
  return Buffer.concat([start, escaped(Buffer.concat(body)), Uint8Array.of(IAC, TELNET.endSubnegotiation)]);
}

/** Each X'FF' twice: one piece ends with it and the next starts with it. */
function escaped(bytes: Buffer): Buffer {
  const pieces: Buffer[] = [];
  let start = 0;
  for (let at = bytes.indexOf(IAC); at >= 0; at = bytes.indexOf(IAC, at + 1)) {
    pieces.push(bytes.subarray(start, at + 1));
    start = at;
  }
  return pieces.length === 0 ? bytes : Buffer.concat([...pieces, bytes.subarray(start)]);
}
