import { char, layout } from 'imslab';
import { expect, it } from 'vitest';
import { codePageNamed, DEFAULT_CODE_PAGE as EBCDIC } from '../../../src/base/codec/code-page.ts';
import { Mask, maskedHex, maskedText } from '../../../src/dialogs/narration/redaction.ts';
import { liveSections } from '../../../src/dialogs/narration/views.ts';
import { Note, startBank, TELLER } from '../../programs/regions/bank.ts';
import { deck, startSystem } from '../../support/system.ts';
import { everythingIn, watch } from './watch.ts';

const FORMAT = `LOGF     FMT
         DEV   TYPE=(3270,2),FEAT=IGNORE
         DIV   TYPE=INOUT
         DPAGE CURSOR=((2,2))
USER     DFLD  POS=(2,2),LTH=8
SECRET   DFLD  POS=(3,2),LTH=8,ATTR=NODISP
ANSWER   DFLD  POS=(4,2),LTH=8,ATTR=(PROT,NODISP)
         FMTEND
LOGO     MSG   TYPE=OUTPUT,SOR=(LOGF,IGNORE),NXT=LOGI
         SEG
         MFLD  ANSWER,LTH=8
         MSGEND
LOGI     MSG   TYPE=INPUT,SOR=(LOGF,IGNORE),NXT=LOGO
         SEG
         MFLD  'LOGON '
         MFLD  USER,LTH=8
         MFLD  SECRET,LTH=8
         MSGEND
         END
`;
const Work = layout({ secret: char(8) });

/** Takes the dark field into the SPA, an SSA, a key and a lock, and answers into another dark field. */
async function LOGON({ io, db }) {
  for await (const message of io.messages()) {
    const secret = message.text.slice(8, 16);
    const ID = secret.slice(2, 6);
    if (!(await db().gu(Note.where('ID', '=', ID)))) await db().isrt(Note.of({ ID }), Note);
    await io.isrtSpa(message.spaWith(Work.of({ secret })));
    await io.isrt('XYZZY');
  }
}

async function typeSecret(before = (_test, _lterm) => {}) {
  const files = {
    'log.mfs': FORMAT,
    'notes.dbd': deck(
      'DBD NAME=NOTES,ACCESS=HISAM',
      'SEGM NAME=NOTE,BYTES=4',
      'FIELD NAME=(ID,SEQ,U),START=1,BYTES=4',
      'DBDGEN',
      'END',
    ),
    'logon.psb': deck(
      'PCB TYPE=DB,DBDNAME=NOTES,PROCOPT=A,KEYLEN=4',
      'SENSEG NAME=NOTE,PARENT=0',
      'PSBGEN PSBNAME=LOGON,LANG=COBOL',
      'END',
    ),
    'stage1.asm': deck('DATABASE DBD=NOTES,ACCESS=UP', 'APPLCTN PSB=LOGON', 'TRANSACT CODE=LOGON,SPA=22,MODE=SNGL'),
  };
  const test = await startSystem(files, { LOGON });
  const watched = await watch(test);
  const { user, lterm } = watched;
  await user.enter('/FORMAT LOGO');
  before(test, lterm);
  for (const action of [{ name: 'type', text: 'ann' }, { name: 'tab' }, { name: 'type', text: 'qjkvwzqj' }]) {
    user.terminal.perform(action);
  }
  await user.press('enter');
  return { ...watched, test };
}

const SECRETS = /QJKV|KVWZ|WZQJ|XYZZY/i;

it('hides a dark field in the input, the message, the SPA, SSAs, I/O areas, locks and the output', async () => {
  const { steps, interaction, terms } = await typeSecret();
  const calls = interaction().events.filter(({ kind }) => kind === 'call');
  const carriers = calls.filter(({ ioArea, extra }) =>
    [ioArea, ...extra].some((area) => area && SECRETS.test(EBCDIC.decode(area))),
  );
  expect(carriers.map(({ func }) => func)).toEqual(['GN', 'GU', 'ISRT', 'ISRT', 'ISRT']);
  expect(terms()).toContain('GU NOTE(ID EQ ••••)');
  expect(everythingIn(steps())).toMatch(/ANN.*Saved the scratchpad/s);
  expect(everythingIn(steps())).not.toMatch(SECRETS);
});

it('still hides it when it comes back with a later key', async () => {
  const { user, steps, terms } = await typeSecret();
  await user.press('enter');
  expect(terms()).toContain('Commit (sync point)');
  expect(everythingIn(steps())).not.toMatch(SECRETS);
});

it('hides it at every pause of step mode, and in the live view', async () => {
  const { test, steps, recorder, lterm } = await typeSecret(({ scheduler }, name) => scheduler.stepper.turnOn(name));
  const seen = [];
  while (test.scheduler.stepper.heldFor(lterm)) {
    seen.push(everythingIn(steps()), JSON.stringify(liveSections(recorder)));
    test.scheduler.stepper.step(lterm);
    await test.quiet();
  }
  expect(seen.join()).toContain('holds record •••• of NOTES');
  expect(seen.join()).not.toMatch(SECRETS);
});

it.each(['/SIGN ON ANN QJKVWZ', '/SING ON ANN QJKVWZ', 'BALANCE(QJKVWZ) A', '/DIS(QJKVWZ) A'])(
  'drops the password of %s',
  async (text) => {
    const { user, steps } = await watch(await startBank(TELLER));
    await user.enter(text);
    expect(everythingIn(steps())).toContain(text.slice(0, 4));
    expect(everythingIn(steps())).not.toMatch(SECRETS);
  },
);

it('finds a secret in another code page, packed, or as a short word', () => {
  const ascii = codePageNamed('ascii');
  const mask = new Mask(['Sésame', '4711', 'y']);
  expect(maskedText(mask.cells(ascii.encode('<SÉSAME> Y YES'), ascii), ascii)).toBe('<••••••> • YES');
  expect(maskedHex(mask.cells(Buffer.from('aa04711cbb', 'hex'), EBCDIC))).toBe('AA••••••BB');
});
