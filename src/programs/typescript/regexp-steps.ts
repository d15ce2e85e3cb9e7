// A quick upper bound on the work of a regular expression. Too high a bound costs only a little time.

/** A pattern's worst case on a text of length n is at most `choices` times n to the power of `degree`. */
interface Complexity {
  readonly choices: number;
  readonly degree: number;
}

const MAX_KEPT_COMPLEXITIES = 1000;
const complexities = new Map<string, Complexity>();

/** An escape, a class, the opening of a group, a quantifier with its laziness, or any other character. */
const PATTERN_TOKEN = /\\[\s\S]|\[(?:\\[\s\S]|[^\]\\])*\]|\(\??|(?:[*+?]|\{\d+,?\d*\})\??|[\s\S]/g;

/** An upper bound on the steps of a backtracking matcher. */
export function worstSteps({ source, multiline }: RegExp, length: number): number {
  if (complexities.size > MAX_KEPT_COMPLEXITIES) complexities.clear();
  const complexity = complexities.get(source) ?? complexityOf(source);
  complexities.set(source, complexity);
  const isAnchored = source.startsWith('^') && !multiline && !source.includes('|');
  return complexity.choices * (length + 1) ** (complexity.degree + (isAnchored ? 0 : 1));
}

/** Each repetition adds a degree. Repeating a group that can match in more than one way is exponential. */
function complexityOf(source: string): Complexity {
  let [choices, degree] = [1, 0];
  /** For each open group, the sum of those two at its start. The sum grows with anything that can backtrack. */
  const groups: number[] = [];
  let followsAmbiguousGroup = false;
  for (const [token] of source.matchAll(PATTERN_TOKEN)) {
    if (followsAmbiguousGroup && /^(?:[*+]|\{\d)/.test(token)) return { choices: Number.POSITIVE_INFINITY, degree };
    if (token.startsWith('(')) groups.push(choices + degree);
    if (/^[|?]/.test(token)) choices *= 2;
    if (/^(?:[*+]|\{\d+,|\\[1-9k])/.test(token)) degree++;
    followsAmbiguousGroup = token === ')' && groups.pop() !== choices + degree;
  }
  return { choices, degree };
}
