import type { SourceLocation } from '../../../base/cards/diagnostic.ts';
import { UserError } from '../../../base/errors/user-error.ts';

/** An error in a program's source that is found before the compiler sees it. */
export class SourceFault extends UserError {
  constructor({ file, line }: SourceLocation, message: string) {
    super(`${file}:${line}: ${message}`);
  }
}
