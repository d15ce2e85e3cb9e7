// Drives terminals from code, on a system of its own or over TN3270.

export { ATTRIBUTES, requireKnownName } from './conditions.ts';
export { Driver } from './driver.ts';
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
export { abendText, Journal } from './journal.ts';
export { contains, escapeForPattern, isValue } from './match.ts';
export { localDriver, remoteDriver, startApplications } from './open.ts';
export { differingCells, differingLines } from './snapshot.ts';
export { DrivenTerminal } from './terminal-driver.ts';
