import { readCommand } from '../operator/language/command-text.ts';

/** IMS takes what is in brackets straight after a transaction code or a verb for a password. */
const CODE_WITH_PASSWORD = /^(\s*[^\s(]+)\([^)]*\)?/;
const SIGN = /^\s*(?:\/\s*SIG[A-Z]{0,3}|SIGN(?:ON)?\b)(?:[\s,]+(?:ON|OFF)\b)?/i;
const SLIP_FOR_SIGN = /^\s*\/\S*\s+ON\b/i;

/** A first segment, less the password that follows its first word. */
export function withoutCodePassword(text: string): string {
  return text.replace(CODE_WITH_PASSWORD, '$1');
}

/** An input as it may be echoed, recalled or traced. Of anything that looks like /SIGN, only the start is kept. */
export function withoutPasswords(segments: readonly string[]): string[] {
  const [first = '', ...more] = segments;
  const whole = segments.join(' ');
  const sign = SIGN.exec(whole) ?? (readCommand(segments).verb ? undefined : SLIP_FOR_SIGN.exec(whole));
  return sign ? [withoutCodePassword(sign[0])] : [withoutCodePassword(first), ...more];
}
