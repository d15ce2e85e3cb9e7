import type { Action } from '../../dc/terminal/actions.ts';

/** What the full screen does itself, as against what it passes to a terminal. */
export type WindowCommandName =
  | 'help'
  | 'keypad'
  | 'closeOverlay'
  | 'nextTab'
  | 'previousTab'
  | 'newTab'
  | 'closeTab'
  | 'masterTab'
  | 'reconnect'
  | 'record'
  | 'trace'
  | 'redraw'
  | 'quit';

/** What a key or a click asks for. */
export type Command =
  | { readonly kind: 'action'; readonly action: Action }
  | { readonly kind: 'selectTab'; readonly index: number }
  /** A stroke for the trace pane, or the index of one of its rows. */
  | { readonly kind: 'traceKey'; readonly key: string | number }
  | { readonly kind: WindowCommandName };

export const perform = (action: Action): Command => ({ kind: 'action', action });
