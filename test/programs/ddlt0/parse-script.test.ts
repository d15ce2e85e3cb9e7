import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeText } from '../../../src/base/cards/text-file.ts';
import { DEFAULT_CODE_PAGE as codePage } from '../../../src/base/codec/code-page.ts';
import { parseScript } from '../../../src/programs/ddlt0/parse-script.ts';
import { writeScript } from '../../../src/programs/ddlt0/write-script.ts';

const parse = (source: string | Buffer) => parseScript('s', decodeText(Buffer.from(source)), codePage);
const more = (card: string) => `${card.padEnd(71)}X`;

/** Statements as plain JSON, with bytes as text without trailing blanks. */
function plain(statements: unknown) {
  const replacer = (key: string, value: { type?: string; data?: number[] }) => {
    if (key === 'at') return undefined;
    return value?.type === 'Buffer' ? codePage.decode(Buffer.from(value.data ?? [])).replace(/ +$/, '') : value;
  };
  return JSON.parse(JSON.stringify(statements, replacer));
}
const read = (...cards: string[]) => plain(parse(cards.join('\n')).statements);

describe('reading cards', () => {
  it('reads both forms of SSA, CONT, and data over several cards', () => {
    const [call] = read(
      `${more('L     12 ISRT  ORDER    (ORDERNO  =  A1  )')}00000100`,
      'N an ignored card may stand anywhere',
      more('               ITEM    *D-(TEXT    = first'),
      more('         CONT  second)'),
      'L        DATA  one',
      more('L  M0060 DATA  two'),
      '               three',
    );
    expect(call).toMatchObject({
      func: 'ISRT',
      repeat: 12,
      ssas: ['ORDER   (ORDERNO = A1  )', `${'ITEM    *D-(TEXT    = first'.padEnd(56)}second)`],
      data: [{ bytes: 'one' }, { format: 'M', length: 60, bytes: `${'two'.padEnd(56)}three` }],
    });
  });

  it('repeats the type and the function where they are blank, and skips from SKIP to START', () => {
    const calls = read('L        GN', '               ITEM', 'L        SKIP', 'garbage', 'L        START', 'L');
    expect(calls).toMatchObject([{ ssas: [] }, { func: 'GN', ssas: ['ITEM'] }, { func: 'GN' }]);
  });

  it('takes a continued card as an SSA even if it has a function, and warns', () => {
    const { statements, diagnostics } = parse(`${more('L        GU    ORDER')}\n         GNP   ITEM`);
    expect(plain(statements)).toMatchObject([{ func: 'GU', ssas: ['ORDER', 'ITEM'] }]);
    expect(diagnostics).toMatchObject([{ severity: 'warning', at: { line: 2, column: 10 } }]);
  });

  it.each(['O ABROT=1', 'CTL      PUNC  PCB', 'L        GU\nE  AIB 0000 0000'])('only warns of %j', (source) => {
    expect(parse(source).diagnostics).toMatchObject([{ severity: 'warning' }]);
  });

  it('reads every field of a PCB compare', () => {
    expect(read('L        GU', 'EH8 02 OK ITEM     0006A1  01')[0].pcbCompare).toEqual({
      isHeld: true,
      endsRun: true,
      level: 2,
      status: 'OK',
      segment: 'ITEM',
      keyLength: 6,
      key: 'A1  01',
    });
  });

  it('finds the script among the other data of a job', () => {
    const job = ['//J JOB', '//SYSIN DD *', ' DELETE X', '//DFSVSAMP DD *', 'L        NO', '//G.SYSIN DD *'];
    expect(read(...job, 'L        GU', '/*', '//* L        GN')).toMatchObject([{ func: 'GU' }]);
  });

  it('keeps raw bytes, in an ASCII file and in a binary transfer', () => {
    const bytesOf = (source: string | Buffer) => {
      const [call] = parse(source).statements;
      return call.kind === 'call' && call.data[0].bytes.toString('hex', 0, 5);
    };
    expect(bytesOf('L        ISRT\nL        DATA  \x00\x05\x09\x1cA\n')).toBe('0005091cc1');
    const records = codePage.encode(`${'L        ISRT'.padEnd(80)}L        DATA`, 160);
    records.write('25150d00ff', 95, 'hex');
    expect(bytesOf(records)).toBe('25150d00ff');
  });

  it.each([
    ['L GU', '1:3'],
    ['L       GU', '1:9'],
    ['L   12X4 GN', '1:5'],
    ['L        DATA  X', '1:1'],
    ['L        GU\n         CONT  X', '2:10'],
    ['L        GU\nE     GE', '2:7'],
    ['L        GU\nE GE', '2:3'],
    ['L        ISRT\nL        DATA  €uro', '2:16'],
    ['L   0002 STAK', '1:10'],
    ['S 1 1 3', '1:7'],
    ['GU ORDER', '1:1'],
    ['O DUMP,ABORT=X', '1:8'],
    ['CTL PUNC', '1:10'],
    ['//J JOB', '1:1'],
  ])('reports %j at %s', (source, place) => {
    const errors = parse(source).diagnostics.filter(({ severity }) => severity === 'error');
    expect(errors.map(({ at }) => `${at.line}:${at.column}`)).toEqual([place]);
  });

  it('gives statements or diagnostics for any text', () => {
    const words = [
      'L',
      'E',
      'S',
      'U',
      'H',
      'O',
      'CTL',
      'PUNC',
      'ABORT=',
      'V',
      '1',
      ' ',
      '        ',
      'DATA',
      'CONT',
      'STAK',
      'END',
      'SKIP',
      '(',
      '\t',
      '€',
    ];
    const card = fc.tuple(fc.string({ unit: fc.constantFrom(...words) }), fc.boolean());
    const property = fc.property(fc.array(card), (cards) => {
      const { statements, diagnostics } = parse(cards.map(([text, goesOn]) => (goesOn ? more(text) : text)).join('\n'));
      expect(statements.length + diagnostics.length).toBeGreaterThan(0);
      for (const { at } of diagnostics) expect(at.line).toBeLessThanOrEqual(Math.max(cards.length, 1));
    });
    fc.assert(property, { seed: 3, numRuns: 1000 });
  });
});

describe('writing cards', () => {
  const bytes = (start: string) =>
    fc
      .string({ unit: fc.constantFrom(...'AZaz09 )*é\x00\x0c\x1c'), maxLength: 150, size: 'max' })
      .map((text) => codePage.encode(start + text));
  const optional = <T>(arbitrary: fc.Arbitrary<T>) => fc.option(arbitrary, { nil: undefined });
  const count = fc.integer({ min: 1, max: 9999 });
  const part = fc.record({
    format: fc.constantFrom(' ', 'V', 'P'),
    length: optional(count),
    option: fc.constant(' '),
    bytes: bytes(''),
  });
  const call = fc.record({
    kind: fc.constant('call'),
    func: fc.constantFrom('GU', 'GHNP', 'ISRT'),
    repeat: count,
    ssas: fc.array(bytes('ORDER   ('), { maxLength: 3 }),
    data: fc.array(part, { maxLength: 2 }),
    dataCompare: fc.array(part, { maxLength: 2 }),
    pcbCompare: optional(
      fc.record({
        isHeld: fc.boolean(),
        endsRun: fc.boolean(),
        level: optional(fc.nat(15)),
        status: fc.constantFrom('  ', 'OK', 'GE'),
        segment: optional(fc.constant('ITEM')),
        keyLength: optional(count),
        key: optional(bytes('K')),
      }),
    ),
  });

  it('writes calls that read back the same', () => {
    const property = fc.property(fc.array(call, { minLength: 1, maxLength: 4 }), (calls) => {
      const { statements, diagnostics } = parse(writeScript(calls, codePage));
      expect(diagnostics).toEqual([]);
      expect(plain(statements)).toEqual(plain(calls));
    });
    fc.assert(property, { seed: 3, numRuns: 200 });
  });

  it('writes the other cards in their columns', () => {
    const source = 'S 1 2 1   1   2SHOP\nL   0003 STAK\nU note\nL        GN\nL        END\nWTO hello\nABEND\n';
    const controls = 'O ABORT=3\nCTL      PUNC  OTHER,PCBL\nCTL      NPUN\n';
    expect(writeScript(parse(controls).statements, codePage)).toBe(controls);
    expect(writeScript(parse(source).statements, codePage)).toBe(source);
  });
});
