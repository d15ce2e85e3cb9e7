// The TN3270 server and client.

export { tn3270Host } from './client.ts';
export { endpointName } from './network-errors.ts';
export { serveTn3270, type Tn3270Server } from './server.ts';
