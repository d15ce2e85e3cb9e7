// The tutor of one system, and what it needs of that system.

import type { Channel } from '../../base/events/index.ts';
import type { Operator } from '../../operations/operator/index.ts';
import type { DialogTerminal } from '../dialog/index.ts';
import type { MasterStates } from '../master/index.ts';
import { type PanelHost, Profile } from '../panels/index.ts';
import { Learner } from './learner.ts';

/** An application whose manifest says `practice`. */
export interface PracticeApplication {
  /** The name of its folder. */
  readonly name: string;
  readonly programFiles: ReadonlyMap<string, string>;
  readonly loadFiles: ReadonlyMap<string, readonly string[]>;
}

export interface FlowOutcome {
  readonly hasPassed: boolean;
  /** Why it failed. */
  readonly report: string;
}

/** What the tutor needs of the system. */
export interface TutorHost {
  readonly operator: Operator;
  readonly masterStates: MasterStates;
  /** The terminals that are connected. */
  readonly terminals: ReadonlySet<DialogTerminal>;
  readonly connections: Channel<DialogTerminal>;
  panelHostOf(terminal: DialogTerminal): PanelHost;
  practiceApplications(): PracticeApplication[];
  /** Runs a flow's text on a fresh system of its own. */
  tryFlow(text: string): Promise<FlowOutcome>;
}

/** The tutor of one system. It has a learner for each person who is using it. */
export class Tutor {
  /** By the owner of the learner's profile. */
  readonly learners = new Map<string, Learner>();

  constructor(readonly host: TutorHost) {
    host.connections.listen((terminal) => this.learners.get(this.profileOf(terminal).owner)?.overlayNewTerminals());
  }

  /** Opens the tutor's pages on a terminal. */
  open(terminal: DialogTerminal): void {
    if (!this.host.terminals.has(terminal)) return;
    const profile = this.profileOf(terminal);
    const learner = this.learners.get(profile.owner) ?? new Learner(this, profile);
    this.learners.set(profile.owner, learner);
    learner.open(terminal);
  }

  profileOf({ lterm }: DialogTerminal): Profile {
    const { folder, disk } = this.host.operator.control.store;
    return new Profile(folder, disk, lterm);
  }
}
