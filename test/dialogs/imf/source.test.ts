import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Diagnostics } from '../../../src/base/cards/diagnostic.ts';
import { readStatements } from '../../../src/base/cards/read-statements.ts';
import { runAtOnce } from '../../../src/base/events/task.ts';
import { hierarchyDiagram } from '../../../src/dialogs/admin/definition-text.ts';
import {
  linesOfMacros,
  macroOf,
  newMacro,
  operandAt,
  readMacros,
  textOfMacros,
  withOperand,
} from '../../../src/dialogs/imf/source/macro.ts';
import { indexSource } from '../../../src/dialogs/imf/source/source-index.ts';
import { sampleFolders } from '../../../src/system/application/application.ts';
import { install } from '../../../src/system/application/installation.ts';

it('lays out any operands so that the card reader gives them back', () => {
  const word = fc.stringMatching(/^[A-Z0-9]{1,9}$/);
  const literal = fc.stringMatching(/^[a-z ,()']{0,130}$/).map((text) => `'${text.replaceAll("'", "''")}'`);
  const value = fc.oneof(
    word,
    literal,
    fc.array(word, { minLength: 2, maxLength: 20 }).map((items) => `(${items})`),
  );
  fc.assert(
    fc.property(fc.array(value, { minLength: 1, maxLength: 8 }), (values) => {
      const macro = newMacro('FIELD', ...values.map((one, i) => `K${i}=${one}`));
      const [text, diagnostics] = [textOfMacros([macro]), new Diagnostics()];
      expect(readStatements({ file: 'f', text }, diagnostics).map(macroOf)).toEqual([macro]);
      expect(diagnostics.all).toEqual([]);
      expect(readMacros(text.split('\n')).macros[0].operands).toEqual(macro.operands);
    }),
    { seed: 3, numRuns: 300 },
  );
});

it.each([
  ['PARENT=A', 'PARENT.1.1', 'B', ['PARENT=B']],
  ['PARENT=((A,SNGL),(L,P,D))', 'PARENT.1.1', 'B', ['PARENT=((B,SNGL),(L,P,D))']],
  ['BYTES=40', 'BYTES.2', '10', ['BYTES=(40,10)']],
  ['NAME=(K,SEQ)', 'NAME.2', '', ['NAME=K']],
  ['MSGTYPE=(A)', 'MSGTYPE.3', '2', ['MSGTYPE=(A,,2)']],
  ['TYPE=C', 'TYPE', '', []],
])('in %s sets %s to %j', (operand, path, value, expected) => {
  const macro = withOperand(newMacro('X', operand), path, value);
  expect([macro.operands, operandAt(macro, path)]).toEqual([expected, value]);
});

it("opens every sample's source, and would write it back byte for byte", () => {
  const index = [...runAtOnce(indexSource({ files: install(sampleFolders()).files, roots: [] })).values()];
  const plain = index.map(({ block }) => block).filter(({ isExpanded }) => !isExpanded);
  expect(plain.length).toBeGreaterThan(20);
  for (const { file, macros, tail } of plain) {
    expect(readFileSync(file, 'utf8')).toContain([...linesOfMacros(macros), ...tail].join('\n'));
  }
});

it('draws a hierarchy from the top down', () => {
  const tree = [['A'], ['BBB', 'A'], ['D', 'BBB'], ['CCC', 'A']].map(([name, parent]) => ({ name, parent }));
  expect(hierarchyDiagram(tree, 'D').map((line) => line.slice(35))).toEqual([
    '   A',
    ' +-+--+',
    'BBB  CCC',
    ' |',
    '<D>',
  ]);
});

it('draws a parent over its middle child', () => {
  const tree = [['A'], ['BBBBB', 'A'], ['C', 'A'], ['D', 'A']].map(([name, parent]) => ({ name, parent }));
  expect(hierarchyDiagram(tree).map((line) => line.slice(33))).toEqual(['       A', '  +----+--+', 'BBBBB  C  D']);
});
