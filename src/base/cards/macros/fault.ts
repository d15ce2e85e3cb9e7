import type { SourceLocation } from '../diagnostic.ts';

/** Abandons one statement of the symbol language. The expander reports it and goes on with the next. */
export class StatementFault extends Error {
  readonly at: SourceLocation;
  readonly cure: string | undefined;

  constructor(at: SourceLocation, message: string, cure?: string) {
    super(message);
    this.at = at;
    this.cure = cure;
  }
}

/** Abandons the whole file, because going on could take for ever. */
export class LimitFault extends StatementFault {}
