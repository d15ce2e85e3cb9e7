export const GENERIC_NAME = /^[A-Z0-9@#$*%]{1,16}$/;

/** A test of names against a pattern, in which `*` stands for any run of characters and `%` for any one. */
export function matcherOf(pattern: string): (name: string) => boolean {
  if (!GENERIC_NAME.test(pattern)) return () => false;
  const generic = new RegExp(`^${pattern.replaceAll('$', '\\$').replace(/\*+/g, '.*').replaceAll('%', '.')}$`);
  return (name) => generic.test(name);
}
