/** What an option holds: a constant, or an index among the arguments that the translated command passes. */
export type Operand = { readonly constant: string } | { readonly argument: number };

/** Options by keyword. One with no brackets has no operands. */
export type Options = ReadonlyMap<string, readonly Operand[]>;

export interface Comparison {
  /** What joins it to the one before, as in an SSA. Empty for the first. */
  readonly connector: '' | '&' | '|';
  readonly field: string;
  /** As in an SSA. */
  readonly operator: string;
  readonly value: Operand;
}

/** A SEGMENT option, with those that go with it. */
export interface Level {
  readonly options: Options;
  readonly where: readonly Comparison[];
}

/** An EXEC DLI command. */
export interface Command {
  /** Its short form: GU for GET UNIQUE. */
  readonly func: string;
  readonly options: Options;
  readonly levels: readonly Level[];
}

/** The routine that a translated command calls. It passes the DIB, the command's number, and then its arguments. */
export const COMMAND_ROUTINE = 'DFHEI1';
