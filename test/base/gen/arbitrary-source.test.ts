import fc from 'fast-check';
import { expect, it } from 'vitest';
import { formatDiagnostic } from '../../../src/base/cards/diagnostic.ts';
import { decodeText } from '../../../src/base/cards/text-file.ts';
import { compileTexts } from '../../../src/base/gen/compile-sources.ts';
import { read } from '../cards/deck.ts';
import { compile, ORDERS, PART_VIEW, PARTS, PUPIL_INDEX, SCHOOL } from './source.ts';

const RUNS = { seed: 3270, numRuns: 400 };
const oneOf = (words) => fc.constantFrom(...words.split(' '));
const joined = (piece, separator, maxLength) => fc.array(piece, { maxLength }).map((all) => all.join(separator));

function expectWellPlaced(diagnostics) {
  for (const diagnostic of diagnostics) {
    expect(formatDiagnostic(diagnostic)).toMatch(/^\w+:[1-9]\d*:[1-9]\d*: (error|warning): \S/);
    expect(diagnostic.message).not.toMatch(/undefined|NaN/);
  }
}

it('any bytes give a result or a diagnostic', () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 400 }), (bytes) => {
      const { diagnostics } = compileTexts([{ file: 'f', text: ` DBD NAME=A\n${decodeText(bytes).text}` }]);
      expect(diagnostics.length).toBeGreaterThan(0);
      expectWellPlaced(diagnostics);
    }),
    RUNS,
  );
});

it('any cards and macros give statements or placed faults', () => {
  const label = oneOf('    &A &B &A(1) .L .M M');
  const operation = oneOf('MACRO MEND MEXIT M M X SETA SETB SETC LCLA GBLC AIF AGO ANOP COPY EQU MNOTE &A');
  const piece = oneOf("&A &B &SYSLIST ( ) (1) ' 'A' , . .L .M = + * - 1 0 M N' K' && NOT \t \n");
  const line = fc
    .tuple(label, operation, joined(piece, '', 8), fc.integer({ min: 0, max: 9 }))
    .map(([name, verb, operands, mark]) => `${name} ${verb} ${operands}`.padEnd(71) + (mark === 0 ? 'X' : ''));
  fc.assert(
    fc.property(joined(line, '\n', 12), joined(line, '\n', 4), (text, member) => {
      const { faults } = read(`&A SETA 1\n${text}`, { M: member });
      for (const fault of faults) expect(fault).toMatch(/^[1-9]\d*:[1-9]\d* (error|warning): \S/);
    }),
    RUNS,
  );
});

it('whatever survives the mutation of sound source is well formed', () => {
  const psb = ['PCB TYPE=DB,NAME=SCHOOLDB,KEYLEN=30,PROCSEQ=PUPILX', 'SENSEG NAME=CLASS', 'SENSEG NAME=SCHOOL'];
  const stage1 = ['APPLCTN PSB=P', 'TRANSACT CODE=T,SPA=(80,),MSGTYPE=(SNGLSEG,,1)'];
  const source = [SCHOOL, PUPIL_INDEX, ORDERS, PARTS, PART_VIEW, psb, 'PSBGEN PSBNAME=P', stage1].flat();
  const tokens = source.join('\n').match(/\w+|\W/g);
  const token = fc.constantFrom('', ...new Set(tokens));
  const edits = fc.array(fc.tuple(fc.nat(tokens.length - 1), token), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(edits, (changes) => {
      const mutated = Object.assign([...tokens], Object.fromEntries(changes));
      const { dbds, diagnostics } = compile(mutated.join('').split('\n'));
      expectWellPlaced(diagnostics);
      for (const { segments } of dbds.values()) segments.forEach(expectWellFormed);
    }),
    RUNS,
  );
});

function expectWellFormed({ name, parent, level, bytes, fields, sources }, index, segments) {
  expect(name).toMatch(/^[A-Z\d@#$_]{1,8}$/);
  expect(level).toBe(index === 0 ? 1 : segments.slice(0, index).find((above) => above.name === parent).level + 1);
  const stored = sources.length > 0 ? [] : fields.filter((field) => !field.system);
  expect(stored.filter((field) => field.offset + field.bytes > bytes)).toEqual([]);
}
