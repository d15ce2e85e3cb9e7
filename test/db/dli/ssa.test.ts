import { expect, it } from 'vitest';
import { outlineSsa } from '../../../src/db/dli/calls/ssa.ts';
import { bytes } from './lab.ts';
import { school } from './school.ts';

function outline(text: string) {
  const { view } = school().pcb('SCHOOLDB').pcb;
  const { node, comparisons, end, isPathCall } = outlineSsa(view, bytes(text));
  const pieces = comparisons.map((at) =>
    [text.slice(at.field, at.operator), text.slice(at.operator, at.value), text.slice(at.value, at.end)].join('|'),
  );
  return { segment: node?.name, pieces, end, isPathCall };
}

it('outlines an SSA by the lengths of its fields, and leaves out what follows it', () => {
  expect(outline('SCHOOL  *D(SNO     >=S)&TOWN    EQYORK)left over')).toEqual({
    segment: 'SCHOOL',
    pieces: ['SNO     |>=|S)', 'TOWN    |EQ|YORK'],
    end: 39,
    isPathCall: true,
  });
});

it.each([
  ['an unknown segment', 'SKOOL   (SNO     = S1)', undefined, []],
  ['an unknown field', 'SCHOOL  (SNO     = S1&CITY    = YORK)', 'SCHOOL', ['SNO     |= |S1']],
  ['a value that is cut short', 'SCHOOL  (TOWN    = YO', 'SCHOOL', []],
])('outlines as far as %s', (_, text, segment, pieces) => {
  expect(outline(text)).toEqual({ segment, pieces, end: text.length, isPathCall: false });
});
