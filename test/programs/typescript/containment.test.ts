import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, it, onTestFinished } from 'vitest';
import { temporaryFolder } from '../../support/system.ts';
import { runBmp } from '../regions/bank.ts';
import { BODY_LINE, batchProgram, MOVED, messageProgram, startWith, TOP_LINE } from './support.ts';

const abendAt = (code, line) => new RegExp(`${code}: \\S*TRY\\.ts:${line}: `);
const count = (text, part) => text.split(part).length - 1;
/** Needs more time than the guard allows, however fast the machine. */
const COMPUTE = 'function compute() { for (const end = performance.now() + 1500; performance.now() < end; ); }';
const RUNAWAY = "'a'.repeat(50) + '!'";

/** Each kind, its abend, and code that does it. */
const LOOPING = [
  ['an endless loop', 'U0240', 'for (;;);'],
  ['an endless loop that prints', 'U0240', "for (let i = 0; ; i++) console.log('row', i);"],
  ['an endless loop that catches', 'U0240', 'for (;;) try { for (;;); } catch {} finally { continue; }'],
  ['a growing array', 'S878', 'const rows = []; for (;;) rows.push(1.5);'],
  ['a growing Map', 'S878', 'const map = new Map(); for (let i = 0; ; i++) map.set(i, { i });'],
  ['a growing string', 'S878', "let text = ''; for (let i = 0; ; i++) text += i % 10;"],
];
const IN_ONE_STEP = [
  ['growing Buffers', 'S878', 'const all = []; for (;;) all.push(Buffer.alloc(1e6, 1));'],
  ['an array that doubles', 'S878', 'let rows = [{}]; for (;;) rows = [...rows, ...rows];'],
  ['a BigInt that is squared', 'U0240', 'let n = 3n; for (;;) n = (n * n) % 7n ** 3000000n;'],
  ['one huge array', 'S878', 'print(Array.from({ length: 1e9 }, Object).length);'],
  ['one huge Buffer', 'S878', 'print(Buffer.alloc(2e9, 1).length);'],
  ['a huge split', 'S878', "print('x'.repeat(5e8).split('').length);"],
  ['a runaway regular expression', 'U0240', `print(/^(a+)+$/.test(${RUNAWAY}));`],
  ['a runaway pattern in a string', 'U0240', `print({ text: ${RUNAWAY} }?.text.match('^(a|a)*$'));`],
  ['a runaway pattern as a callback', 'U0240', `const r = /^(a+)+$/; [${RUNAWAY}].filter(r.test.bind(r));`],
  ['a runaway pattern called by a key', 'U0240', `print(/^(a+)+$/[['test'][0]](${RUNAWAY}));`],
  ['a BigInt that grows', 'U0240', 'for (let n = 3n; ; ) n *= n;'],
  ['a huge string that is spread', 'S878', "let text = 'ab'; for (let i = 0; i < 25; i++) text += text; [...text];"],
  ['deep recursion', 'U4038', 'const down = (n) => down(n + 1) + 1; down(0);'],
  [
    'deep recursion that prints',
    'U4038',
    "const down = (n) => { if (n % 50 === 0) print('x'); down(n + 1); }; down(0);",
  ],
  [
    'an endless chain of promises',
    'U0240',
    'const again = () => void Promise.resolve().then(again); return new Promise(again);',
  ],
  ['a blocking wait', 'U0240', 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);'],
  ['a command that does not end', 'U0240', "require('node:child_process').execSync('sleep 100');"],
  [
    'a command that prints without end',
    'U0240',
    "require('node:child_process').execSync('yes', { stdio: 'inherit' });",
  ],
  ['a read of the keyboard', 'U0240', "require('node:fs').readFileSync(0);"],
  ['process.exit', 'U4038', 'try { process.exit(0); } catch {}'],
];

async function expectContained(source, code, line) {
  const { bank, terminal, balanceOf } = await startWith(source, { seconds: code === 'U0240' ? 1 : 60 });
  await balanceOf('B');
  terminal.send('TRY');
  expect(await balanceOf('B')).toBe(100);
  if (code === 'U0240') expect(terminal.text).not.toContain('DFS555I');
  await bank.quiet();
  expect(bank.console).toMatch(abendAt(code, line));
  expect(count(bank.console, 'DFS554A')).toBe(1);
  expect(await balanceOf('A')).toBe(100);
  return bank;
}

describe('a message program abends alone, backed out and with its line, for', () => {
  it.each([
    ...LOOPING,
    ['an endless loop of calls', 'U0240', 'for (;;) await io.now();'],
    ['a promise that never settles', 'U0240', 'await new Promise(() => {});'],
    ['deep async recursion', 'U4038', 'const down = async (n) => (await down(n + 1)) + 1; await down(0);'],
    ['an abend that it catches', 'U0042', 'try { abend(42); } catch {}'],
    ['an abend that it catches, in its own process', 'U0042', 'try { abend(42, process.title); } catch {}'],
    ['a rejection that it ignores', 'U4038', "Promise.reject('No'); await new Promise(() => {});"],
    [
      'a rejection in a callback',
      'U4038',
      "[1].forEach(async () => { throw new Error('No'); }); await new Promise(() => {});",
    ],
    ['a failure that it does not await', 'U4038', "(async () => { throw new Error('No'); })();"],
    ['the same in its own process', 'U4038', '(async () => { throw new Error(process.title); })();'],
    ['a failure in an async callback', 'U4038', '[null].forEach(async (none) => none.key);'],
    ['a failure in a named callback', 'U4038', 'const check = async () => { throw Error(); }; [1].forEach(check);'],
    ['throwing what has no text', 'U4038', 'throw Object.create(null);'],
  ])('%s in its main function', (_name, code, body) => expectContained(messageProgram(body), code, BODY_LINE));

  it.each([...LOOPING, ...IN_ONE_STEP])('%s in a helper', (_name, code, body) =>
    expectContained(messageProgram('await helper(print);', `function helper(print) { ${body} }`), code, TOP_LINE),
  );

  it('an endless loop as it is loaded', () => expectContained(messageProgram('', 'for (;;);'), 'U0240', TOP_LINE));
});

describe("an unhandled rejection that is not a program's", () => {
  const EVENT = 'unhandledRejection';
  const error = new Error('Of the system');
  const reject = () => process.emit(EVENT, error, Promise.resolve());

  /** Runs a program on the thread, with `listeners` in place of the test runner's. */
  async function runProgramWith(...listeners) {
    const before = process.listeners(EVENT);
    const listenWith = (all) => {
      process.removeAllListeners(EVENT);
      for (const listener of all) process.on(EVENT, listener);
    };
    onTestFinished(() => listenWith(before));
    listenWith(listeners);
    const body = "if (message.text === 'TRY BAD') { Promise.reject('No'); await new Promise(() => {}); }";
    const started = await startWith(messageProgram(body));
    expect(await started.terminal.enter('TRY')).toContain('DONE');
    return started;
  }

  it('is thrown if nothing else listens', async () => {
    await runProgramWith();
    expect(reject).toThrow(error);
    expect(reject).toThrow(error);
  });

  it('reaches a listener that acts only when it is the sole one', async () => {
    const seen = [];
    const { bank, terminal } = await runProgramWith(
      (reason) => process.listenerCount(EVENT) === 1 && seen.push(reason),
    );
    reject();
    reject();
    await terminal.enter('TRY BAD');
    expect(bank.console).toMatch(abendAt('U4038', BODY_LINE));
    expect(seen).toEqual([error, error]);
  });
});

it("logs the last line that is written to a program's file descriptor, even if it has no line end", async () => {
  const body = "writeSync(1, 'no line end'); await new Promise((resolve) => setTimeout(resolve, 100));";
  const { bank, terminal } = await startWith(messageProgram(body, "import { writeSync } from 'node:fs';"));
  await terminal.enter('TRY');
  await expect.poll(() => bank.control.jobLog.recent).toContain('TRY: no line end');
});

it.each([
  ['on the thread', "print('looping'); for (;;);"],
  ['in its own process', "print('looping'); for (;;) process.title;"],
])('/STOP REGION ABDUMP names the line of a program %s', async (_name, body) => {
  const { bank, terminal } = await startWith(messageProgram(body));
  terminal.send('TRY');
  await expect.poll(() => bank.control.jobLog.recent).toContain('TRY: looping');
  await bank.command('/STOP REGION 1 ABDUMP TRY');
  expect(bank.console).toMatch(abendAt('U0474', BODY_LINE));
});

it('cuts a printed line that is too long for the job log', async () => {
  const { bank, terminal } = await startWith(messageProgram("print('x'.repeat(1e6));"));
  await terminal.enter('TRY');
  expect(bank.control.jobLog.recent).toEqual([`TRY: ${'x'.repeat(100_000)}...`]);
});

it('makes a call from the bottom of the stack as from the top', async () => {
  const top = 'const deepest = (work) => { try { return deepest(work); } catch { return work(); } };';
  const body = "await deepest(() => db().isrt(Account.of({ ID: 'D', BALANCE: 7 }), Account)).catch(() => abend(1));";
  const { bank, terminal, balanceOf } = await startWith(messageProgram(body, top));
  if ((await terminal.enter('TRY')).includes('DONE')) expect(await balanceOf('D')).toBe(7);
  else expect([bank.console.includes('U0001'), await balanceOf('A')]).toEqual([true, 100]);
});

describe('an honest program', () => {
  it('that computes in a helper is moved once, and has its effects once', async () => {
    const body = "if (message.text.includes('LONG')) compute();";
    const { bank, terminal, balanceOf } = await startWith(messageProgram(body, COMPUTE));
    expect(await terminal.enter('TRY LONG')).toContain('DONE');
    expect(await terminal.enter('TRY')).toContain('DONE');
    expect(await balanceOf('A')).toBe(102);
    expect(count(bank.console, MOVED)).toBe(1);
    expect(bank.console).toMatch(new RegExp(`TRY\\.ts:${TOP_LINE}: It ran for more than 60 ms`));
  });

  it.each([
    ['computes in an async loop', 'for (const end = performance.now() + 500; performance.now() < end; );'],
    ['makes much garbage', 'for (let i = 0; i < 3000; i++) new Array(1e4).fill(i);'],
    ['uses an ambiguous pattern on a short text', "if (!/^(\\w+ ?)+$/.test('two words')) abend(1);"],
  ])('that %s stays on the thread', async (_name, body) => {
    const { bank, terminal } = await startWith(messageProgram(body));
    expect(await terminal.enter('TRY')).toContain('DONE');
    expect(bank.console).not.toContain(MOVED);
  });

  it.each([
    ['recurses deeply', 'const sum = (n) => (n ? n + sum(n - 1) : 0); if (sum(25000) !== 312512500) abend(1);'],
    [
      'relies on a loop being over before its caller goes on',
      `let order = ''; const work = async (name) => {
        for (const end = performance.now() + 300; performance.now() < end; );
        order += name;
      };
      const first = work('A'); (() => { order += 'B'; })(); await first;
      if (order !== 'AB') abend(1);`,
    ],
    [
      'relies on that of an async generator',
      `let order = ''; async function* work() {
        for (const end = performance.now() + 300; performance.now() < end; );
        yield (order += 'A');
      }
      const first = work().next(); order += 'B'; await first;
      if (order !== 'AB') abend(1);`,
    ],
  ])('that %s gets the right result', async (_name, body) => {
    const { terminal, balanceOf } = await startWith(messageProgram(body));
    expect(await terminal.enter('TRY')).toContain('DONE');
    expect(await balanceOf('A')).toBe(101);
  });
});

describe('a BMP', () => {
  it('that trips before it commits runs again, with its effects once', async () => {
    const { bank, balanceOf } = await startWith(batchProgram('compute();', COMPUTE), { isBatch: true });
    expect(await runBmp(bank, 'TRY')).toBeUndefined();
    expect([await balanceOf('A'), count(bank.console, MOVED)]).toEqual([101, 1]);
  });

  it.each(['', 'await io.sync();'])('commits nothing after a failure that it does not await: %s', async (commit) => {
    const source = batchProgram(`(async () => { throw new Error('No'); })(); ${commit}`);
    const { bank, balanceOf } = await startWith(source, { isBatch: true });
    await runBmp(bank, 'TRY');
    expect(bank.console).toMatch(abendAt('U4038', BODY_LINE));
    expect(await balanceOf('A')).toBe(100);
  });

  it.each(['io.sync()', "io.call('CHKP', Buffer.alloc(8))"])('that loops after %s holds up nobody', async (commit) => {
    const source = batchProgram(`await ${commit}; print('looping'); (() => { for (;;); })();`);
    const { bank, balanceOf } = await startWith(source, { isBatch: true });
    void runBmp(bank, 'TRY');
    await expect.poll(() => bank.control.jobLog.recent).toContain('TRY: looping');
    expect(await balanceOf('A')).toBe(101);
    expect(bank.console).not.toContain('DFS554A');
  });

  /** A commit that the program's text does not show, which leaves it on the thread. */
  const HIDDEN_SYNC = "await io.call(['SY', 'NC'].join(''));";

  it('that has committed on the thread finishes there', async () => {
    const source = batchProgram(`${HIDDEN_SYNC} compute(); await add(db(), 'A', 10);`, COMPUTE);
    const { bank, balanceOf } = await startWith(source, { isBatch: true, limits: { committedHoldMs: 30_000 } });
    expect(await runBmp(bank, 'TRY')).toBeUndefined();
    expect(await balanceOf('A')).toBe(111);
  });

  it.each([
    ['loops', 'U0240', 'for (;;) try { for (;;); } catch {}'],
    ['runs a runaway pattern', 'U0240', `/^(a+)+$/.test(${RUNAWAY});`],
    ['grows', 'S878', 'const rows = []; for (;;) rows.push(new Array(1e5).fill(1.5));'],
    ['asks for too much at once', 'S878', 'new Array(1e9).fill(0);'],
  ])('that has committed there and %s loses only its later work', async (_name, code, body) => {
    const source = batchProgram(`${HIDDEN_SYNC} await add(db(), 'A', 10); helper();`, `function helper() { ${body} }`);
    const limits = code === 'S878' ? { committedHoldMs: 30_000 } : {};
    const { bank, balanceOf } = await startWith(source, { isBatch: true, limits });
    await runBmp(bank, 'TRY');
    expect(bank.console).toMatch(abendAt(code, TOP_LINE));
    expect(await balanceOf('A')).toBe(101);
  });
});

describe('an error after the reply is reported with its line', () => {
  const LATE = new RegExp(`nothing was backed out\\. \\S*TRY\\.ts:${BODY_LINE}: Late`);

  it.each([
    ['from a timer', "setTimeout(() => { throw new Error('Late'); }, 200);"],
    ['from a promise', "io.late = Promise.reject('Late');"],
  ])('%s', async (_name, body) => {
    const { bank, terminal } = await startWith(messageProgram(body));
    const screen = await terminal.enter('TRY');
    // A promise is found to be unhandled at the next turn of the event loop, which may come before the return.
    if (screen.includes('DFS555I') && body.includes('Promise'))
      expect(bank.console).toMatch(abendAt('U4038', BODY_LINE));
    else await expect.poll(() => bank.console).toMatch(LATE);
  });

  it('and does not harm the next message', async () => {
    const top = 'let isFirst = true;';
    const body = `if (message.text === 'TRY 1') setInterval(() => { if (!isFirst) throw new Error('Late'); }, 5);
      else { isFirst = false; await new Promise((resolve) => setTimeout(resolve, 100)); }`;
    const { bank, terminal, balanceOf } = await startWith(messageProgram(body, top));
    const next = await bank.terminal();
    terminal.send('TRY 1');
    expect(await next.enter('TRY 2')).toContain('DONE');
    expect([await balanceOf('A'), count(bank.console, 'Late')]).toEqual([102, 1]);
    expect(bank.console).toMatch(LATE);
  });
});

describe('under `imslab run`, an endless loop', () => {
  const isRunning = (pid) => {
    try {
      return process.kill(pid, 0);
    } catch {
      return false;
    }
  };

  async function startLooping(body) {
    const folder = temporaryFolder({
      'imslab.json': '{}',
      'stage1.asm': '         APPLCTN GPSB=SPIN,PGMTYPE=BATCH\n',
      'spin.ts': `export default async ({ io, print }) => { ${body} };`,
    });
    const child = spawn(process.execPath, [
      'dist/imslab.js',
      'run',
      'SPIN',
      '--app',
      folder,
      '--data',
      `${folder}/data`,
    ]);
    onTestFinished(() => child.kill('SIGKILL'));
    const [line] = await once(child.stdout, 'data');
    return { child, line: String(line) };
  }

  it('that ends has let nothing overtake it, after a commit too', async () => {
    const work = 'async (ms) => { for (const end = Date.now() + ms; Date.now() < end; ); order.push(ms); }';
    const { line } = await startLooping(`await io.sync(); const order = []; [100, 0].forEach(${work}); print(order);`);
    expect(line).toBe('100,0\n');
  });

  it.each(['SIGINT', 'SIGTERM'])('after a commit is ended by %s', async (signal) => {
    const { child } = await startLooping(
      "await io.sync(); (() => { for (let i = 0; ; i++) if (i === 3e8) print('looping'); })();",
    );
    child.kill(signal);
    expect(await once(child, 'exit')).not.toEqual([0, null]);
  });

  it('leaves no process behind when the system is killed', async () => {
    const { child, line } = await startLooping('print(String(process.pid)); for (;;);');
    expect([Number(line) !== child.pid, isRunning(Number(line))]).toEqual([true, true]);
    child.kill('SIGKILL');
    await expect.poll(() => isRunning(Number(line))).toBe(false);
  });
});
