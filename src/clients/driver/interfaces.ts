// The interfaces of the driver. They are part of the public API, so each must keep working.

import type { SegmentPath, StoredSegment } from '../../db/fields/index.ts';
import type { Colour, Highlight } from '../../dc/terminal/index.ts';
import type { FieldLocator, Key, Match } from '../screen/index.ts';

export type Attribute =
  Colour | Highlight | 'protected' | 'unprotected' | 'numeric' | 'normal' | 'bright' | 'dark' | 'modified';

/** Something that may be true of a terminal. A bare `Match` is looked for anywhere on the screen. */
export type Condition =
  | Match
  | { readonly field: FieldLocator; readonly value: Match }
  | { readonly field: FieldLocator; readonly attributes: readonly Attribute[] }
  | { readonly cursor: FieldLocator }
  /** The name of a MOD or of its FMT. */
  | { readonly format: string }
  /** A `Match` is looked for in the explanation of the lock. */
  | { readonly locked: true | Match };

export interface TerminalDriver {
  readonly name: string;
  /** The rows as shown, without their trailing blanks. */
  readonly text: string;
  type(text: string): Promise<void>;
  /** Replaces the content of an input field. */
  fill(field: FieldLocator, text: string): Promise<void>;
  moveCursor(to: FieldLocator): Promise<void>;
  /** A key that sends resolves once the host has done all that it can. */
  press(key: Key): Promise<void>;
  /** A field's text without its padding, or what a pattern finds: its first group, if it has one. */
  read(source: FieldLocator | RegExp): Promise<string>;
  expect(condition: Condition): Promise<void>;
  expectNot(condition: Condition): Promise<void>;
  /** The text of a golden screen, with the given fields and matches masked. */
  snapshot(...masks: readonly (FieldLocator | RegExp)[]): string;
}

export interface DliCall {
  readonly program: string;
  readonly function: string;
  /** The DBD. Undefined for a message call or a system service call. */
  readonly database: string | undefined;
  /** The one that the last SSA names, or else the one that the call reached. */
  readonly segment: string | undefined;
  /** Empty for success. */
  readonly status: string;
}

export interface BmpOptions {
  readonly parameter?: string | undefined;
  /** The transaction whose queue it reads. */
  readonly transaction?: string | undefined;
  /** The path of the file for each DD name. */
  readonly dd?: Readonly<Record<string, string>> | undefined;
}

export interface HostDriver {
  /** Opens the terminal with this LTERM name, or returns to it. `master` is the master terminal. */
  terminal(name?: string): Promise<TerminalDriver>;
  /** Disconnects the terminals. A local system ends, and its data is removed. */
  stop(): Promise<void>;
}

export interface SystemDriver extends HostDriver {
  /** The calls that programs made for the last key that sent, command or BMP. */
  readonly calls: readonly DliCall[];
  /** Enters a command with the master's authority, and gives its reply. Rejects if IMS does. */
  command(text: string): Promise<string>;
  /** Runs a batch message program, and gives what it printed. */
  runBmp(program: string, options?: BmpOptions): Promise<string>;
  segments(database: string, path: SegmentPath): Promise<StoredSegment[]>;
  /** Resolves when the programs that were pausing until then have done their work. */
  setClock(time: Date): Promise<void>;
  advanceClock(milliseconds: number): Promise<void>;
  /** A shutdown and a warm start. Terminals connect again. */
  restart(): Promise<void>;
  /** A sudden end and an emergency restart. Terminals connect again. */
  crash(): Promise<void>;
}

export interface DriverOptions {
  /** How long a step may wait, in milliseconds. */
  readonly timeout?: number | undefined;
  readonly model?: 2 | 3 | 4 | 5 | undefined;
  /** The terminals' EBCDIC code page. */
  readonly codePage?: '037' | '1047' | '500' | '273' | '1140' | undefined;
}

export interface StartOptions extends DriverOptions {
  /** Application folders. By default, the samples. */
  readonly app?: string | readonly string[] | undefined;
}

export interface ConnectOptions extends DriverOptions {
  readonly host: string;
  readonly port: number;
  /** `ca` is PEM text with more certificates to trust. */
  readonly tls?: { readonly ca?: string | undefined } | undefined;
}
