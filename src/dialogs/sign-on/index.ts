// The sign-on panel, and the session status that follows it.

import { timeDigits, timeOfDay } from '../../base/events/index.ts';
import type { Inbound } from '../../dc/terminal/index.ts';
import { dfsMessage, type Lterm } from '../../dc/tm/index.ts';
import { modesOf, type Operator } from '../../operations/operator/index.ts';
import { isAtLeast } from '../../operations/roles/index.ts';
import type { SignOnOutcome, SignOnRefusal } from '../../operations/security/index.ts';
import { MAX_PASSWORD_LENGTH, SIGN_ON_REFUSALS } from '../../operations/security/index.ts';
import { type Dialog, type DialogTerminal, type Place, Screen, typedAt } from '../dialog/index.ts';
import { STYLE } from '../panels/index.ts';

const USER_ID: Place = [8, 13];
const PASSWORD: Place = [10, 13];
const USER_ID_LENGTH = 8;

/** The session status after a sign-on that was accepted. Otherwise the sign-on panel, with the reason for a refusal. */
export function signOnDialog(terminal: DialogTerminal, operator: Operator, outcome: SignOnOutcome | 'off'): Dialog {
  if (outcome === 'accepted') return sessionStatus(terminal, operator);
  return new SignOnPanel(terminal, operator, outcome === 'off' ? undefined : outcome);
}

/** DFS3649A. Logon scripts find each label and tab from it, so nothing else on the panel may repeat one. */
class SignOnPanel implements Dialog {
  #isChecking = false;

  constructor(
    private readonly terminal: DialogTerminal,
    private readonly operator: Operator,
    private refusal?: SignOnRefusal,
  ) {}

  open(): void {
    this.#draw();
  }

  async input(inbound: Inbound): Promise<void> {
    const { terminal, operator } = this;
    if (this.#isChecking) return;
    if (inbound.aid === 'clear') return terminal.leave();
    if (inbound.aid === 'pf3') return terminal.enter('/RCLSDST');
    const [id = '', password = ''] = [USER_ID, PASSWORD].map((at) => typedAt(inbound, at, terminal.device)?.trim());
    this.refusal = undefined;
    if (inbound.aid !== 'enter' || !id || !password) return this.#draw(id);

    this.#isChecking = true;
    const outcome = await operator.security.signOn(terminal.lterm, id.slice(0, USER_ID_LENGTH).toUpperCase(), password);
    this.#isChecking = false;
    if (outcome === 'accepted') return terminal.open(sessionStatus(terminal, operator));
    this.refusal = outcome;
    this.#draw();
  }

  #draw(id = ''): void {
    const screen = new Screen(this.terminal.device, { alarm: this.refusal !== undefined });
    drawHeading(screen, 'DFS3649A', this.operator, this.terminal.lterm)
      .text([USER_ID[0], 2], 'USERID:', STYLE.bright)
      .input(USER_ID, USER_ID_LENGTH, id, { ...STYLE.input, modified: id !== '' })
      .text([PASSWORD[0], 2], 'PASSWORD:', STYLE.bright)
      .input(PASSWORD, MAX_PASSWORD_LENGTH, '', { intensity: 'dark' })
      .text([13, 2], 'Type your user ID and your password, which stays hidden, and press Enter.', STYLE.plain)
      .text([15, 2], this.refusal ? SIGN_ON_REFUSALS[this.refusal] : '', STYLE.fault)
      .text([24, 2], 'Enter=Sign on  Tab=Next field  PF3=Disconnect', STYLE.value);
    this.terminal.send(screen.cursor(id ? PASSWORD : USER_ID).toRecord());
  }
}

/** DFS3650I, which follows a sign-on. */
function sessionStatus(terminal: DialogTerminal, operator: Operator): Dialog {
  const { device, lterm } = terminal;
  const open = (): void => {
    const role = operator.security.commandRoleOf(lterm);
    const output = lterm.depth > 0 ? 'OUTPUT MESSAGE AVAILABLE' : 'NO OUTPUT MESSAGE AVAILABLE';
    const status = [...modesOf(lterm, operator.tm.conversations), output];
    const screen = drawHeading(new Screen(device), 'DFS3650I', operator, lterm)
      .text([8, 2], `USER: ${lterm.user} (${role})`, STYLE.plain)
      .text([10, 2], `PRESET DESTINATION: ${lterm.preset ?? ''}`, STYLE.plain)
      .text([12, 2], `CURRENT SESSION STATUS: ${status.join(', ')}`, STYLE.plain)
      .text([15, 2], isAtLeast(role, 'operator') ? 'MTO on a blank screen opens the master screen.' : '')
      .text([24, 2], 'Enter=Menu  Clear=Blank screen', STYLE.value);
    terminal.send(screen.cursor([22, 2]).toRecord());
  };
  return { open, input: ({ aid }) => (aid === 'enter' ? terminal.goHome() : terminal.leave()) };
}

/** The top of both sign-on panels. */
function drawHeading(screen: Screen, id: 'DFS3649A' | 'DFS3650I', { control }: Operator, lterm: Lterm): Screen {
  const { clock, resources } = control;
  const { yy, month, day } = timeDigits(clock.now());
  return screen
    .text([1, 2], dfsMessage(clock, id, { imsId: resources.libraries.imsId }), STYLE.bright)
    .text([2, 2], '-'.repeat(78))
    .text([4, 2], `DATE: ${month}/${day}/${yy}    TIME: ${timeOfDay(clock.now())}`, STYLE.plain)
    .text([6, 2], `NODE NAME: ${lterm.name}`, STYLE.plain);
}
