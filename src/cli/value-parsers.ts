import { InvalidArgumentError } from 'commander';
import { UserError } from '../base/errors/user-error.ts';
import { parseTime } from '../operations/recovery/time-text.ts';

const MAX_PORT = 65_535;

export interface Endpoint {
  readonly host: string;
  readonly port: number | undefined;
}

export type NamedFile = readonly [name: string, file: string];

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
