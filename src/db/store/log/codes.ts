/** IMS's log record codes, each with what it records. The bodies are imslab's own. */
const RECORD_TYPES = {
  inputMessage: [0x01, 'Input message'],
  command: [0x02, 'Command'],
  outputMessage: [0x03, 'Output message'],
  systemEvent: [0x06, 'System started'],
  programEnded: [0x07, 'Program ended'],
  programScheduled: [0x08, 'Program scheduled'],
  securityViolation: [0x10, 'Security violation'],
  conversationStarted: [0x11, 'Conversation started'],
  conversationEnded: [0x12, 'Conversation ended'],
  conversationState: [0x13, 'Conversation state'],
  sign: [0x16, 'Sign-on or sign-off'],
  programCheckpointData: [0x18, 'Symbolic checkpoint'],
  databaseLoaded: [0x20, 'Database loaded'],
  messageRead: [0x31, 'Message read'],
  messageFreed: [0x33, 'Message freed'],
  messageCancelled: [0x34, 'Message cancelled'],
  messageEnqueued: [0x35, 'Message enqueued'],
  messageDequeued: [0x36, 'Message dequeued'],
  syncPoint: [0x37, 'Sync point'],
  messageRequeued: [0x38, 'Message put back'],
  checkpoint: [0x40, 'System checkpoint'],
  programCheckpoint: [0x41, 'Program checkpoint'],
  databaseStatus: [0x4c, 'Status'],
  backout: [0x4c01, 'Batch backout'],
  databaseChange: [0x50, 'Database change'],
  unitPrepared: [0x5611, 'Unit prepared'],
  unitResolved: [0x5612, 'Unit resolved'],
  trace: [0x67, 'Trace'],
  onlineChange: [0x70, 'Online change'],
} as const;

type RecordType = keyof typeof RECORD_TYPES;

export const LOG_CODE = Object.fromEntries(Object.entries(RECORD_TYPES).map(([type, [code]]) => [type, code])) as {
  readonly [Type in RecordType]: (typeof RECORD_TYPES)[Type][0];
};

/** The LOG call may use the codes from here to X'FF'. */
const FIRST_USER_CODE = 0xa0;
const NAMES = new Map<number, string>(Object.values(RECORD_TYPES));

/** What a code records. A two-byte code such as X'4001' is a subtype of its first byte. */
export function logCodeName(code: number): string {
  const type = code > 0xff ? code >> 8 : code;
  return NAMES.get(code) ?? NAMES.get(type) ?? (type >= FIRST_USER_CODE ? 'User record' : 'Unknown record');
}
