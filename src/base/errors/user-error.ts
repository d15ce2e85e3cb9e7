/** A fault that the user can mend. Its message names the place and the cause, and is shown without a stack trace. */
export class UserError extends Error {}

/** The message of whatever was thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
