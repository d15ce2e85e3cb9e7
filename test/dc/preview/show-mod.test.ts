import { transformSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { DEFAULT_CODE_PAGE } from '../../../src/base/codec/code-page.ts';
import { withLlzz } from '../../../src/base/codec/message-segment.ts';
import { type ShowOptions, showMod } from '../../../src/dc/preview/show-mod.ts';
import * as api from '../../../src/programs/api/api.ts';
import { format, mid, mod } from '../../base/gen/mfs/source.ts';
import { CLOCK, libraryOf, rig } from '../mfs/rig.ts';

const SOURCE =
  format(
    `
 DFLD '<b>&&',POS=(1,2),EATTR=(YELLOW,HREV)
EXT# DFLD POS=(5,20),LTH=4,ATTR=(NUM,HI)
DATE DFLD POS=(1,70),LTH=8,ATTR=PROT
 DO 2
ROW DFLD POS=(7,2),LTH=3,ATTR=PROT
 ENDDO`,
    { dev: "PFK=(KEY,3='END')", dpage: 'CURSOR=((5,20,CUR))' },
  ) +
  mod(' MFLD (DATE,DATE2)\n MFLD EXT#,LTH=8,ATTR=(YES,1)\n DO 2\n MFLD ROW,LTH=3\n ENDDO', 'NXT=IN') +
  mid(" MFLD 'TRAN '\n MFLD KEY,LTH=3\n MFLD CUR,LTH=4\n MFLD EXT#,LTH=4");

const show = (options: Partial<ShowOptions> = {}, name = 'OUT') =>
  showMod(libraryOf(SOURCE), name, { as: 'screen', clock: CLOCK, ...options });

describe('imslab mfs show', () => {
  test("draws the screen, and gives each field's position, attributes and offsets", () => {
    const text = show();
    const [heading, , ...rows] = text.split('\n');
    expect(heading).toBe('MOD OUT  FMT F  MID IN  24x80  cursor (5,20)');
    expect(rows[0]).toBe(`${' <b>&'.padEnd(69)}02/05/31`);
    expect(rows[4]).toBe(`${' '.repeat(19)}____`);
    expect(text).toMatch(/^EXT# +\(5,20\) +4 +NOPROT,NUM,HI +4\+8 ATTR +16\+4$/m);
    expect(text).toMatch(/^ROW02 +\(8,2\) +3 +PROT +15\+3$/m);
    expect(text).toMatch(/^KEY +9\+3$/m);
    expect(text).toMatch(/^PF3 +'END'$/m);
    expect(text).not.toContain('\x1b');
    expect(show({ inColour: true })).toContain('\x1b[0;7;38;5;227;48;5;16m<b>&');
  });

  test('keeps screen text as text in SVG', () => {
    const svg = show({ as: 'svg' });
    expect(svg).toContain('>&#60;b&#62;&#38;</text>');
    expect(svg).not.toContain('<b>');
  });

  test('writes a fixed-form copybook', () => {
    const lines = show({ as: 'cobol' }).split('\n');
    expect(lines.filter((line) => line.length > 72 || /^.{0,5}\S/.test(line))).toEqual([]);
    expect(lines.slice(1, 9).map((line) => line.trim().replace(/ +/g, ' '))).toEqual([
      '01 OUT-MOD.',
      '05 OUT-LL PIC S9(4) COMP.',
      '05 OUT-ZZ PIC S9(4) COMP.',
      '05 OUT-EXTN-ATTR PIC X(2).',
      '05 OUT-EXTN-EATT PIC X(2).',
      '05 OUT-EXTN PIC X(4).',
      '05 OUT-ROWS OCCURS 2 TIMES.',
      '10 OUT-ROW PIC X(3).',
    ]);
  });

  test('writes TypeScript layouts that drive the screen and read its input', async () => {
    const { code } = transformSync(show({ as: 'typescript' }), { loader: 'ts', format: 'cjs' });
    const module = { exports: {} };
    new Function('module', 'require', code)(module, () => api);
    const { outOutput, inInput } = module.exports as Record<string, ReturnType<typeof api.layout>>;

    const t = await rig(SOURCE);
    const values = { extn: { text: '42', colour: 'pink', modified: true }, rows: [{ row: 'a' }, { row: 'b' }] };
    t.show('OUT', withLlzz(outOutput.of(values as never).encode(DEFAULT_CODE_PAGE)));
    expect([t.field(5, 20)?.colour, t.line(8)]).toEqual(['pink', ' b']);
    expect(inInput.readAt(t.enter('pf3').segments[0], 4, DEFAULT_CODE_PAGE)).toEqual({
      trancode: 'TRAN',
      key: 'END',
      cur: { line: 5, column: 20 },
      extn: '42',
    });
  });

  test.each(['(,1)', '(NO,1)', '1'])('gives ATTR=%s an extended pair and no basic attributes', (attr) => {
    const library = libraryOf(format('A DFLD POS=(1,2),LTH=4') + mod(` MFLD A,LTH=6,ATTR=${attr}`));
    const shown = (as) => showMod(library, 'OUT', { as, clock: CLOCK });
    expect(shown('typescript')).toContain('a: attributed(4, 1, { basic: false }),');
    expect(shown('cobol').match(/OUT-A\S*/g)).toEqual(['OUT-A-EATT', 'OUT-A']);
  });

  test.each([
    ['IN', 'IN is a MID, not a MOD. Try OUT.'],
    ['F', 'F is a FMT, not a MOD. Try OUT.'],
    ['NOTHING', 'There is no MOD named NOTHING.'],
  ])('says what %s is', (name, message) => {
    expect(() => show({}, name)).toThrow(message);
  });
});
