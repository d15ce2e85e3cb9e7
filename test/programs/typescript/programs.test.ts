import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Runtimes } from '../../../src/programs/languages/runtimes.ts';
import { startOn, temporaryFolder } from '../../support/system.ts';

const programOf = (body) => `import { defineProgram } from 'imslab';
export default defineProgram(async ({ io }) => {
  for await (const message of io.messages()) {
    ${body}
  }
});
`;

/** An application of a user's own, in which TRY runs `source` and PING answers PONG. */
async function start(source, files = {}) {
  const transactions = { TRY: { program: 'TRY', seconds: 2 }, PING: { program: 'PING' } };
  const folder = temporaryFolder({
    'imslab.json': JSON.stringify({ transactions }),
    'try.ts': source,
    'ping.ts': programOf("await io.isrt('PONG');"),
    ...files,
  });
  const runtime = new Runtimes([]);
  onTestFinished(() => runtime.close());
  const system = await startOn([folder], { runtime });
  return { folder, runtime, system, terminal: await system.terminal() };
}

/** A long reason wraps on the screen. */
const unwrapped = (screen) => screen.replace(/\s+/g, '');

describe("a user's program", () => {
  it('runs with types and imports, off the main thread, and prints to the job log', async () => {
    const imports = "import { isMainThread } from 'node:worker_threads';\nimport { twice } from './more.ts';\n";
    const body = "console.log('seen', 1); await io.isrt([twice(message.text), isMainThread].join(' '));";
    const { system, terminal } = await start(imports + programOf(body), {
      'more.ts': 'export const twice = (text: string): string => text + text;',
    });
    expect(await terminal.enter('TRY')).toContain('TRYTRY false');
    expect(system.tm.jobLog.recent).toEqual(['TRY: seen 1']);
  });

  it.each([
    ['throws', programOf("throw new Error('Broken');"), 'U4038', 'try.ts:4:Broken'],
    ['gets a bad status', programOf("await io.isrt('');"), 'U4038', 'try.ts:4:ISRTonPCBIOPCBgavestatusQF'],
    ['does not compile', programOf('const = 1;'), 'S806', 'try.ts:4:11:Expectedidentifier'],
    ['has no default export', 'export const x = 1;', 'S806', 'needs"exportdefaultdefineProgram(...)"'],
    ['exits', programOf('process.exit(0);'), 'U4038', 'Itendeditsthread'],
    ['forgets an await', programOf("io.isrt('X');"), 'U0261', 'Anawaitismissing'],
  ])('that %s abends with the place and cause', async (_name, source, code, reason) => {
    const { terminal } = await start(source);
    const screen = await terminal.enter('TRY');
    expect(screen).toContain(code);
    expect(unwrapped(screen)).toContain(reason);
    expect(await terminal.enter('PING')).toContain('PONG');
  });

  it('keeps its printed lines in order with its calls', async () => {
    const body = `for (let n = 0; n < 400; n++) {
      if (n % 10 === 0) console.log(n);
      await io.call('CLOCK');
    }
    await io.isrt('DONE');`;
    const { system, terminal } = await start(programOf(body));
    const linesAtEachCall = [];
    system.tm.trace.listen(({ func }) => func === 'CLOCK' && linesAtEachCall.push(system.tm.jobLog.recent.length));
    expect(await terminal.enter('TRY')).toContain('DONE');
    expect(linesAtEachCall).toEqual(Array.from({ length: 400 }, (_, n) => Math.floor(n / 10) + 1));
  });

  it.each([
    ['an endless loop', 'for (;;);'],
    ['an endless loop of calls', "for (;;) await io.call('CLOCK');"],
  ])('in %s holds up nobody, and PROCLIM ends it', async (_name, body) => {
    const { system, terminal } = await start(programOf(body));
    terminal.send('TRY');
    const other = await system.terminal();
    other.send('PING');
    await expect.poll(() => other.text, { timeout: 30_000 }).toContain('PONG');
    await system.quiet();
    expect(terminal.text).toContain('U0240');
  });

  it('in an endless loop is ended by /STOP REGION ABDUMP', async () => {
    const { system, terminal } = await start(programOf("console.log('looping'); for (;;);"));
    terminal.send('TRY');
    await expect.poll(() => system.tm.jobLog.recent, { timeout: 30_000 }).toContain('TRY: looping');
    await system.command('/STOP REGION 1 ABDUMP TRY');
    expect(terminal.text).toContain('U0474');
  });

  it('keeps its old version until a new one is installed', async () => {
    const { folder, runtime, terminal } = await start(programOf("await io.isrt('OLD');"));
    const file = join(folder, 'try.ts');
    await terminal.enter('TRY');
    writeFileSync(file, 'const = 1;');
    expect((await runtime.stage([file])).faults).toEqual([expect.stringContaining('try.ts:1:7')]);
    writeFileSync(file, programOf("await io.isrt('NEW');"));
    const staged = await runtime.stage([file]);
    expect(await terminal.enter('TRY')).toContain('OLD');
    staged.install();
    expect(await terminal.enter('TRY')).toContain('NEW');
  });
});
