/** A record that the store keeps for its caller and never looks into. The code may have one byte or two. */
export interface LogRecord {
  readonly code: number;
  readonly body: Buffer;
}
