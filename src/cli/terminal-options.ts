import { type Command, Option } from 'commander';
import { type CodePageName, codePageNamed, EBCDIC_CODE_PAGES } from '../base/codec/code-page.ts';
import { UserError } from '../base/errors/user-error.ts';
import type { Device, Model } from '../dc/terminal/connection.ts';
import type { CliContext } from './context.ts';

export interface TerminalOptions {
  readonly model: string;
  readonly codePage: CodePageName;
}

export function codePageOption(): Option {
  return new Option('--code-page <number>', "the terminal's EBCDIC code page")
    .choices(EBCDIC_CODE_PAGES)
    .default('037');
}

export function withTerminalOptions(command: Command): Command {
  const sizes = 'the 3270 model: 2 is 24x80, 3 is 32x80, 4 is 43x80 and 5 is 27x132';
  return command
    .addOption(new Option('--model <number>', sizes).choices(['2', '3', '4', '5']).default('2'))
    .addOption(codePageOption());
}

export function deviceOf({ model, codePage }: TerminalOptions): Device {
  return { model: Number(model) as Model, extended: true, codePage: codePageNamed(codePage) };
}

export function requireTerminal({ stdin, stdout }: CliContext): void {
  if (stdin.isTTY && stdout.isTTY) return;
  throw new UserError(
    [
      'The full screen needs a terminal, and this input or output is not one. Without a terminal, use:',
      '  imslab test PATH           to run screen flows',
      "  imslab cmd '/DIS DB ALL'   to run master terminal commands",
      '  imslab serve               to let a TN3270 emulator connect',
    ].join('\n'),
  );
}
