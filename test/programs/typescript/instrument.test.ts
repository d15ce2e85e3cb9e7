import { join } from 'node:path';
import { compileFunction } from 'node:vm';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { PROGRAM_LIMITS } from '../../../src/base/limits/index.ts';
import { worstSteps } from '../../../src/programs/typescript/built-ins.ts';
import { compileTypeScript } from '../../../src/programs/typescript/compile.ts';
import { HOOKS, PLACE } from '../../../src/programs/typescript/compiled-program.ts';
import { Guard } from '../../../src/programs/typescript/guard.ts';
import { temporaryFolder } from '../../support/system.ts';

const compile = (source) => compileTypeScript(join(temporaryFolder({ 'try.js': source }), 'try.js'));

/** Bodies of an async function. What V8 makes of each as it is written is the expected value. */
const TRICKY = {
  labels: `const seen = []; inner: outer: for (let i = 0; i < 3; i++) for (const j of [0, 1, 2]) {
      if (j === 1) continue outer; if (i === 2) break inner; seen.push([i, j]); }
    block: { seen.push(String(1)); break block; } one: if (seen.pop()) break one; return seen;`,
  'bodies without braces': `let n = 0; do n += Number(1); while (n < 3)
    while (n < 500) if (n % 2) n += Math.abs(1); else if (n > 9) n += Math.abs(3); else n++
    for (;n++ < 900;); for (const k in { a: 1 }) if (!k) throw Error(); return n`,
  'arrow bodies': `const f = () => ({ a: 1 }), g = (x) => (y) => (x, y), h = async () => await f(),
      i = () => function () {};
    return [f(), g(1)(2), await h(), i().name, f.name, ((a = f()) => a)(), (() => {})()];`,
  generators: `function* up() { try { for (let i = 0; ; i++) if (yield String(i)) return [yield 'x'].join();
      } finally { yield 'end'; } }
    async function* slow() { for (const x of [1, 2]) yield [...(yield x) ?? []].concat(await x); }
    const it = up(), all = [it.next(), it.next(), it.next(true), it.next('y'), it.next()];
    for await (const x of slow()) all.push(x); return all;`,
  classes: `class A { static all = [1].concat(2); static { for (const x of [3]) A.all.push(x); } #p = [1, 2].join('-');
      constructor() { this.made = new.target.name; } get p() { return this.#p; } set p(v) { this.#p = v.repeat(2); }
      join() { return this.#own(); } #own() { return this.p; } }
    class B extends A { f = () => super.join(); constructor() { const r = super(); r.same = r === this;
      } join() { return super.join() + '!'; } }
    const b = new B(); b.p = 'z'; return [A.all, b.join(), b.f(), b.made, b.same];`,
  'optional chains': `const none = undefined, some = { list: [1, 2], f() { return this.list; } }; let calls = 0;
    return [none?.list.join(calls++).split(''), some?.list.join('+'), some.f?.().concat(3), some.g?.().join(),
      (some?.f)(),
      some.list.join?.('-'), delete none?.x, calls];`,
  directives: `function strict() { 'use strict'; return typeof this;
      } function bare() { 'use strict' } return [strict(), bare()];`,
  'this of method calls': `const own = { tag: 'o', join() { return this.tag; }, slice() { return this.tag;
      }, test() { return this; } };
    class List extends Array { join() { return 'mine' + this.length; } }
    const tag = (parts) => parts.raw[0].repeat(2);
    return [own.join(), own.slice(), own.test() === own, (0, [1, 2]).join(), (own.join)(), List.from([1]).join(),
      own['join'](), tag\`a\`.padEnd(3), new (Object.values({ Map })[0])([[1, 2]]), (() => tag)()\`b\`];`,
  'semicolons left out': `let a = 1, b = 2
    a
    ++b
    ;[a, b] = [b, a]
    const f = () => { return
      1 }
    return [a, b, f()]`,
  'regular expressions': `const all = /(a+)+b|(c)/g, text = 'aab c ab', found = [];
    for (let m; (m = all.exec(text)); ) found.push(m.index, all.lastIndex); let calls = 0;
    return [found, text.replace(all, () => calls++), calls, [...text.matchAll(all)].length, text.split(all),
      text.search('(c+)+'),
      RegExp.$1, all.constructor === RegExp, /(?<x>a*)*/y.exec('aa').groups.x];`,
  'catch and finally': `const f = () => { try { throw Error('a'); } catch ({ message }) { return message;
      } finally {} };
    const g = () => { for (;;) try { return String(1); } finally { break; } return 2; };
    switch (f()) { case String('a'): case 'b': return [f(), g()]; default: throw Error(); }`,
  'built-ins': `let reads = 0; const loud = { get x() { return reads++; } };
    return [Array(3).length, Array(1, 2), new Array('3'), Array(...[2]), new Uint8Array([1, 2]), new Set('aab'),
      JSON.stringify(loud), reads,
      Buffer.concat([Buffer.from('a'), Buffer.alloc(1)]), [[1, [2]]].flat(Infinity),
      2n ** 70n * 3n << 1n, (-2) ** -1, Math.max(...[1, 2]),
      { ...null, ...'ab' }, [3, 1].sort((a, b) => a - b), [...[7].entries()], 'a'.padStart(3, '-')];`,
  errors: `const kind = (f) => { try { f(); } catch (error) { return error.name; } }; const none = undefined;
    return [() => none.join(), () => 'a'.join(), () => 'a'.repeat(-1), () => 'a'.repeat(Infinity), () => Array(-1),
      () => 'a'.match('('),
      () => [...none], () => ({ none })?.none.join(), () => 1n * 1].map(kind);`,
  'async bodies': `const empty = async () => {}, strict = async function () { 'use strict'; };
    async function twice(error) { var f; function f() {} return [typeof f, error]; }
    const fails = async (error) => { throw error; };
    return [await empty(), await strict(), await twice(1), await fails(2).catch(String)];`,
  'the text of errors': `const text = (f) => { try { f(); } catch (error) { return error.message; } };
    const o = { n: 1, list: [{}] }, none = undefined, f = () => o, nothing = () => none;
    return [() => o.split(''), () => o.n.padStart(2), () => o.list[0].map(f), () => f().join(), () => none.slice(),
      () => 'a'.join(), () => [...o], () => { for (const x of f()); }, () => { const { a } = nothing(); }].map(text);`,
  'members that are named like methods': `const o = { test: class { x = 1; }, search: 'q' }; o.match = 1; o.match++;
    [o.split] = [2]; delete o.search; return [new o.test().x, o.match, o.split, o.search, o['toString']()];`,
  'the order of promises': `const order = []; const count = async (name) => {
      for (let i = 0; i < 200; i++) if (i % 100 === 0) order.push(name, await i); };
    await Promise.all([count('a'), count('b')]); return order;`,
};

const hooks = { place: [0], returned: (_place, result) => result };

function run({ code }, given) {
  const module = { exports: {} };
  compileFunction(code, ['module', PLACE, HOOKS])(module, given.place, given);
  return module.exports.default();
}

it.each(Object.entries(TRICKY))('instrumented code keeps the meaning of %s', async (_name, body) => {
  const expected = await compileFunction(`return (async () => { ${body} })();`)();
  const { marked, guarded } = await compile(`export default async () => { ${body} };`);
  const trip = (reason) => expect.fail(reason);
  const guard = new Guard(
    { port: { canRunAgain: true }, signal: {}, owner: {}, trip, notePromise() {} },
    PROGRAM_LIMITS,
  );
  expect(await run(guarded, guard)).toEqual(expected);
  expect(await run(marked, hooks)).toEqual(expected);
});

describe('a program', () => {
  it.each([
    "import { randomUUID } from 'node:crypto'; randomUUID();",
    "import 'node:process';",
    "import('node:fs');",
    "const load = require; load('fs');",
    'process.exit();',
    'globalThis.x = 1;',
    'setTimeout(() => {});',
    "eval('1');",
    "new Function('');",
    'undeclared = 1;',
    '({ undeclared } = {});',
    'for (undeclared of []);',
    'function f() { const process = 1; return process; } f(process);',
    'Math.random = () => 1;',
    'Error.stackTraceLimit++;',
    'delete JSON.parse;',
    'Date = class {};',
    '[Math.abs] = [];',
    '({ abs: Math.abs } = {});',
    'Array.prototype.last = 1;',
    'const prototype = String.prototype; prototype.x = 1;',
    "Object.defineProperty(Array.prototype, 'last', {});",
    'Object.assign(Math, {});',
    '[].__proto__.last = 1;',
    "''.constructor.prototype.last = 1;",
  ])('needs its own process for %s', async (source) => expect((await compile(source)).guarded).toBeUndefined());

  it.each([
    "import { char } from 'imslab'; export default char(1);",
    'export function f(process, { setTimeout = 1 }, ...[fetch]) { process = arguments; return [setTimeout, fetch]; }',
    'export const x = { process: 1 }.process + Math.max(Date.now(), 1);',
    "export const has = Object.prototype.hasOwnProperty.call({}, 'x');",
    'export function Old() {} Old.prototype.x = 1; Object.assign(Old, { y: Math.PI });',
    'export class Refusal extends Error {} try {} catch (process) { console.log(process); }',
  ])('can share the thread with %s', async (source) => expect((await compile(source)).guarded).toBeDefined());

  it('is instrumented alike when it is large', async () => {
    const { guarded } = await compile(`export default () => { for (const x of '${'x'.repeat(100_000)}') return x; };`);
    expect(run(guarded, { ...hooks, countdown: 999 })).toBe('x');
    expect(guarded.code).toContain(`${HOOKS}.check()`);
  });
});

describe('the bound on a regular expression', () => {
  it.each([/(a+)+$/, /(a|a)*$/, /(?:a?b?)+c/, /((a*))*b/, /(?:(a|b)c){2,}/, /(a+){40}b/])(
    'is infinite for %s',
    (pattern) => expect(worstSteps(pattern, 30)).toBe(Number.POSITIVE_INFINITY),
  );

  it.each([/^\d+$/, /^[(a+)+]*$/, /^\(a+\)$/, /^(?:ab)+$/, /^\d{4}-\d{2}$/, /,/])('is linear for %s', (pattern) =>
    expect(worstSteps(pattern, 1000)).toBeLessThanOrEqual(1001),
  );

  it('counts every way to share a text among repetitions', () => {
    const choose = (n, k) => (k === 0 ? 1 : (choose(n - 1, k - 1) * n) / k);
    const holds = (stars, length) =>
      worstSteps(new RegExp(`${'a*'.repeat(stars)}b`), length) >= choose(length + stars, stars);
    fc.assert(fc.property(fc.integer({ min: 1, max: 8 }), fc.nat(500), holds), { seed: 1 });
  });
});
