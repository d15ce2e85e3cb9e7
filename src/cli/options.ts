// The options that several commands share, and the parsers of option values.

import { type Command, InvalidArgumentError, Option } from 'commander';
import { readTextFile } from '../base/cards/index.ts';
import { type CodePageName, codePageNamed, EBCDIC_CODE_PAGES } from '../base/codec/index.ts';
import { UserError } from '../base/errors/index.ts';
import { parseTime } from '../base/events/index.ts';
import type { ConnectOptions } from '../clients/driver/index.ts';
import type { Device, Model } from '../dc/terminal/index.ts';
import type { CliContext } from './context.ts';

export const DEFAULT_PORT = 3270;
export const LOOPBACK = '127.0.0.1';
const TELNET_PORT = 23;
const TELNET_TLS_PORT = 992;
const MAX_PORT = 65_535;

export interface SystemFlags {
  readonly restart?: 'automatic' | 'manual';
  readonly signOn?: boolean;
  readonly dd?: readonly NamedFile[];
}

export interface TerminalOptions {
  readonly model: string;
  readonly codePage: CodePageName;
}

export interface TlsOptions {
  readonly tls?: boolean;
  readonly ca?: string;
}

export interface Endpoint {
  readonly host: string;
  readonly port: number | undefined;
}

export type NamedFile = readonly [name: string, file: string];

export function restartOption(): Option {
  const help = "'manual' waits for /NRESTART or /ERESTART on the master terminal";
  return new Option('--restart <how>', help).choices(['automatic', 'manual']);
}

export function bmpFilesOption(): Option {
  const help = 'the file for a DD name, for the BMPs that /START REGION runs; repeatable';
  return new Option('--dd <name=file>', help).argParser(namedFiles);
}

export function signOnOption(): Option {
  return new Option('--sign-on', 'make every terminal but the master sign on; imslab user adds the users');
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

const NO_TERMINAL = `The full screen needs a terminal, and this input or output is not one. Without a terminal, use:
  imslab test PATH           to run screen flows
  imslab cmd '/DIS DB ALL'   to run master terminal commands
  imslab serve               to let a TN3270 emulator connect`;

export function requireTerminal({ stdin, stdout }: CliContext): void {
  if (!stdin.isTTY || !stdout.isTTY) throw new UserError(NO_TERMINAL);
}

/** Reads a certificate or key file, in any text encoding. */
export const readPem = (path: string): string => readTextFile(path).text;

/** How to reach a host. The default port depends on whether TLS is asked for. */
export function remoteHostOf(
  { host, port }: Endpoint,
  options: TlsOptions,
): Pick<ConnectOptions, 'host' | 'port' | 'tls'> {
  const tls = options.tls || options.ca ? { ca: options.ca && readPem(options.ca) } : undefined;
  return { host, port: port ?? (tls ? TELNET_TLS_PORT : TELNET_PORT), tls };
}

export function parseTimeOption(text: string): Date {
  try {
    return parseTime(text, new Date());
  } catch (error) {
    throw error instanceof UserError ? new InvalidArgumentError(error.message) : error;
  }
}

export function parseCount(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

export function parseOrdinal(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a number from 1.');
  return Number(text);
}

export function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= MAX_PORT) return Number(text);
  throw new InvalidArgumentError(`A port is a number from 0 to ${MAX_PORT}.`);
}

/** `HOST`, `HOST:PORT` or `[IPV6]:PORT`. */
export function parseEndpoint(text: string): Endpoint {
  const [, bracketed, plain, port] = /^(?:\[([^\]]+)\]|([^:\s]+))(?::(.*))?$/.exec(text) ?? [];
  const host = bracketed ?? plain;
  if (!host) throw new InvalidArgumentError('Write HOST or HOST:PORT, with an IPv6 address in brackets.');
  return { host, port: port === undefined ? undefined : parsePort(port) };
}

/** Collects a repeatable option of the form NAME=FILE. */
export function namedFiles(value: string, earlier: readonly NamedFile[] = []): NamedFile[] {
  const [, name, file] = /^([^=]+)=(.+)$/s.exec(value) ?? [];
  if (!name || !file) throw new InvalidArgumentError('Write it as NAME=FILE.');
  return [...earlier, [name.toUpperCase(), file]];
}

export const upperCased = (name: string): string => name.toUpperCase();
