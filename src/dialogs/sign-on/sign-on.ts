// The sign-on panel, and the session status that follows it.

import { type Clock, timeDigits, timeOfDay } from '../../base/events/clock.ts';
import type { FieldAttributes } from '../../dc/terminal/attributes.ts';

import type { Inbound } from '../../dc/terminal/inbound.ts';
import { dfsMessage } from '../../dc/tm/dfs-messages.ts';
import type { Lterm } from '../../dc/tm/resource.ts';
import { modesOf } from '../../operations/operator/displays/terminals.ts';
import type { Operator } from '../../operations/operator/operator.ts';
import { isAtLeast } from '../../operations/roles/roles.ts';
import { MAX_PASSWORD_LENGTH } from '../../operations/security/password.ts';
import type { SignOnOutcome, SignOnRefusal } from '../../operations/security/security.ts';
import { SIGN_ON_REFUSALS } from '../../operations/security/security.ts';
import type { Dialog, DialogTerminal } from '../dialog/dialog.ts';
import { type Place, Screen, typedAt } from '../dialog/screen.ts';

const USER_ID: Place = [8, 13];
const PASSWORD: Place = [10, 13];
const USER_ID_LENGTH = 8;
const LABEL: FieldAttributes = { colour: 'white', intensity: 'bright' };

/** The session status after a sign-on that was accepted. Otherwise the sign-on panel, with the reason for a refusal. */
export function signOnDialog(terminal: DialogTerminal, operator: Operator, outcome: SignOnOutcome | 'off'): Dialog {
  if (outcome === 'accepted') return new SessionStatusPanel(terminal, operator);
  return new SignOnPanel(terminal, operator, outcome === 'off' ? undefined : outcome);
}

/** DFS3649A. Logon scripts find each label and tab from it, so nothing else on the panel may repeat one. */
class SignOnPanel implements Dialog {
  readonly #terminal: DialogTerminal;
  readonly #operator: Operator;
  #refusal: SignOnRefusal | undefined;
  #isChecking = false;

  constructor(terminal: DialogTerminal, operator: Operator, refusal?: SignOnRefusal) {
    this.#terminal = terminal;
    this.#operator = operator;
    this.#refusal = refusal;
  }

  open(): void {
    this.#draw();
  }

  async input(inbound: Inbound): Promise<void> {
    const terminal = this.#terminal;
    if (this.#isChecking) return;
    if (inbound.aid === 'clear') return terminal.leave();
    if (inbound.aid === 'pf3') return terminal.enter('/RCLSDST');
    const [id = '', password = ''] = [USER_ID, PASSWORD].map((at) => typedAt(inbound, at, terminal.device)?.trim());
    this.#refusal = undefined;
    if (inbound.aid !== 'enter' || !id || !password) return this.#draw(id);

    this.#isChecking = true;
    const outcome = await this.#operator.security.signOn(
      terminal.lterm,
      id.slice(0, USER_ID_LENGTH).toUpperCase(),
      password,
    );
    this.#isChecking = false;
    if (outcome === 'accepted') return terminal.open(new SessionStatusPanel(terminal, this.#operator));
    this.#refusal = outcome;
    this.#draw();
  }

  #draw(id = ''): void {
    const { device, lterm } = this.#terminal;
    const { clock, resources } = this.#operator.control;
    const heading = dfsMessage(clock, 'DFS3649A', { imsId: resources.libraries.imsId });
    const screen = new Screen(device, { alarm: this.#refusal !== undefined });
    drawHeading(screen, heading, clock, lterm)
      .text([USER_ID[0], 2], 'USERID:', LABEL)
      .input(USER_ID, USER_ID_LENGTH, id, { colour: 'turquoise', highlight: 'underline', modified: id !== '' })
      .text([PASSWORD[0], 2], 'PASSWORD:', LABEL)
      .input(PASSWORD, MAX_PASSWORD_LENGTH, '', { intensity: 'dark' })
      .text([13, 2], 'Type your user ID and your password, which stays hidden, and press Enter.', { colour: 'green' })
      .text([15, 2], this.#refusal ? SIGN_ON_REFUSALS[this.#refusal] : '', { colour: 'red', intensity: 'bright' })
      .text([24, 2], 'Enter=Sign on  Tab=Next field  PF3=Disconnect', { colour: 'turquoise' });
    this.#terminal.send(screen.cursor(id ? PASSWORD : USER_ID).toRecord());
  }
}

/** DFS3650I, which follows a sign-on. */
class SessionStatusPanel implements Dialog {
  readonly #terminal: DialogTerminal;
  readonly #operator: Operator;

  constructor(terminal: DialogTerminal, operator: Operator) {
    this.#terminal = terminal;
    this.#operator = operator;
  }

  open(): void {
    const { device, lterm } = this.#terminal;
    const { control, resources, tm, security } = this.#operator;
    const role = security.commandRoleOf(lterm);
    const isOperator = isAtLeast(role, 'operator');
    const status = [
      ...modesOf(lterm, tm.conversations),
      lterm.depth > 0 ? 'OUTPUT MESSAGE AVAILABLE' : 'NO OUTPUT MESSAGE AVAILABLE',
    ];
    const heading = dfsMessage(control.clock, 'DFS3650I', { imsId: resources.libraries.imsId });
    const screen = drawHeading(new Screen(device), heading, control.clock, lterm)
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

/** The top of both sign-on panels. */
function drawHeading(screen: Screen, heading: string, clock: Clock, lterm: Lterm): Screen {
  const { yy, month, day } = timeDigits(clock.now());
  return screen
    .text([1, 2], heading, LABEL)
    .text([2, 2], '-'.repeat(78))
    .text([4, 2], `DATE: ${month}/${day}/${yy}    TIME: ${timeOfDay(clock.now())}`, { colour: 'green' })
    .text([6, 2], `NODE NAME: ${lterm.name}`, { colour: 'green' });
}
