import { describe, expect, it } from 'vitest';
import { runCommands } from '../../../src/system/lifecycle/run-commands.ts';
import { NONRESPONSE, startBank, TELLER } from '../../programs/regions/bank.ts';

async function run(bank, ...commands) {
  const lines = [];
  const records = await runCommands(bank.system, commands, (line) => lines.push(line), new AbortController().signal);
  const succeeded = records.every((record) => record.succeeded);
  return { succeeded, text: lines.join('\n') };
}

describe('/CHECKPOINT', () => {
  it.each([
    ['FREEZE', '**FREEZE*', false],
    ['DUMPQ', '**DUMPQ**', false],
    ['PURGE', '**PURGE**', true],
  ])('%s shuts down, and loses nothing', async (kind, stamp, worksOffQueue) => {
    let done = 0;
    let isSlow = true;
    const TICK = async ({ io }) => {
      for await (const _ of io.messages()) {
        while (isSlow && !bank.control.state === 'shutting down') await new Promise(setImmediate);
        done++;
      }
    };
    const bank = await startBank({ TICK: { run: TICK, transact: NONRESPONSE } });
    const terminal = await bank.terminal();
    await bank.command('/PSTOP TRAN TICK');
    for (let i = 0; i < 3; i++) await terminal.enter('TICK');
    for (const text of ['/START TRAN TICK', `/CHE ${kind}`]) {
      await bank.system.operator.enter([text], { lterm: bank.resources.master });
    }
    await bank.system.stopped;
    expect(bank.console).toContain(`DFS994I *CHKPT 26074/093000${stamp}`);
    expect(bank.console).toContain('DFS994I IMS SHUTDOWN COMPLETED');
    expect(done === 3).toBe(worksOffQueue);
    isSlow = false;
    await bank.start();
    expect(bank.console).toContain('WARM START');
    expect(done).toBe(3);
  });
});

describe('a run of commands', () => {
  it("prints the replies and the master's messages in order, with no start-up noise", async () => {
    expect(await run(await startBank(TELLER), '/STO DB BANK', '/CHE')).toEqual({
      succeeded: true,
      text: [
        'DFS058I 09:30:00 STOP COMMAND IN PROGRESS',
        'DFS0488I STO COMMAND COMPLETED. DBN= BANK RC= 0',
        'DFS994I *CHKPT 26074/093000**SIMPLE*',
      ].join('\n'),
    });
  });

  it.each([
    [['/NOPE', '/DIS A'], false],
    [['/STO TRAN NOPE'], false],
    [['/START REGION CRASH'], false],
    [['/CHE FREEZE', '/DIS A'], false],
    [['/DIS A', '/CHE PURGE'], true],
  ])('%j succeeds: %s', async (commands, succeeded) => {
    const CRASH = { applctn: 'PGMTYPE=BATCH', transact: null, run: () => Promise.reject(new Error('broken')) };
    expect((await run(await startBank({ CRASH }), ...commands)).succeeded).toBe(succeeded);
  });
});
