import { type Clock, timeDigits, timeOfDay } from '../../base/events/clock.ts';
import type { FieldAttributes } from '../../dc/terminal/attributes.ts';
import type { Inbound } from '../../dc/terminal/inbound.ts';
import { dfsMessage } from '../../dc/tm/dfs-messages.ts';
import type { Lterm } from '../../dc/tm/resources/lterm.ts';
import { modesOf } from '../../operations/operator/displays/terminals.ts';
import type { Operator } from '../../operations/operator/operator.ts';
import { isAtLeast } from '../../operations/security/roles.ts';
import type { Dialog, DialogTerminal } from '../dialog/dialog.ts';
import { Screen } from '../dialog/screen.ts';

export const LABEL: FieldAttributes = { colour: 'white', intensity: 'bright' };

/** The top of both sign-on panels. */
export function headedScreen(screen: Screen, heading: string, clock: Clock, lterm: Lterm): Screen {
  const { yy, month, day } = timeDigits(clock.now());
  return screen
    .text([1, 2], heading, LABEL)
    .text([2, 2], '-'.repeat(78))
    .text([4, 2], `DATE: ${month}/${day}/${yy}    TIME: ${timeOfDay(clock.now())}`, { colour: 'green' })
    .text([6, 2], `NODE NAME: ${lterm.name}`, { colour: 'green' });
}

/** DFS3650I, which follows a sign-on. */
export class SessionStatusPanel implements Dialog {
  readonly #terminal: DialogTerminal;
  readonly #operator: Operator;

  constructor(terminal: DialogTerminal, operator: Operator) {
    this.#terminal = terminal;
    this.#operator = operator;
  }

  open(): void {
    const { device, lterm } = this.#terminal;
    const { control, resources, security } = this.#operator;
    const role = security.commandRoleOf(lterm);
    const isOperator = isAtLeast(role, 'operator');
    const status = [
      ...modesOf(this.#operator, lterm),
      lterm.depth > 0 ? 'OUTPUT MESSAGE AVAILABLE' : 'NO OUTPUT MESSAGE AVAILABLE',
    ];
    const heading = dfsMessage(control.clock, 'DFS3650I', { imsId: resources.libraries.imsId });
    const screen = headedScreen(new Screen(device), heading, control.clock, lterm)
      .text([8, 2], `USER: ${lterm.user} (${role})`, { colour: 'green' })
      .text([10, 2], `PRESET DESTINATION: ${lterm.preset ?? ''}`, { colour: 'green' })
      .text([12, 2], `CURRENT SESSION STATUS: ${status.join(', ')}`, { colour: 'green' })
      .text([15, 2], isOperator ? 'MTO on a blank screen opens the master screen.' : '')
      .text([24, 2], 'Enter=Menu  Clear=Blank screen', { colour: 'turquoise' });
    this.#terminal.send(screen.cursor([22, 2]).toRecord());
  }

  input({ aid }: Inbound): void {
    if (aid === 'enter') this.#terminal.goHome();
    else this.#terminal.leave();
  }
}
