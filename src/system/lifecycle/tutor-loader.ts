import { basename, resolve } from 'node:path';
import { UserError } from '../../base/errors/user-error.ts';
import { Channel } from '../../base/events/channel.ts';
import type { Dialog, DialogTerminal } from '../../dialogs/dialog/dialog.ts';
import type { FlowOutcome, Tutor, TutorHost } from '../../dialogs/tutor/tutor.ts';
import type { Installation } from '../application/installation.ts';
import { panelHostOf } from './dialog-host.ts';
import type { System } from './system.ts';

/** Runs a flow's text on a fresh system. Flows are a layer above, so whoever starts a system passes this in. */
export type TryFlow = (text: string, installation: Installation) => Promise<FlowOutcome>;

/** Keeps the connected terminals for the tutor, whose code is loaded when somebody first asks for it. */
export class TutorLoader {
  readonly #system: System;
  readonly #tryFlow: TryFlow | undefined;
  readonly #terminals = new Set<DialogTerminal>();
  readonly #connections = new Channel<DialogTerminal>();
  #tutor: Promise<Tutor> | undefined;

  constructor(system: System, tryFlow: TryFlow | undefined) {
    this.#system = system;
    this.#tryFlow = tryFlow;
  }

  terminalConnected(terminal: DialogTerminal): void {
    this.#terminals.add(terminal);
    this.#connections.emit(terminal);
  }

  terminalDisconnected(terminal: DialogTerminal): void {
    this.#terminals.delete(terminal);
    terminal.stream.filter?.ended();
  }

  /** The tutor is an overlay on the session. This dialog only opens it, and sends the session to its first screen. */
  dialogFor(terminal: DialogTerminal): Dialog {
    const open = async (): Promise<void> => {
      this.#tutor ??= import('../../dialogs/tutor/tutor.ts').then(({ Tutor }) => new Tutor(this.#host()));
      (await this.#tutor).open(terminal);
      terminal.goHome();
    };
    return { open, input: () => {} };
  }

  #host(): TutorHost {
    const system = this.#system;
    return {
      operator: system.operator,
      masterStates: system.masterStates,
      terminals: this.#terminals,
      connections: this.#connections,
      panelHostOf: (terminal) => panelHostOf(system, terminal),
      practiceApplications: () =>
        system.installation.applications
          .filter(({ manifest }) => manifest.practice)
          .map((application) => ({ ...application, name: basename(resolve(application.folder)) })),
      tryFlow: (text) => {
        if (!this.#tryFlow) throw new UserError('This system cannot run flows.');
        return this.#tryFlow(text, system.installation);
      },
    };
  }
}
