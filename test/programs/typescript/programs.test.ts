import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { MESSAGE_PATH } from '../../../src/dc/events/index.ts';
import { Runtimes } from '../../../src/programs/languages/runtimes.ts';
import { imslab } from '../../support/command.ts';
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
  it('runs with types and imports, and prints to the job log', async () => {
    const imports = "import { sep } from 'node:path/posix';\nimport { twice } from './more.ts';\n";
    const body = "console.log('seen', 1); await io.isrt([twice(message.text), sep].join(' '));";
    const { system, terminal } = await start(imports + programOf(body), {
      'more.ts': 'export const twice = (text: string): string => text + text;',
    });
    expect(await terminal.enter('TRY')).toContain('TRYTRY /');
    expect(system.control.jobLog.recent).toEqual(['TRY: seen 1']);
  });

  it.each([
    ['throws', programOf("throw new Error('Broken');"), 'U4038', 'try.ts:4:Broken'],
    ['gets a bad status', programOf("await io.isrt('');"), 'U4038', 'try.ts:4:ISRTonPCBIOPCBgavestatusQF'],
    ['does not compile', programOf('const = 1;'), 'S806', 'try.ts:4:11:Expectedidentifier'],
    ['has no default export', 'export const x = 1;', 'S806', 'needs"exportdefaultdefineProgram(...)"'],
    ['exits', programOf('process.exit(0);'), 'U4038', 'try.ts:4:Itcalledprocess.exit'],
    [
      'throws on a later line of a statement',
      programOf('[1]\n.concat(2)\n.map((n) => n.x.y);'),
      'U4038',
      'try.ts:6:Cannot',
    ],
    ['throws in its own process', programOf('\nprocess.x.y;'), 'U4038', 'try.ts:5:Cannotread'],
    ['forgets an await in its own process', programOf('io.isrt(process.title); return;'), 'U0261', 'Anawaitismissing'],
    ['forgets an await', programOf("io.isrt('X');"), 'U0261', 'Anawaitismissing'],
  ])('that %s abends with the place and cause', async (_name, source, code, reason) => {
    const { terminal } = await start(source);
    const screen = await terminal.enter('TRY');
    expect(screen).toContain(code);
    expect(unwrapped(screen)).toContain(reason);
    expect(await terminal.enter('PING')).toContain('PONG');
  });

  it.each(['console.log(n)', "process.stdout.write(n + '\\n')"])('keeps %s in order with its calls', async (print) => {
    const body = `for (let n = 0; n < 400; n++) {
      if (n % 10 === 0) ${print};
      await io.call('CLOCK');
    }
    await io.isrt('DONE');`;
    const { system, terminal } = await start(programOf(body));
    const linesAtEachCall = [];
    system.control.events.listen(
      MESSAGE_PATH,
      ({ func }) => func === 'CLOCK' && linesAtEachCall.push(system.control.jobLog.recent.length),
    );
    expect(await terminal.enter('TRY')).toContain('DONE');
    expect(linesAtEachCall).toEqual(Array.from({ length: 400 }, (_, n) => Math.floor(n / 10) + 1));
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

  it('is compiled again when a file that it imports is reported, and keeps a fault until that is fixed', async () => {
    const source = `import { WORD } from './more.ts';\n${programOf('await io.isrt(WORD);')}`;
    const { folder, runtime, terminal } = await start(source, { 'more.ts': "export const WORD = 'OLD';" });
    const stage = (edited?: string) =>
      runtime.stage([join(folder, 'try.ts')], edited && new Set([join(folder, edited)]));
    await stage();
    writeFileSync(join(folder, 'more.ts'), 'const = 1;');
    expect((await stage('more.ts')).faults).toEqual([expect.stringContaining('more.ts:1:7')]);
    expect((await stage('ping.ts')).faults).toEqual([expect.stringContaining('more.ts:1:7')]);
    writeFileSync(join(folder, 'more.ts'), "export const WORD = 'NEW';");
    (await stage('more.ts')).install();
    expect(await terminal.enter('TRY')).toContain('NEW');
  });

  it('keeps its variables through an online change that leaves it as it was', async () => {
    const top = "import { STEP } from './more.ts';\nlet count = 0;\n";
    const source = top + programOf("await io.isrt('COUNT ' + ++count + STEP);");
    const { folder, runtime, terminal } = await start(source, { 'more.ts': "export const STEP = 'A';" });
    const change = async (name, text) => {
      writeFileSync(join(folder, name), text);
      (await runtime.stage([join(folder, 'try.ts'), join(folder, 'ping.ts')])).install();
      return terminal.enter('TRY');
    };
    await terminal.enter('TRY');
    expect(await change('ping.ts', programOf(''))).toContain('COUNT 2A');
    expect(await change('try.ts', source)).toContain('COUNT 3A');
    expect(await change('more.ts', "export const STEP = 'B';")).toContain('COUNT 1B');
  });

  it('keeps its own process between messages, and can use all of Node there', async () => {
    const imports = `import { execSync } from 'node:child_process'; import { runInNewContext } from 'node:vm';\n`;
    const body = `execSync('echo from a command', { stdio: 'inherit' });
      await new Promise((resolve) => setTimeout(resolve, 1));
      const seven = runInNewContext('(' + function () { return String(String(7)); } + ')()');
      await io.isrt(['PID', process.pid, seven].join(' '));`;
    const { system, runtime, terminal } = await start(imports + programOf(body));
    const [reply, pid] = /PID (\d+) 7/.exec(await terminal.enter('TRY'));
    expect(await terminal.enter('TRY')).toContain(reply);
    await expect.poll(() => system.control.jobLog.recent).toEqual(['TRY: from a command', 'TRY: from a command']);
    await runtime.close();
    await expect.poll(() => existsSync(`/proc/${pid}`)).toBe(false);
  });
});

it('the command compiles a program that is too large for its own thread', async () => {
  const folder = temporaryFolder({
    'imslab.json': '{}',
    'stage1.asm': '         APPLCTN GPSB=LARGE,PGMTYPE=BATCH\n',
    'large.ts': `export default async ({ print }) => print(String('${'x'.repeat(100_000)}'.split('').length));`,
  });
  const result = await imslab(['run', 'LARGE', '--app', folder], { env: { ...process.env, HOME: temporaryFolder() } });
  expect(result).toMatchObject({ code: 0, stdout: '100000\n' });
});
