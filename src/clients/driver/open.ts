import { formatDiagnostic } from '../../base/cards/index.ts';
import { codePageNamed, EBCDIC_CODE_PAGES } from '../../base/codec/index.ts';
import { alternatives, UserError } from '../../base/errors/index.ts';
import { userCache } from '../../base/files/index.ts';
import { type Device, isModel } from '../../dc/terminal/index.ts';
import { tn3270Host } from '../../network/tn3270/index.ts';
import { install, sampleFolders } from '../../system/application/index.ts';
import { Driver } from './driver.ts';
import type { ConnectOptions, DriverOptions, StartOptions } from './interfaces.ts';
import { LocalSystem, type LocalSystemOptions } from './local-system.ts';
import { RemoteHost } from './target.ts';

const LOCAL_TIMEOUT_MS = 30_000;
const REMOTE_TIMEOUT_MS = 10_000;

function deviceOf({ model = 2, codePage = '037' }: DriverOptions): Device {
  if (!isModel(model)) throw new UserError(`There is no model ${model}. Use 2, 3, 4 or 5.`);
  if (!EBCDIC_CODE_PAGES.includes(codePage)) {
    throw new UserError(`There is no code page ${codePage}. Use ${alternatives(EBCDIC_CODE_PAGES)}, as text.`);
  }
  return { model, extended: true, codePage: codePageNamed(codePage) };
}

export async function localDriver(systemOptions: LocalSystemOptions, options: DriverOptions = {}): Promise<Driver> {
  const device = deviceOf(options);
  return new Driver(await LocalSystem.start(systemOptions, options.timeout ?? LOCAL_TIMEOUT_MS), device);
}

export function remoteDriver(options: ConnectOptions): Driver {
  const { host, port, tls, timeout = REMOTE_TIMEOUT_MS } = options;
  const remote = tn3270Host({ host, port, tls, limits: { negotiationMs: timeout } });
  return new Driver(new RemoteHost(remote, timeout), deviceOf(options));
}

/** A test has no other way to learn of faulty source, so errors in it are thrown. */
export function startApplications(options: StartOptions, tryFlow?: LocalSystemOptions['tryFlow']): Promise<Driver> {
  const installation = install([options.app ?? sampleFolders()].flat(), { cache: userCache() });
  const errors = installation.diagnostics.filter(({ severity }) => severity === 'error');
  if (errors.length > 0) throw new UserError(errors.map(formatDiagnostic).join('\n'));
  return localDriver({ installation, tryFlow }, options);
}
