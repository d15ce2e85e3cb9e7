import { readTextFile } from '../base/cards/text-file.ts';
import type { Endpoint } from './value-parsers.ts';

const TELNET_PORT = 23;
const TELNET_TLS_PORT = 992;

export interface TlsOptions {
  readonly tls?: boolean;
  readonly ca?: string;
}

export interface RemoteHost {
  readonly host: string;
  readonly port: number;
  readonly tls: { readonly ca: string | undefined } | undefined;
}

/** A certificate or key file, however it was saved. */
export function readPem(path: string): string {
  return readTextFile(path).text;
}

/** How to reach a host. The default port depends on whether TLS is asked for. */
export function remoteHostOf({ host, port }: Endpoint, options: TlsOptions): RemoteHost {
  const tls = options.tls || options.ca ? { ca: options.ca && readPem(options.ca) } : undefined;
  return { host, port: port ?? (tls ? TELNET_TLS_PORT : TELNET_PORT), tls };
}
