import { describe, expect, it } from 'vitest';
import { formatDiagnostic } from '../../../src/base/cards/diagnostic.ts';
import { deck, read } from './deck.ts';

const PAD = ' '.repeat(15);
const LONG = 'A'.repeat(64);

describe('habits', () => {
  it.each([
    ['sequence numbers', `${' SEGM NAME=A'.padEnd(72)}00010000\n${' '.repeat(72)}00020000`, ['SEGM NAME:A']],
    ['any mark', `${' SEGM NAME=A,'.padEnd(71)}*SEQ00010\n${PAD}BYTES=1`, ['SEGM NAME:A|BYTES:1']],
    ['a cut literal', deck(` DFLD '${LONG}~`, " B',LTH=1"), [`DFLD <${LONG} B>|LTH:1`]],
    ['a literal cut in a doubled quote', deck(` DFLD '${LONG.slice(1)}'~`, "'B'"), [`DFLD <${LONG.slice(1)}'B>`]],
    ['a cut word', deck(` DBD A=${LONG}~`, 'B,C=1'), [`DBD A:${LONG}B|C:1`]],
    ['a lone comma', deck(' DFLD ,~', "'A',LTH=1"), ['DFLD <A>|LTH:1']],
    ['operands that start on the next line', deck(' DBD~', 'NAME=A'), ['DBD NAME:A']],
    ['remarks', deck(" SEGM NAME=A,  it's (odd~", "BYTES=1  it's too"), ['SEGM NAME:A|BYTES:1']],
    ['a continued remark', deck(' SEGM NAME=A  and so~', 'on and on', ' END'), ['SEGM NAME:A', 'END']],
    ['an empty keyword', ' DBD NAME=A,VERSION=   DATE 08/22/21', ['DBD NAME:A|VERSION:']],
    ['listing statements', "T1 TITLE 'A & B'\n PRINT NOGEN\n SPACE 2\n EJECT\n\n* A\n.* B\nL PCB", ['L: PCB']],
    ['a comment that reaches column 72', `${'*'.repeat(80)}\n END`, ['END']],
    ['a continued statement made a comment', deck('* SEGM NAME=A,~', 'BYTES=1', ' END'), ['END']],
    ['holes', ' X A=(,,HI),B=((O,)),C=(80,),D=(*,(N)),', ['X A:(||HI)|B:((O|))|C:(80|)|D:(*|(N))']],
    ['positional holes', ' DO 3,,5', ['DO 3||5']],
    ['odd words', ' X A=/SX1,B=3270-A2,C=Cp1047,D=DECIMAL(15,2)', ['X A:/SX1|B:3270-A2|C:Cp1047|D:DECIMAL(15,2)']],
    ['lower case', " dfld 'Ab',lth=1", ['DFLD <Ab>|LTH:1']],
    ['tabs', '\tSEGM\tNAME=A,\tX\n\t\tBYTES=1', ['SEGM NAME:A|BYTES:1']],
    ['JCL', '//J JOB\n//SYSIN DD *\n END\n/*', ['END']],
    ['prefixes', " DEV PFK=(F,1='/FOR X.',3=NEXTPP),FILL=x'40'", ['DEV PFK:(F|1=</FOR X.>|3=NEXTPP)|FILL:X<40>']],
    [
      'comparisons',
      " IF DATA='=',A\n IF LENGTH>3,B\n IF DATA>='1',C",
      ['IF DATA:<=>|A', 'IF LENGTH>3|B', 'IF DATA>=<1>|C'],
    ],
    ['ampersands', " DFLD 'R&D & A&&B''S'", ["DFLD <R&D & A&B'S>"]],
    ['a remark after an operation without operands', " DBDGEN that's all", ['DBDGEN']],
  ])('%s', (_, text, expected) => {
    expect(read(text)).toMatchObject({ shown: expected, faults: [] });
  });

  it('places each value on its own card', () => {
    const [{ operands }] = read(deck(' SEGM NAME=A,~', 'RULES=(,LAST)')).statements;
    expect(operands[1].value.items[1].at).toEqual({ file: 'test', line: 2, column: 24 });
  });
});

describe('a mistake gives one message, and what was meant is read', () => {
  const marked = (column) => `${' SEGM NAME=A,'.padEnd(column - 1)}X\n${PAD}BYTES=1`;
  it.each([
    [marked(71), /^1:71 error: The continuation mark is in column 71. Move it to column 72/],
    [marked(73), /^1:73 error: The continuation mark is in column 73/],
    [marked(15), /^1:15 error: The continuation mark is in column 15/],
    [` SEGM NAME=A,\n${PAD}BYTES=1`, /^1:14 error: .* no continuation mark. Put an X in column 72/],
    [` SEGM NAME=A\n${PAD}BYTES=1`, /^1:13 error: .* Put a comma after the last operand, and an X/],
    [deck(' SEGM NAME=A,~', ' BYTES=1'), /^2:17 error: This continuation starts in column 17. Start it in column 16/],
    [`${' SEGM NAME=A,'.padEnd(71)}X\n      BYTES=1`, /^2:7 error: This continuation starts in column 7/],
    ['SEGM NAME=A,BYTES=1', /^1:1 error: SEGM starts in column 1/],
    [' SEGM NAME=A, BYTES=1', /^1:14 error: The blank after this comma .* Remove the blank/],
  ])('%#', (text, fault) => {
    const { shown, faults, statements } = read(`${text}\n END`);
    expect(faults).toEqual([expect.stringMatching(fault)]);
    expect(shown).toEqual(['SEGM NAME:A|BYTES:1', 'END']);
    expect(statements.map(({ faulty }) => faulty)).toEqual([true, undefined]);
  });

  it.each([
    [` DFLD '${LONG}BCD',LTH=1\n DFLD LTH=2`, /^1:72 error: The literal runs into column 72/],
    [` DFLD '${LONG}BCD',LTH=1\n${PAD}DFLD LTH=2`, /^1:72 error: The literal runs into column 72/],
    [" DFLD 'AB,LTH=1\n END", /^1:7 error: This literal has no closing quote/],
    [' SEGM A=1,B=((X),C=2\n END', /^1:13 error: This bracket is never closed/],
    [' SEGM A=1)\n END', /^1:10 error: This closing bracket has no opening bracket/],
    [' FIELD NAME=(A, SEQ)\n END', /^1:16 error: The blank after this comma/],
    [' SEGM NAME=A,BYTES=1, FREQ=5\n END', /^1:22 warning: The blank after this comma/],
    [' DFLD ‘A’\n END', /^1:7 error: ‘ does not start a literal/],
    [deck(' SEGM NAME=A~', 'BYTES=1', ' END'), /^1:13 warning: The operands end here without a comma/],
    [deck(' SEGM NAME=A~', 'FIELD NAME=B'), /^1:72 warning: .* turns the next line into a remark/],
  ])('and the next statement is not lost %#', (text, fault) => {
    const { shown, faults } = read(text);
    expect(faults).toEqual([expect.stringMatching(fault)]);
    expect(shown).toHaveLength(2);
  });
});

describe('formatDiagnostic', () => {
  it('puts the caret under the column, past tabs, and disarms control characters', () => {
    const at = { file: 'a\x07.dbd', line: 3, column: 9 };
    const text = formatDiagnostic({
      severity: 'error',
      at,
      message: 'Bad.',
      remedy: 'Mend.',
      sourceLine: '\tX\x1b[2J',
    });
    expect(text).toBe('a..dbd:3:9: error: Bad.\n          X.[2J\n          ^\n  Mend.');
  });
});
