import { lookup } from 'node:dns/promises';
import { BlockList, isIPv6 } from 'node:net';
import { type CodePageName, codePageNamed } from '../base/codec/index.ts';
import { UserError } from '../base/errors/index.ts';
import { serveTn3270, type Tn3270Server } from '../network/tn3270/index.ts';
import type { System } from '../system/lifecycle/index.ts';
import { readPem } from './options.ts';

export interface ListenOptions {
  readonly port: number;
  readonly host: string;
  readonly codePage: CodePageName;
  readonly tlsCert?: string | undefined;
  readonly tlsKey?: string | undefined;
}

type Log = (line: string) => void;

/** Opens a system to TN3270 clients. */
export async function listen(system: System, options: ListenOptions, log?: Log): Promise<Tn3270Server> {
  const { port, host, tlsCert, tlsKey } = options;
  if (Boolean(tlsCert) !== Boolean(tlsKey)) throw new UserError('TLS needs both --tls-cert and --tls-key.');
  const address = host && (await lookup(host).catch(() => undefined))?.address;
  if (!address) throw new UserError(`Cannot listen on "${host}": it is not an address or a known name.`);
  checkExposure(address, system.operator.security.requiresSignOn);
  if (!isLoopback(address) && !tlsCert) log?.('Without --tls-cert, passwords cross the network unencrypted.');
  const tls = tlsCert && tlsKey ? { cert: readPem(tlsCert), key: readPem(tlsKey) } : undefined;
  return serveTn3270(system, { port, address, tls, log, codePage: codePageNamed(options.codePage) });
}

/** Throws unless it is safe to listen on an address. */
export function checkExposure(address: string, requiresSignOn: boolean): void {
  if (requiresSignOn || isLoopback(address)) return;
  throw new UserError(`Anyone on the network could reach ${address}. Add --sign-on, or listen on 127.0.0.1.`);
}

function isLoopback(address: string): boolean {
  const loopback = new BlockList();
  loopback.addSubnet('127.0.0.0', 8);
  loopback.addAddress('::1', 'ipv6');
  return loopback.check(address, isIPv6(address) ? 'ipv6' : 'ipv4');
}
