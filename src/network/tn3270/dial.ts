import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls, rootCertificates } from 'node:tls';
import { inSeconds } from './limits.ts';
import { codeOf } from './network-errors.ts';

export interface Destination {
  readonly host: string;
  readonly port: number;
  /** `{}` turns TLS on. The certificate is always checked; `ca` holds further trusted signers, in PEM form. */
  readonly tls?: { readonly ca?: string | Buffer | undefined } | undefined;
}

/** Resolves when the socket is ready for data, which with TLS means that the host has proved who it is. */
export async function dial(destination: Destination, timeoutMs: number): Promise<Socket> {
  const socket = open(destination);
  const timer = setTimeout(() => socket.destroy(new Error(`no answer came in ${inSeconds(timeoutMs)}`)), timeoutMs);
  try {
    await once(socket, destination.tls ? 'secureConnect' : 'connect');
    return socket;
  } catch (error) {
    if (!destination.tls || codeOf(error) !== 'ECONNRESET') throw error;
    throw new Error('it broke off the handshake. Perhaps it does not speak TLS on that port');
  } finally {
    clearTimeout(timer);
  }
}

function open({ host, port, tls }: Destination): Socket {
  if (!tls) return connect({ host, port });
  const ca = tls.ca === undefined ? undefined : [...rootCertificates, checkedPem(tls.ca.toString())];
  return connectTls({ host, port, ca, rejectUnauthorized: true, servername: isIP(host) ? undefined : host });
}

/** Node ignores a CA that it cannot read, which would then look like the host's fault. */
function checkedPem(pem: string): string {
  try {
    new X509Certificate(pem);
    return pem;
  } catch {
    throw new Error('the CA file holds no certificate in PEM form');
  }
}
