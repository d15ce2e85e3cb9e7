import type { Action, KeyName } from '../../../dc/terminal/actions.ts';
import { placeText, quoted } from '../../driver/notation.ts';

const KEY_OF_CONTROL = new Map([
  ['\t', 'tab'],
  ['\n', 'newline'],
]);

/** `eraseEof` is `erase-eof` in a flow. */
export const verbOfKey = (key: KeyName): string => key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

/** The steps that do just what an action did. */
export function stepsOf(action: Action): string[] {
  if ('number' in action) return [`${action.name} ${action.number}`];
  if ('row' in action) return [`cursor ${placeText(action)}`];
  return 'text' in action ? typingSteps(action.text) : [verbOfKey(action.name)];
}

/** In pasted text, tabs and line ends are keys, except a line end that comes last. */
function typingSteps(text: string): string[] {
  const lines = text.replace(/\r\n?/g, '\n').replace(/\n$/, '');
  const pieces = lines.split(/([\t\n])/).filter(Boolean);
  return pieces.map((piece) => KEY_OF_CONTROL.get(piece) ?? `type ${quoted(piece)}`);
}
