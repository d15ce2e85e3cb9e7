/** Passing one of these ends that connection alone. */
export interface Limits {
  /** Open at once. One more is closed as it arrives. */
  readonly connections: number;
  readonly recordBytes: number;
  /** Output that the other end has not read. */
  readonly unsentBytes: number;
  /** How far a terminal's input may run ahead of the host's replies. */
  readonly unansweredRecords: number;
  /** From connecting to 3270 mode. A TLS handshake has as long again. */
  readonly negotiationMs: number;
  /** From a record's first byte to its last. */
  readonly recordMs: number;
  /** With no traffic either way. */
  readonly idleMs: number;
}

export function inSeconds(milliseconds: number): string {
  return `${milliseconds / 1000} s`;
}
