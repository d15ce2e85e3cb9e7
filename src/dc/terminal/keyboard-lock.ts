/** A slip at the keyboard, which locks it until Reset. `character` is one that the code page lacks. */
export type OperatorError = 'protected' | 'overflow' | 'numeric' | 'character';

/** `programCheck` follows a faulty record from the host. */
export type LockReason = 'waiting' | 'disconnected' | 'programCheck' | OperatorError;

export interface KeyboardLock {
  readonly reason: LockReason;
  /** The cause in plain words, with no full stop. It leaves out how to press Reset, which only a UI knows. */
  readonly explanation: string;
}

export const WAITING: KeyboardLock = { reason: 'waiting', explanation: 'Waiting for the host' };

const EXPLANATIONS: Readonly<Record<OperatorError, string>> = {
  protected: 'The cursor is not in an input field',
  overflow: 'The field is full',
  numeric: 'This field takes only numbers',
  character: 'The code page has no such character',
};

export function lockFor(error: OperatorError): KeyboardLock {
  return { reason: error, explanation: EXPLANATIONS[error] };
}

/** Whether the keyboard stays locked until the operator presses Reset. */
export function needsReset(lock: KeyboardLock): boolean {
  return lock.reason !== 'waiting' && lock.reason !== 'disconnected';
}
