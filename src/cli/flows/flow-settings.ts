// What the options and the paths of test, record and play mean for the driver.

import { dirname, join, resolve } from 'node:path';
import { isInPackage } from '../../base/files/index.ts';
import type { DriverOptions } from '../../clients/driver/index.ts';
import { hasManifest } from '../../system/application/index.ts';
import { deviceOf, type Endpoint, type TerminalOptions, type TlsOptions } from '../options.ts';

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
  const { model } = deviceOf(options);
  return { model, codePage: codePage === 'ascii' ? undefined : codePage, timeout: timeout && timeout * 1000 };
}

/** The applications whose folders hold these flows. Undefined if any flow is in none, or in a sample. */
export function applicationsOfFlows(files: readonly string[]): string[] | undefined {
  const folders = files.flatMap((file) => applicationAround(dirname(file)) ?? []);
  // The samples run together.
  if (folders.length === 0 || folders.length < files.length || folders.some(isInPackage)) return undefined;
  return [...new Map(folders.map((folder) => [resolve(folder), folder])).values()];
}

function applicationAround(folder: string): string | undefined {
  if (hasManifest(folder)) return folder;
  const parent = join(folder, '..');
  return resolve(parent) === resolve(folder) ? undefined : applicationAround(parent);
}
