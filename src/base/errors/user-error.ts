/** An error that the user can fix. Its message names the place and the cause, and is shown without a stack trace. */
export class UserError extends Error {}

/** An error at a place in some source text. Whoever reads that text turns it into a diagnostic. */
export class LocatedError<Place> extends Error {
  constructor(
    readonly at: Place,
    message: string,
    readonly remedy?: string,
  ) {
    super(message);
  }
}

/** The message of whatever was thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** The code of a failed system call, such as ENOENT. Empty for anything else. */
export function systemErrorCode(thrown: unknown): string {
  return thrown instanceof Error && 'code' in thrown ? String(thrown.code) : '';
}

/** A host's refusal of the LU name asked for. Unlike a plain `UserError`, it reaches an emulator as a reason code. */
export class NameRefusal extends UserError {
  readonly reason: 'inUse' | 'invalidName';

  constructor(reason: NameRefusal['reason'], message: string) {
    super(message);
    this.reason = reason;
  }
}
