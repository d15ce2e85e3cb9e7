import { messageOf, systemErrorCode } from '../../base/errors/index.ts';
import { printable } from '../../base/text/index.ts';

const UNTRUSTED = 'its certificate is not signed by an authority that is trusted here. Name the signer with --ca';
const NO_SUCH_HOST = 'no host has that name';

const CAUSES: Readonly<Record<string, string>> = {
  EACCES: 'permission was denied. A port below 1024 needs special rights',
  EADDRINUSE: 'another program is using that port',
  EADDRNOTAVAIL: 'that is not an address of this machine',
  EAI_AGAIN: NO_SUCH_HOST,
  ENOTFOUND: NO_SUCH_HOST,
  ECONNREFUSED: 'nothing is listening there',
  ECONNRESET: 'it closed the connection',
  EHOSTUNREACH: 'there is no route to it',
  ENETUNREACH: 'there is no route to it',
  ERR_SOCKET_BAD_PORT: 'a port is a number from 0 to 65535',
  ERR_SSL_WRONG_VERSION_NUMBER: 'it does not speak TLS on that port',
  ERR_TLS_CERT_ALTNAME_INVALID: 'its certificate was issued for another host name',
  CERT_HAS_EXPIRED: 'its certificate has expired',
  DEPTH_ZERO_SELF_SIGNED_CERT: UNTRUSTED,
  SELF_SIGNED_CERT_IN_CHAIN: UNTRUSTED,
  UNABLE_TO_GET_ISSUER_CERT_LOCALLY: UNTRUSTED,
  UNABLE_TO_VERIFY_LEAF_SIGNATURE: UNTRUSTED,
  ERR_OSSL_X509_KEY_VALUES_MISMATCH: 'the TLS key does not belong to the certificate',
  ERR_OSSL_PEM_NO_START_LINE: 'the TLS certificate is not in PEM form',
  ERR_OSSL_BAD_DECRYPT: 'the TLS key is encrypted. Make a plain copy with openssl pkey -in KEY -out COPY',
  ERR_OSSL_UNSUPPORTED: 'the TLS key is not an unencrypted private key in PEM form',
};

/** The cause of a failure to listen or connect, as a clause in plain words. */
export function causeOf(error: unknown): string {
  return CAUSES[systemErrorCode(error)] ?? printable(messageOf(error).trim());
}

export function endpointName(host: string, port: number): string {
  return printable(host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`);
}
