// The connection between a terminal and its host, and the screen sizes of the models.

import type { CodePage } from '../../base/codec/index.ts';

export type Model = 2 | 3 | 4 | 5;

/** What a host may assume of a terminal. */
export interface Device {
  readonly model: Model;
  /** Whether it understands colours, highlighting and structured fields. */
  readonly extended: boolean;
  /** Always EBCDIC. */
  readonly codePage: CodePage;
}

export interface AttachRequest {
  readonly device: Device;
  /** The LU name, which is also the LTERM's. Undefined lets the host choose. */
  readonly lterm?: string | undefined;
  /** Asks for the master terminal, which only a local terminal may do. */
  readonly master?: boolean | undefined;
  /** The address of a terminal that comes over the network. */
  readonly remoteAddress?: string | undefined;
}

/**
 * Anything that speaks the 3270 data stream to terminals: a local system, or a TN3270 host at the far end of a socket.
 * Only whole records cross it, so the full screen, a flow and an emulator are all the same to a host.
 */
export interface Host {
  /** Records may reach `terminal` before the promise settles. Rejects with a `UserError` if the host refuses. */
  attach(request: AttachRequest, terminal: TerminalEnd): Promise<HostEnd>;
}

/** The terminal, as its host sees it. */
export interface TerminalEnd {
  /** An outbound record: a command, then its orders and data. */
  receive(record: Buffer): void;
  /** The host or the network ended the session. Nothing is received afterwards. */
  disconnected(reason: string): void;
}

/** The host, as one terminal sees it. */
export interface HostEnd {
  readonly lterm: string;
  /** How many records it has sent, less those that only draw over its screens. Only a local host can tell. */
  readonly outputCount?: number;
  /** An inbound record: an AID, then the cursor and the modified fields. */
  receive(record: Buffer): void;
  /** Why the keyboard is still locked, in plain words. Only a local host can tell. */
  explainWait?(): string | undefined;
  /** The Attn key, which works while the keyboard is locked. A host with no use for it leaves this out. */
  attention?(): void;
  disconnect(): void;
}

export interface ScreenSize {
  readonly rows: number;
  readonly columns: number;
}

export interface Position {
  readonly row: number;
  readonly column: number;
}

/** What Erase/Write selects on every model. */
export const DEFAULT_SIZE: ScreenSize = { rows: 24, columns: 80 };

/** What Erase/Write Alternate selects. */
export const ALTERNATE_SIZES: Readonly<Record<Model, ScreenSize>> = {
  2: DEFAULT_SIZE,
  3: { rows: 32, columns: 80 },
  4: { rows: 43, columns: 80 },
  5: { rows: 27, columns: 132 },
};

export function isModel(value: number): value is Model {
  return value in ALTERNATE_SIZES;
}

export function cellCount({ rows, columns }: ScreenSize): number {
  return rows * columns;
}

export function addressOf({ row, column }: Position, size: ScreenSize): number {
  return row * size.columns + column;
}

export function positionOf(address: number, size: ScreenSize): Position {
  return { row: Math.floor(address / size.columns), column: address % size.columns };
}
