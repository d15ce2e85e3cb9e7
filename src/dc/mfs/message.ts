import type { Input } from '../../base/codec/message-segment.ts';

/** What the operator entered. Its `text` is the first segment as option 1 would build it, literals included. */
export interface MessageInput extends Input {
  readonly kind: 'message';
  /**
   * False for text typed on a cleared screen or a default format, which has no binary parts, and is in the device's
   * code page and not the application's.
   */
  readonly formatted: boolean;
  readonly mid?: string | undefined;
  readonly password?: string | undefined;
}

/** What one inbound record means. The keyboard stays locked until a record goes back. */
export type DeviceInput =
  | MessageInput
  /** After DFS.EDTN: the inbound record as it came, behind an LLZZ. It names no destination. */
  | { readonly kind: 'bypass'; readonly segments: readonly Buffer[] }
  /** MFS has answered by itself. Send the record, which unlocks the keyboard. */
  | { readonly kind: 'reply'; readonly record: Buffer }
  /** The screen is now unformatted. Send the record, which unlocks the keyboard. */
  | { readonly kind: 'clear'; readonly record: Buffer }
  /** Show the next queued message, or else unlock. With `reportEmpty` (NEXTMSGP), say so if there is none. */
  | { readonly kind: 'next-message'; readonly reportEmpty: boolean }
  /** Enter, with nothing to send. */
  | { readonly kind: 'empty' };
