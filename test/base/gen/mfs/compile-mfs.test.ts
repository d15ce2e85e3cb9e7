import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compile, format, mid, mod } from './source.ts';

const FIELD = 'A DFLD POS=(2,2),LTH=5';
const fieldsOf = (source: string) => compile(source).formats[0].devices[0].pages[0].fields;
const placesOf = (source: string) => fieldsOf(source).map(({ name, line, column }) => `${name} ${line},${column}`);

describe('a FMT', () => {
  test('a literal skips, a named field takes input, and lists may have holes', () => {
    const [literal, named, alpha] = fieldsOf(
      format(`
 DFLD 'It''s',POS=(01,002)
EXT# DFLD POS=(2,2),LTH=05,ATTR=(,,HI,),EATTR=(HUL,TURQ,LEFT,OVER)
 DFLD 'X',POS=(3,2),ATTR=(ALPHA,NOPROT),EATTR=(PX'00',VMFLD)`),
    );
    expect(literal).toMatchObject({ literal: "It's", length: 4, attributes: { protected: true, numeric: true } });
    expect(named.attributes).toEqual({
      protected: false,
      numeric: false,
      intensity: 'bright',
      modified: false,
      highlight: 'underline',
      colour: 'turquoise',
      outlining: 0x0c,
    });
    expect(alpha.attributes).toMatchObject({ protected: true, numeric: false });
  });

  test.each([
    ['3270', 24, 80],
    ['(3270,2)', 24, 80],
    ['(3270-2)', 24, 80],
    ['3270-A2', 24, 80],
    ['3270-A02', 24, 80],
    ['(3270-A3)', 32, 80],
    ['3270-A04', 43, 80],
    ['3270-A7', 27, 132],
  ])('TYPE=%s is %i by %i', (type, rows, columns) => {
    expect(compile(format(FIELD, { type }))).toMatchObject({ faults: [], formats: [{ devices: [{ rows, columns }] }] });
  });

  test('a size that the installation chooses is the smallest that holds the fields', () => {
    const { formats, faults } = compile(format('A DFLD POS=(26,100),LTH=5', { type: '3270-A9' }));
    expect(faults).toEqual([]);
    expect(formats[0].devices).toMatchObject([{ rows: 27, columns: 132 }]);
  });

  test('other devices are skipped with a warning, whatever they hold', () => {
    const printer = ` DEV TYPE=(3270P,2),PAGE=(55,DEFN)\n DIV TYPE=OUTPUT\nP DFLD POS=(60,1),LTH=120,ATTR=YES`;
    const { formats, faults } = compile(format(`${FIELD}\n${printer}`) + mod(' MFLD P,LTH=120'));
    expect(faults).toEqual([expect.stringMatching(/^warning 6: The DEV for 3270P,2 is skipped/)]);
    expect(formats[0].devices).toHaveLength(1);
  });

  test('DIV and DPAGE may be left out', () => {
    expect(placesOf(`F FMT\n DEV TYPE=3270-A2\n${FIELD}\n FMTEND`)).toEqual(['A 2,2']);
  });

  test('PFK is positional or numbered', () => {
    const keysOf = (pfk: string) => compile(format(FIELD, { dev: `PFK=${pfk}` })).formats[0].devices[0].keys;
    expect(keysOf("(K,'a',,NEXTPP)")).toMatchObject([
      { number: 1, literal: 'a' },
      { number: 3, control: 'NEXTPP' },
    ]);
    expect(keysOf("(K,03='/FOR X',24=NEXTMSGP)")).toMatchObject([
      { number: 3, literal: '/FOR X' },
      { number: 24, control: 'NEXTMSGP' },
    ]);
  });
});

describe('DO', () => {
  const loop = (operands: string, fields: string) => placesOf(format(` DO ${operands}\n${fields}\n ENDDO`));

  test('goes down, and cuts names to six characters for the suffix', () => {
    expect(loop('2,3,SUF=9', 'LONGNAME DFLD POS=(2,2),LTH=5')).toEqual(['LONGNA09 2,2', 'LONGNA10 5,2']);
  });

  test('goes across while the whole group fits', () => {
    const group = 'A DFLD POS=(2,2),LTH=5\nB DFLD POS=(2,10),LTH=15';
    expect(loop('3,1,30', group)).toEqual(['A01 2,2', 'B01 2,10', 'A02 2,32', 'B02 2,40', 'A03 3,2', 'B03 3,10']);
  });

  test('with BOUND=FIELD each field wraps by itself', () => {
    const group = 'A DFLD POS=(2,2),LTH=5\nB DFLD POS=(2,50),LTH=5';
    expect(loop('2,1,40,BOUND=FIELD', group)).toEqual(['A01 2,2', 'B01 2,50', 'A02 2,42', 'B02 3,50']);
  });

  test('lays out a message turn by turn', () => {
    const { messages } = compile(mod(' MFLD X,LTH=1\n DO 2\n MFLD A,LTH=5,ATTR=YES\n MFLD B,LTH=3\n ENDDO'));
    const fields = messages[0].pages[0].segments[0].fields.map((f) => `${f.deviceField}@${f.offset}`);
    expect(fields).toEqual(['X@4', 'A01@5', 'B01@10', 'A02@13', 'B02@18']);
  });

  test('stops at the suffix 99', () => {
    const { messages, faults } = compile(mod(' DO 5,SUF=98\n MFLD A,LTH=1\n ENDDO'));
    expect(messages[0].pages[0].segments[0].fields).toHaveLength(2);
    expect(faults[0]).toMatch(/^warning 2: Suffixes end at 99/);
  });
});

describe('a MSG', () => {
  test('literals take bytes in a MID and none in a MOD', () => {
    const { messages, faults } = compile(
      mod(" MFLD (A,'HELLO')\n MFLD (A,DATEISO)\n MFLD (,SCA)\n MFLD LTH=3\n MFLD A,LTH=9,ATTR=(YES,2)") +
        mid(" MFLD 'TRAN '\n MFLD (A,'X'),LTH=(2,4),ATTR=(,1)") +
        format(FIELD),
    );
    const [output, input] = messages.map(({ pages }) => pages[0].segments[0]);
    expect(faults).toEqual([]);
    expect(output.fields.map(({ length }) => length)).toEqual([0, 0, 2, 3, 9]);
    expect(output.fields[1].systemLiteral).toBe('DATE4Y4');
    expect(output.fields[4]).toMatchObject({ offset: 9, attributeBytes: 6 });
    expect(input).toMatchObject({ length: 13, fields: [{ length: 5 }, { length: 4, skip: 1, attributeBytes: 2 }] });
  });

  test.each([
    ["(6,=,'A')", 6, 'EQ'],
    ["(KIND,¬=,'A')", 7, 'NE'],
    ["(KIND(3),GE,'A')", 9, 'GE'],
  ])('COND=%s', (cond, offset, comparison) => {
    const { messages } = compile(mod(` LPAGE SOR=P,COND=${cond}\n SEG\n MFLD LTH=3\nKIND MFLD LTH=4`));
    expect(messages[0].pages[0].condition).toEqual({ offset, comparison, value: 'A' });
  });

  test('EQU, STACK and UNSTACK share statements', () => {
    const source = `W EQU 5\n${mod(' STACK ON,S\n MFLD A,LTH=W\n STACK OFF')}${mid(' UNSTACK S,KEEP\n UNSTACK S')}`;
    const { messages, faults } = compile(source, format(FIELD));
    expect(faults).toEqual([]);
    expect(messages.map(({ pages }) => pages[0].segments[0].length)).toEqual([9, 14]);
  });

  test('IF may be written with commas or without', () => {
    const { tables, faults } = compile(`T TABLE
 IF LENGTH,=,0,NOFUNC
 IF DATA>='0',DIGIT
 IF DATA='+',NEXTLP
DIGIT IF LENGTH<4,PAGEREQ
 TABLEEND`);
    expect(faults).toEqual([]);
    expect(tables[0].tests).toEqual([
      { value: 0, comparison: 'EQ', action: 'NOFUNC' },
      { value: '0', comparison: 'GE', action: 3 },
      { value: '+', comparison: 'EQ', action: 'NEXTLP' },
      { value: 4, comparison: 'LT', action: 'PAGEREQ' },
    ]);
  });
});

describe('faults', () => {
  test.each([
    [`${FIELD}\nB DFLD POS=(2,6),LTH=1`, 6, 'B at (2,6) overlaps A at (2,2), defined on line 5.'],
    [`${FIELD}\nB DFLD POS=(2,7),LTH=1`, 6, 'B at (2,7) has its attribute byte on the end of A'],
    ['A DFLD POS=(2,2),LTH=79\nB DFLD POS=(3,1),LTH=1', 6, 'B at (3,1) has its attribute byte'],
    ['A DFLD POS=(25,2),LTH=5', 5, 'A at (25,2) is off the 24 by 80 screen.'],
    ['A DFLD POS=(2,81),LTH=5', 5, 'is off the 24 by 80 screen.'],
    ['A DFLD POS=(24,2),LTH=80', 5, 'runs past the end'],
    [" DFLD 'X',POS=(1,1)", 5, 'no room for its attribute byte'],
    [' DO 30\nA DFLD POS=(1,2),LTH=5\n ENDDO', 6, 'A25 at (25,2) is off'],
    [` DO 100\n${FIELD}\n ENDDO`, 5, 'from 1 to 99'],
    [`${FIELD}\nA DFLD POS=(3,2),LTH=1`, 6, 'A is already a DFLD'],
    ['A DFLD POS=(2,2),LENGTH=5', 5, 'no keyword LENGTH'],
    [`${FIELD},ATTR=BRT`, 5, 'not BRT'],
    ['A DFLD POS=2,LTH=5', 5, 'POS needs a line and a column.'],
    ['DFLD POS=(2,2),LTH=5', 5, 'column 1'],
    [' MFLD A,LTH=5', 5, 'MFLD is not inside a MSG.'],
    [' UNSTACK NONE', 5, 'There is no stack NONE.'],
  ])('%j is one error, and the FMT is left out', (fields, line, cause) => {
    const { faults, formats } = compile(format(fields) + mod(' MFLD A,LTH=5'));
    expect(faults).toHaveLength(1);
    expect(faults[0]).toMatch(`error ${line}: `);
    expect(faults[0]).toContain(cause);
    expect(formats).toEqual([]);
  });

  test('fields may touch, wrap, end the screen, and share a name or a place across physical pages', () => {
    const fields = `${FIELD}\nB DFLD POS=(2,8),LTH=100\nC DFLD POS=(24,1),LTH=80\nA DFLD POS=(2,2,2),LTH=5`;
    expect(compile(format(fields)).faults).toEqual([]);
  });

  test('a BMS word gets its MFS word as the remedy', () => {
    expect(compile(format(`${FIELD},ATTR=UNPROT`)).diagnostics[0].remedy).toContain('NOPROT');
  });

  test('references cross files, and those that lead nowhere are warnings', () => {
    expect(compile(mod(' MFLD A,LTH=5', 'NXT=IN'), mid(' MFLD A,LTH=5'), format(FIELD)).faults).toEqual([]);
    expect(compile(mod(' MFLD A,LTH=5', 'NXT=IN'))).toMatchObject({
      messages: [{ name: 'OUT' }],
      faults: [
        'warning 1: SOR names the FMT F, which is not defined.',
        'warning 1: NXT names the MID IN, which is not defined.',
      ],
    });
    expect(compile(mod(' MFLD Z,LTH=5', 'NXT=OUT'), format(`${FIELD},OPCTL=T`, { dev: 'SYSMSG=S' })).faults).toEqual([
      'warning 2: SYSMSG names S, which is not a DFLD of this DEV.',
      'warning 5: OPCTL names the TABLE T, which is not defined.',
      'warning 1: NXT must name a MID, but OUT has TYPE=OUTPUT.',
      'warning 2: Z is not a DFLD of F, so no data passes through it.',
    ]);
  });

  test('an LPAGE that names no DPAGE of its format leaves the MSG out', () => {
    expect(compile(mod(' LPAGE SOR=P\n MFLD A,LTH=5'), format(FIELD))).toMatchObject({
      messages: [],
      faults: ['error 2: SOR names P, which is not a DPAGE of F.'],
    });
  });

  test('a member of bare statements, there to be copied, is not a fault', () => {
    expect(compile(FIELD).faults).toEqual([]);
  });

  test('stacks that double themselves end at a limit', () => {
    const doubling = Array.from({ length: 30 }, (_, i) => ` STACK ON,S${i + 1}\n UNSTACK S${i},KEEP\n UNSTACK S${i}`);
    const { faults } = compile(format(` STACK ON,S0\n DIV\n${doubling.join('\n')}`));
    expect(faults[0]).toContain('UNSTACK has made more than 100,000 statements.');
  });

  test('no shuffle of statements and operands throws', () => {
    const operation = fc.constantFrom(
      ...'MSG LPAGE PASSWORD SEG MFLD MSGEND FMT DEV DIV DPAGE DFLD FMTEND DO ENDDO TABLE IF STACK UNSTACK'.split(' '),
    );
    const operand = fc.constantFrom(
      ...`A 3 'X' (A,'X') (,SCA) TYPE=3270 TYPE=OUTPUT SOR=A SOR=() POS=(2,2) POS=((1)) LTH=4 LTH=(,) ATTR=(YES,9)
        CURSOR=(()) CURSOR=(1,(2)) PFK=(,'A',0='B') COND=(,,) COND=('A',=,'A') FILL=X'' DSCA='Z' NXT=A EATTR=OUTL'Q'
        PROMPT=A constructor`.split(/\s+/),
    );
    const statement = fc.tuple(fc.constantFrom('', 'A'), operation, fc.array(operand, { maxLength: 3 }));
    fc.assert(
      fc.property(fc.array(statement, { maxLength: 25, size: 'max' }), (statements) => {
        const { diagnostics } = compile(statements.map((parts) => parts.join(' ')).join('\n'));
        expect(diagnostics.filter(({ at, message }) => at.line < 1 || message.includes('undefined'))).toEqual([]);
      }),
      { seed: 3270, numRuns: 500 },
    );
  });
});
