// What a dialog is, and how it writes a screen and reads the reply.

export { type Dialog, type DialogTerminal, LazyDialog, type StreamFilter, TerminalStream } from './dialog.ts';
export { addressAt, cursorPlace, type Place, Screen, SKIPPED, typedAt } from './screen.ts';
