import { UserError } from '../../../base/errors/user-error.ts';
import { dfsMessage } from '../../../dc/tm/dfs-messages.ts';
import { SIGN_ON_REFUSALS } from '../../security/security.ts';
import type { Answer, Form } from '../language/form.ts';
import { Rejection } from '../language/rejection.ts';
import type { Request } from '../request.ts';

const SIGN_OFF = /^(?:OFF\s*)?(?:\.|$)/i;
/** The password is the rest of the input, less a closing period. */
const SIGN_ON = /^(?:ON[ ,]+)?(?!ON[ ,])([^ ,]{1,8})[ ,] *(.+?)\.?$/i;

export const SIGN_FORMS: readonly Form[] = [
  {
    verb: 'SIGN',
    syntax: 'ON userid password | OFF',
    help:
      'Signs on or off, where the system was started with --sign-on. ' +
      'On the master screen the password can go in the PASSWORD field, which hides it.',
    run: sign,
  },
];

/** No reply quotes the input, since any word of it may be the password. */
async function sign(request: Request): Promise<Answer | undefined> {
  const { resources, control, operator, lterm } = request;
  const { security } = operator;
  const text = request.args.text.join(' ');
  const isMaster = lterm === resources.master;
  if (!security.requiresSignOn) throw new UserError('Sign-on is not in use. Start imslab with --sign-on for that.');
  if (SIGN_OFF.test(text)) {
    security.signOff(lterm);
    return isMaster ? undefined : { signOn: 'off' };
  }
  const [, id, password] = SIGN_ON.exec(text) ?? [];
  if (!id || !password) throw new Rejection('DFS147', 'Usage: /SIGN ON userid password');

  const outcome = await security.signOn(lterm, id.toUpperCase(), password);
  if (isMaster && outcome !== 'accepted') throw new UserError(SIGN_ON_REFUSALS[outcome]);
  if (isMaster) return { lines: [dfsMessage(control.clock, 'DFS3650I', { imsId: resources.libraries.imsId })] };
  if (outcome !== 'accepted') security.signOff(lterm);
  return { signOn: outcome };
}
