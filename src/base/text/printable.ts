const CONTROLS = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;

/** Replaces each control character, so that users' data cannot steer the terminal that shows it. */
export function printable(text: string, replacement = '.'): string {
  return text.replace(CONTROLS, replacement);
}
