import type { ConnectOptions, DriverOptions } from '../../clients/driver/interfaces.ts';
import type { GoldenPolicy } from '../../clients/flow/goldens.ts';
import type { CliContext } from '../context.ts';
import { deviceOf, type TerminalOptions } from '../terminal-options.ts';
import { remoteHostOf, type TlsOptions } from '../tls.ts';
import type { Endpoint } from '../value-parsers.ts';

export interface TestOptions extends TerminalOptions, TlsOptions {
  readonly filter?: string;
  readonly update?: boolean;
  readonly watch?: boolean;
  readonly coverage?: boolean;
  readonly junit?: string;
  readonly html?: string;
  /** In seconds. */
  readonly timeout?: number;
  readonly host?: Endpoint;
}

export function driverOptionsOf(options: TestOptions): DriverOptions {
  const { timeout, codePage } = options;
  return {
    model: deviceOf(options).model,
    codePage: codePage === 'ascii' ? undefined : codePage,
    timeout: timeout && timeout * 1000,
  };
}

/** Undefined without `--host`. */
export function connectOptionsOf(options: TestOptions): ConnectOptions | undefined {
  return options.host && { ...driverOptionsOf(options), ...remoteHostOf(options.host, options) };
}

export function goldenPolicyOf({ update }: TestOptions, { env }: CliContext): GoldenPolicy {
  if (update) return 'update';
  return env.CI && env.CI !== 'false' && env.CI !== '0' ? 'check' : 'create';
}
