import type { Inbound } from '../../dc/terminal/inbound.ts';
import { dfsMessage } from '../../dc/tm/dfs-messages.ts';
import type { Operator } from '../../operations/operator/operator.ts';
import { MAX_PASSWORD_LENGTH } from '../../operations/security/password.ts';
import type { SignOnOutcome } from '../../operations/security/security.ts';
import type { Dialog, DialogTerminal } from '../dialog/dialog.ts';
import { type Place, Screen, typedAt } from '../dialog/screen.ts';
import { headedScreen, LABEL, SessionStatusPanel } from './session-status-panel.ts';

const USER_ID: Place = [8, 13];
const PASSWORD: Place = [10, 13];
const USER_ID_LENGTH = 8;

export type SignOnRefusal = Exclude<SignOnOutcome, 'accepted'>;

export const REJECTIONS: Readonly<Record<SignOnRefusal, string>> = {
  wrong: 'REJECTED 08: the user ID or the password is wrong.',
  stopped: 'REJECTED 28: the operator has stopped this user.',
};

/** DFS3649A. Logon scripts find each label and tab from it, so nothing else on the panel may repeat one. */
export class SignOnPanel implements Dialog {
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
    headedScreen(screen, heading, clock, lterm)
      .text([USER_ID[0], 2], 'USERID:', LABEL)
      .input(USER_ID, USER_ID_LENGTH, id, { colour: 'turquoise', highlight: 'underline', modified: id !== '' })
      .text([PASSWORD[0], 2], 'PASSWORD:', LABEL)
      .input(PASSWORD, MAX_PASSWORD_LENGTH, '', { intensity: 'dark' })
      .text([13, 2], 'Type your user ID and your password, which stays hidden, and press Enter.', { colour: 'green' })
      .text([15, 2], this.#refusal ? REJECTIONS[this.#refusal] : '', { colour: 'red', intensity: 'bright' })
      .text([24, 2], 'Enter=Sign on  Tab=Next field  PF3=Disconnect', { colour: 'turquoise' });
    this.#terminal.send(screen.cursor(id ? PASSWORD : USER_ID).toRecord());
  }
}
