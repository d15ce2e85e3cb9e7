/** The keyword of a parameter that follows the verb directly. */
export const NO_KEYWORD = '';

/** A keyword in a form's syntax, and the parameters that it takes. */
export interface Clause {
  readonly keyword: string;
  readonly isOptional: boolean;
  readonly least: number;
  readonly most: number;
  /** Its parameter is `text`, in which the form's other keywords are mere words. */
  readonly isText: boolean;
}

const CLAUSE = /(\[)?([A-Z][A-Z0-9]*)(?:[ =](\[)?([a-z|]+)(\.{3})?)?/g;
const LEADING_PARAMETER = /^[a-z]/;

/** Reads the notation of `Form.syntax`. */
export function clausesOf(syntax: string): Clause[] {
  const clauses = Array.from(syntax.matchAll(CLAUSE), ([, bracket, keyword = '', optional, parameter, dots]) => ({
    keyword,
    isOptional: bracket !== undefined,
    least: parameter && !optional ? 1 : 0,
    most: dots ? Infinity : Number(parameter !== undefined),
    isText: parameter === 'text',
  }));
  if (!LEADING_PARAMETER.test(syntax)) return clauses;
  return [{ keyword: NO_KEYWORD, isOptional: false, least: 1, most: 1, isText: false }, ...clauses];
}
