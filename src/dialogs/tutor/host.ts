import type { Channel } from '../../base/events/channel.ts';
import type { Operator } from '../../operations/operator/operator.ts';
import type { DialogTerminal } from '../dialog/dialog.ts';
import type { PanelHost } from '../panels/panels.ts';

/** An application whose manifest says `practice`. */
export interface PracticeApplication {
  /** That of its folder. */
  readonly name: string;
  readonly programFiles: ReadonlyMap<string, string>;
  readonly loadFiles: ReadonlyMap<string, readonly string[]>;
}

export interface FlowTrial {
  readonly hasPassed: boolean;
  /** Why it failed. */
  readonly report: string;
}

/** What the tutor needs of the system. */
export interface TutorHost {
  readonly operator: Operator;
  /** Those that are connected. */
  readonly terminals: ReadonlySet<DialogTerminal>;
  readonly arrivals: Channel<DialogTerminal>;
  panelHostOf(terminal: DialogTerminal): PanelHost;
  practiceApplications(): PracticeApplication[];
  /** Runs a flow's text on a fresh system of its own. */
  tryFlow(text: string): Promise<FlowTrial>;
}
