import type { Device } from '../../dc/terminal/connection.ts';
import { isModel } from '../../dc/terminal/screen-size.ts';

export type TerminalType = Pick<Device, 'model' | 'extended'>;

const DISPLAY = /^IBM-327[89]-(\d)(-E)?$/i;
const LU_NAME = /^[A-Z0-9@#$]{1,8}$/i;

/** Undefined for anything but a 3270 display. IBM-DYNAMIC may have any alternate size, so it counts as a model 2. */
export function parseTerminalType(name: string): TerminalType | undefined {
  if (name.toUpperCase() === 'IBM-DYNAMIC') return { model: 2, extended: true };
  const [, digit, suffix] = DISPLAY.exec(name) ?? [];
  const model = Number(digit);
  return isModel(model) ? { model, extended: suffix !== undefined } : undefined;
}

/** TN3270E names every display a 3278, and leaves a host to learn of colour from the `-E`. */
export function terminalTypeName({ model, extended }: TerminalType): string {
  return `IBM-3278-${model}${extended ? '-E' : ''}`;
}

/** Why a name cannot be an LU's, or undefined if it can. */
export function luNameFault(name: string): string | undefined {
  return LU_NAME.test(name) ? undefined : 'An LU name has 1 to 8 letters, digits, @, # or $.';
}
