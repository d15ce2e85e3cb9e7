import { UserError } from '../../base/errors/user-error.ts';
import type { Terminal } from '../../dc/terminal/terminal.ts';
import { drawPicture, type Mark, type Picture, pictureOf } from './picture.ts';

/** A step that could not be done, or an expectation that does not hold. Its message includes the screen. */
export class StepFailure extends UserError {
  readonly reason: string;
  readonly picture: Picture | undefined;

  constructor(reason: string, picture?: Picture) {
    super(picture ? [reason, ...drawPicture(picture)].join('\n') : reason);
    this.reason = reason;
    this.picture = picture;
  }
}

/** A step during which programs abended. The step itself was completed. */
export class AbendFailure extends StepFailure {}

export function failureAt(terminal: Terminal, reason: string, marks?: readonly Mark[]): StepFailure {
  return new StepFailure(reason, pictureOf(terminal, marks));
}

/** Not a `StepFailure`, since no wait will mend it. */
export function needsLocalSystem(what: string): UserError {
  return new UserError(`${what} needs the local system, and this is a host on the network.`);
}
