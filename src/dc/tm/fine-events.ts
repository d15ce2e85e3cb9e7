import type { CodePage } from '../../base/codec/code-page.ts';
import type { Blocker, DeadlockLink } from '../../db/store/locks/report.ts';
import type { LockMode, LockName } from '../../db/store/table.ts';
import type { ScreenDescription } from '../mfs/describe-screen.ts';
import type { DeviceInput } from '../mfs/message.ts';
import type { Model } from '../terminal/connection.ts';
import type { Inbound } from '../terminal/inbound.ts';
import type { CallEvent, Site } from './events.ts';

/** What a terminal sent, less any password typed in the clear. Dark fields are there, and must not be shown. */
export interface Keystroke extends Inbound {
  readonly codePage: CodePage;
  readonly model: Model;
  /** The MFS format that was on the screen. */
  readonly format: ScreenDescription | undefined;
  /** A dialog had the screen, so MFS did not read it. */
  readonly isForDialog: boolean;
}

/** A lock that a call asked for. It is reported each time, even to a program that has it already. */
export interface LockRequest extends Site {
  readonly kind: 'lock';
  readonly name: LockName;
  readonly mode: LockMode;
  /** Undefined if it was granted at once. */
  readonly blockers: readonly Blocker[] | undefined;
}

type AtTerminal =
  /** `read` holds only during the event. It gives undefined for a malformed record. */
  | { readonly kind: 'key'; read(): Keystroke | undefined }
  /** MFS made no message of the key. */
  | { readonly kind: 'no-message'; readonly outcome: Exclude<DeviceInput['kind'], 'message' | 'bypass'> }
  | { readonly kind: 'command'; readonly text: string; readonly accepted: boolean }
  | { readonly kind: 'dialog'; readonly name: string }
  | { readonly kind: 'delay'; readonly reason: string };

/** What a story needs beyond the trace. These have a channel of their own, so that flows and /TRACE do not pay. */
export type FineEvent =
  | ({ readonly lterm: string } & AtTerminal)
  | LockRequest
  /** A call that gets no reply, because it abends its program. */
  | ({ readonly kind: 'last-call' } & Site & Pick<CallEvent, 'func' | 'pcb' | 'pcbIndex' | 'extra' | 'codePage'>)
  /** The cycle starts with this program, which is the victim. */
  | ({ readonly kind: 'deadlock'; readonly cycle: readonly DeadlockLink[] } & Site);
