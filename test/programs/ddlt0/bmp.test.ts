import { expect, it } from 'vitest';
import { BANK } from '../../operations/recovery/rig.ts';
import { imslab } from '../../support/command.ts';
import { temporaryFolder } from '../../support/system.ts';

const continued = (card) => `${card.padEnd(71)}X`;

function scripts(files) {
  const cwd = temporaryFolder(
    Object.fromEntries(Object.entries(files).map(([name, cards]) => [name, cards.join('\n')])),
  );
  return async (line) => {
    const { stdout, ...rest } = await imslab(['ddlt0', ...line.split(' '), '--json', '--app', BANK, '--data', 'data'], {
      cwd,
    });
    return {
      ...rest,
      calls: stdout
        .split('\n')
        .filter(Boolean)
        .map((call) => JSON.parse(call)),
    };
  };
}

it('restarts from a symbolic checkpoint, with its areas and position and without the work after it', async () => {
  const insert = (id) => ['L        ISRT  NOTE', `L        DATA  ${id}`];
  const ddlt0 = scripts({
    first: [
      'L        XRST',
      ...insert('N1'),
      ...insert('N2'),
      'L        GU    NOTE',
      'L        CHKP',
      continued('L        DATA  CKPT0001'),
      continued('L      4 DATA  ONE'),
      'L      3 DATA  TWO',
      ...insert('N3'),
      'ABEND',
    ],
    again: ['L        XRST', 'L        DATA  CKPT0001', 'L   0003 GN'],
  });
  expect(await ddlt0('first --psb NOTE --bmp')).toMatchObject({ code: 1, stderr: expect.stringContaining('ABEND') });
  expect(await ddlt0('again --psb NOTE --bmp')).toMatchObject({
    code: 0,
    calls: [{ status: '  ', data: 'CKPT0001ONE TWO' }, { key: 'N2' }, { status: 'GB' }],
  });
});

it('sends a message through an alternate PCB, which a second script reads', async () => {
  const ddlt0 = scripts({
    send: [
      'S             42',
      'L        ISRT',
      'L  Z0011 DATA  NOTE N1',
      'L        ISRT',
      'L  Z0011 DATA  AND SO.',
      'L        PURG',
    ],
    read: ['S              IOPCB', 'L        GU', 'L   0002 GN', 'L        GU'],
  });
  expect((await ddlt0('send --psb PAY --bmp')).calls.map(({ status }) => status)).toEqual(['  ', '  ', '  ']);
  expect((await ddlt0('read --psb NOTE --in note')).calls).toMatchObject([
    { status: '  ', data: '\x00\x0b\x00\x00NOTE N1' },
    { status: '  ', data: '\x00\x0b\x00\x00AND SO.' },
    { status: 'QD' },
    { status: 'QC' },
  ]);
});

it.each(['', ' --bmp'])('answers SETS, SNAP and ROLS alike in batch and in a BMP:%s', async (option) => {
  const ddlt0 = scripts({
    points: [
      'L        SETS  TOK1',
      'L        ISRT  NOTE',
      'L        DATA  N1',
      'L        SNAP',
      'L        ROLS  TOK1',
      'L        GU',
    ],
  });
  const { calls } = await ddlt0(`points --psb NOTE${option}`);
  expect(calls.map(({ status }) => status)).toEqual(['  ', '  ', '  ', '  ', 'GE']);
});
