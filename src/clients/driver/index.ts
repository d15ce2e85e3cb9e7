// Drives terminals from code, on a system of its own or over TN3270.

export { ATTRIBUTES, contains, escapeForPattern, isValue, requireKnownName } from './conditions.ts';
export { Driver, localDriver, remoteDriver, startApplications } from './driver.ts';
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
} from './interfaces.ts';
export { abendText, Journal } from './local-system.ts';
export { differingCells, differingLines } from './snapshot.ts';
export { DrivenTerminal } from './terminal-driver.ts';
