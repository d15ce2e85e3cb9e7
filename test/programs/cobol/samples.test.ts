import { expect, it } from 'vitest';
import { packagePath } from '../../../src/base/files/package-folder.ts';
import { startOn, temporaryFolder } from '../../support/system.ts';
import { cobolRuntime, describeCobol, runBatch } from './support.ts';

describeCobol('the applications in COBOL that come with imslab', () => {
  it('load the phone book in batch, and find the new entry at a terminal', async () => {
    const runtime = cobolRuntime([packagePath('programs', 'phonebook')]);
    const test = await startOn([packagePath('samples', 'phonebook')], { runtime });
    const entries = [
      ['Zeller, Uta', '555-0199'],
      ['WALSH, ORLA', '555-0179'],
      ['NOBODY', 'NONE'],
    ];
    const folder = temporaryFolder({ new: entries.map(([name, number]) => name.padEnd(28) + number).join('\r\n') });
    const { log, returnCode } = await runBatch(test, 'PHONELD', folder, { dd: { PHONEIN: 'new' } });
    expect(log.slice(-2)).toEqual(['Added          1', 'Left out       2']);
    expect(returnCode).toBe(4);
    expect(await (await test.terminal()).enter('PHONE Z')).toMatch(/ZELLER, UTA.*555-0199/s);
  });

  it('look up a part in the starter application', async () => {
    const template = packagePath('templates', 'cobol');
    const terminal = await (await startOn([template], { runtime: cobolRuntime([template]) })).terminal();
    expect(await terminal.enter('PART W300')).toMatch(/Washer, 6 mm\s+On hand[ .]+12/);
  });
});
