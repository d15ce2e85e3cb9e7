// What a test gets from `import ... from 'imslab'`. Every name here is a promise to keep it working.
// Programs import the same module, so nothing but types is loaded until a system is asked for.
import type { ConnectOptions, HostDriver, StartOptions, SystemDriver } from '../driver/index.ts';

export type { SegmentPath, StoredSegment } from '../../db/fields/index.ts';
export type {
  Attribute,
  BmpOptions,
  Condition,
  ConnectOptions,
  DliCall,
  DriverOptions,
  HostDriver,
  StartOptions,
  SystemDriver,
  TerminalDriver,
} from '../driver/index.ts';
export type { FieldLocator, Key, Match, ScreenPlace } from '../screen/index.ts';

/** Starts a fresh system on temporary data, with a clock that stands still. */
export async function startSystem(options: StartOptions = {}): Promise<SystemDriver> {
  return (await import('../driver/index.ts')).startApplications(options, async (text, installation) =>
    (await import('../flow/index.ts')).tryFlow(text, installation),
  );
}

/** Drives any TN3270 host. Each terminal is a connection of its own. */
export async function connectHost(options: ConnectOptions): Promise<HostDriver> {
  return (await import('../driver/index.ts')).remoteDriver(options);
}
