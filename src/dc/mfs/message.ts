import type { CodePage } from '../../base/codec/code-page.ts';

/** A message on its way to a terminal. */
export interface OutputMessage {
  /** Undefined for text that the default formats show. */
  readonly mod: string | undefined;
  /** Each with its LLZZ. With none, the format is shown as it is, as for /FORMAT. */
  readonly segments: readonly Buffer[];
  /** The application's, which need not be the device's. */
  readonly codePage: CodePage;
  /** From IMS itself, so it may go to the SYSMSG field of the format on the screen. */
  readonly system?: boolean | undefined;
}

/** What the operator entered, ready to be routed. */
export interface MessageInput {
  readonly kind: 'message';
  /** Each with its LLZZ, and not upper-cased. */
  readonly segments: readonly Buffer[];
  /** The application's if `formatted`, else the device's. */
  readonly codePage: CodePage;
  /** False for text typed on a cleared screen or a default format, which has no binary parts. */
  readonly formatted: boolean;
  /** The MID's option, or 0 if not `formatted`. Under option 3 the segments hold no transaction code to remove. */
  readonly option: 0 | 1 | 2 | 3;
  /** The first segment as option 1 would build it, literals included: it starts with the command or destination. */
  readonly text: string;
  readonly mid?: string | undefined;
  /** The MID's NXT: the MOD for a reply that names none. */
  readonly nextMod?: string | undefined;
  readonly password?: string | undefined;
  /** Whether any of it came, or may have come, from a dark field. */
  readonly hasDarkInput?: boolean | undefined;
  /** The segments with a to z in upper case, except in binary parts and GRAPHIC=NO segments. */
  upperCased(): Buffer[];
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
