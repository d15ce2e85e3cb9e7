/** Breaks at blanks, and inside a word only if that is wider than `width`. */
export function wrapped(text: string, width: number): string[] {
  const piece = new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S{${width}}`, 'g');
  return (text.match(piece) ?? []).map((line) => line.trimEnd());
}
