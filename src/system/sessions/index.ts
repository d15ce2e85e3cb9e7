// A terminal's session: joins a 3270 to the dialogs, MFS and the transaction manager.
export { type SessionHost, TerminalSession } from './terminal-session.ts';
