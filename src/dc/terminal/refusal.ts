import { UserError } from '../../base/errors/user-error.ts';

/** A host's refusal of the LU name asked for. Unlike a plain `UserError`, it reaches an emulator as a reason code. */
export class NameRefusal extends UserError {
  readonly reason: 'inUse' | 'invalidName';

  constructor(reason: NameRefusal['reason'], message: string) {
    super(message);
    this.reason = reason;
  }
}
