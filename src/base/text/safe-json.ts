import { printable } from './printable.ts';

/** JSON that cannot steer a terminal: `JSON.stringify` alone lets the controls from X'7F' up through. */
export function safeJson(value: unknown): string {
  return JSON.stringify(value).replace(/[^ -~]/g, (character) =>
    printable(character) === character ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
