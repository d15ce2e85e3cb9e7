import { describe, expect, it } from 'vitest';
import { deck, read } from './deck.ts';

const expand = (...lines) => read(deck(...lines));

describe('expressions', () => {
  it.each([
    ['SETA', '2+3*4', '14'],
    ['SETA', '(2+3)*4-7/2', '17'],
    ['SETA', '5/0', '0'],
    ['SETA', '3-10', '7'],
    ['SETA', "X'10'+B'11'+C'A'", '212'],
    ['SETA', "K'&S+&D", '13'],
    ['SETB', "(1 LT 2 AND NOT ('&S' EQ 'X'))", '1'],
    ['SETB', '(1 GT 2 OR 2 LE 1)', '0'],
    ['SETB', "('Z' LT 'AA')", '1'],
    ['SETB', "('Z' LT '0')", '1'],
    ['SETB', "(T'&D EQ 'N')", '1'],
    ['SETC', "'&S'(2,3)", 'OND'],
    ['SETC', "'&S'(&D-2,*).'X'", 'ONX'],
    ['SETC', "'&S.1&D'", 'LONDON1007'],
    ['SETC', "(3)'AB'", 'ABABAB'],
    ['SETC', "(LOWER '&S')", 'london'],
  ])('%s %s', (operation, expression, value) => {
    const result = expand("&S SETC 'LONDON'", "&D SETC '007'", `&V ${operation} ${expression}  remark`, ' X &V');
    expect(result).toMatchObject({ shown: [`X ${value}`], faults: [] });
  });
});

describe('macros', () => {
  it('loops over a sublist', () => {
    const macro = [' MACRO', ' EACH &S=(L,N,T)', '&I SETA 1', '.NEXT ANOP', ' A P=IN&S(&I).F', '&I SETA &I+1'];
    const { shown } = expand(macro, " AIF (&I LE N'&S).NEXT", ' MEND', ' EACH', ' EACH S=X');
    expect(shown).toEqual(['A P:INLF', 'A P:INNF', 'A P:INTF', 'A P:INXF']);
  });

  it('binds the label, positional operands, &SYSLIST and &SYSNDX', () => {
    const body = ["&N SETA N'&SYSLIST", '&L X &B,&A,&N,&SYSLIST(3,2),&SYSNDX', ' MEXIT', ' NEVER'];
    const { shown } = expand(' MACRO', '&L M &A,&B', body, '.END MEND', "TOP M 'a, b',2,(P,Q)");
    expect(shown).toEqual(['TOP: X 2|<a, b>|3|Q|0001']);
  });

  it('shares global symbols, keeps local ones apart, and may call itself', () => {
    const body = [
      ' GBLA &SUM',
      ' LCLA &REST',
      ' AIF (&N EQ 0).OUT',
      '&REST SETA &N-1',
      ' ADD &REST',
      '&SUM SETA &SUM+&N',
    ];
    expect(expand(' MACRO', ' ADD &N', body, '.OUT MEND', ' GBLA &SUM', ' ADD 4', ' X &SUM').shown).toEqual(['X 10']);
  });

  it('has arrays and a computed AGO', () => {
    const lines = [' LCLC &A(9)', "&A(2) SETC 'B','C'", " AGO (N'&A-1).ONE,.TWO", '.ONE X 1', '.TWO X &A(1)&A(3)'];
    expect(expand(lines).shown).toEqual(['X C']);
  });

  it('copies a member, which sees the symbols', () => {
    const { statements, shown } = read("&S SETC 'L'\n COPY part", { PART: '\n X N=DB&S' });
    expect(shown).toEqual(['X N:DBL']);
    expect(statements[0].at).toEqual({ file: 'PART', line: 2, column: 2 });
  });

  it('equates numbers, words and literals, and joins them at a period', () => {
    const equates = ['W EQU 4', 'V EQU W*2+1', 'A EQU (HI,PROT)', "T EQU 'TO'", "U EQU T.'DAY'"];
    const { shown } = expand(equates, " DFLD U.' W',LTH=V,ATTR=A,W=(W,WW)");
    expect(shown).toEqual(['DFLD <TODAY W>|LTH:9|ATTR:(HI|PROT)|W:(4|WW)']);
  });

  it.each(['ATTR=P', 'AE.P', 'A.EP', 'A=P'])('lets equates spell an operand as %s', (operand) => {
    const equates = ['A EQU ATTR', "AE EQU 'ATTR='", "P EQU '(PROT,NUM)'", "EP EQU '=(PROT,NUM)'"];
    expect(expand(equates, ` DFLD ${operand}`).shown).toEqual(['DFLD ATTR:(PROT|NUM)']);
  });
});

describe('faults', () => {
  it.each([
    [[' X N=DB&SUFF'], /^1:8 error: The symbol &SUFF is not defined/],
    [['&A SETC B'], /^1:9 error: SETC needs a quoted string/],
    [["&A SETA 'B'"], /error: B is not a number/],
    [['&A SETA 2147483647+1'], /does not fit in 32 bits/],
    [[' AGO .NOWHERE'], /^1:6 error: The sequence symbol .NOWHERE is not defined/],
    [[' MACRO', ' M'], /^1:2 error: This macro has no MEND/],
    [[' COPY GONE'], /^1:7 warning: The COPY member GONE is not found/],
    [[' MACRO', ' M', " MNOTE 8,'It''s bad'", ' MEND', '  M'], /^5:3 error: MNOTE 8: It's bad/],
    [[' MACRO', ' M &SUFF=', ' MEND', ' M SUF=1'], /^4:4 warning: .* Did you mean SUFF/],
    [['.L AGO .L'], /branches that ACTR allows/],
    [[' ACTR 2000000000', '.L AGO .L'], /limit of 1,000,000 steps/],
    [[' MACRO', ' M', ' M', ' MEND', ' M'], /nested more than 100 deep/],
    [[' ACTR 99999', "&A SETC (4000)'A'", ".L AIF ('&A' EQ '&A').L"], /limit of 32,000,000 characters/],
    [["&A SETC (5000)'A'"], /limit of 4064 characters/],
  ])('%j', (lines, fault) => {
    expect(expand(lines).faults).toEqual([expect.stringMatching(fault)]);
  });

  it('takes exactly the branches that ACTR allows', () => {
    const loop = (turns) => expand(' ACTR 3', '&I SETA 0', '.L ANOP', '&I SETA &I+1', ` AIF (&I LE ${turns}).L`);
    expect([loop(3).faults.length, loop(4).faults.length]).toEqual([0, 1]);
  });
});
