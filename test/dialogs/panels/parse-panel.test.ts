import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Diagnostics } from '../../../src/base/cards/diagnostic.ts';
import { packagePath } from '../../../src/base/files/package-folder.ts';
import { parsePanel, readPanel } from '../../../src/dialogs/panels/panel-reader.ts';

function parse(text: string) {
  const diagnostics = new Diagnostics();
  const panel = parsePanel('p', { file: 'p.panel', text }, diagnostics);
  return { panel, faults: diagnostics.all.map(({ at, message }) => `${at.line}:${at.column} ${message}`) };
}

describe('a panel file', () => {
  it('gives each attribute and bracket one cell', () => {
    const [line] = parse(')BODY\n%Name[___]1++1 is 2\n)FIELDS\nname').panel.body;
    expect(line.slots).toEqual([{ column: 7, length: 3 }]);
    expect(line.runs.map(({ column, text }) => [column, text])).toEqual([
      [2, 'Name'],
      [11, '1+1 is 2'],
    ]);
  });

  it('skips a comment, whatever it holds', () => {
    const { panel, faults } = parse(')* one\u2028line\n)BODY\n x\n)*\n y');
    expect(faults).toEqual([]);
    expect(panel.body.map(({ runs }) => runs[0].text)).toEqual(['x', 'y']);
  });

  it.each([
    ['hello\n)BODY\n x', '1:1 This text is outside any section.'],
    [')TITLE t\n)BDOY', '2:2 )BDOY is not a section.'],
    [')TITLE t\n)TITLE u', '2:2 The panel already has a )TITLE section.'],
    [')BODY\nText', '2:1 Column 1 is for an attribute, so this character would not show.'],
    [`)BODY\n ${'x'.repeat(80)}`, '2:81 The line is wider than 80 columns.'],
    [')BODY\n [__] [_]\n)FIELDS\na', '3:1 The panel has 2 input fields, but )FIELDS names 1.'],
    [')BODY\n [__]\n)FIELDS\na requird', '4:3 requird is not a rule for a field.'],
    [')TITLE t\n)KEYS PF3=Go', '2:1 PF3 is the same on every panel.'],
    [')TITLE t\n)ATTR\n~ mauve', '3:3 mauve is not a colour or a highlight.'],
    [
      `)TITLE t\n)BODY\n${' x\n'.repeat(21)}`,
      '2:1 )BODY and )FOOT are too long for the screen. Take out 2 of their lines.',
    ],
    ['', '1:1 A panel needs a )TITLE or a )BODY.'],
  ])('names the place and cause of a fault: %j', (text, fault) => {
    expect(parse(text).faults).toEqual([fault]);
  });

  it('never throws, whatever it holds', () => {
    const piece = fc.constantFrom(...')BODY )ATTR )MODEL )MENU )KEYS )FIELDS [_] % ++ & \\ 😀 x'.split(' '), '\n', ' ');
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 30 }), (pieces) => parse(pieces.join('')).panel.name === 'p'),
      { seed: 1, numRuns: 500 },
    );
  });
});

describe('the panels that come with imslab', () => {
  const folder = packagePath('screens');
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.panel'))
    .map((file) => file.replace('.panel', ''));

  it('are sound, and have help wherever there is something to type', () => {
    const panels = names.map((name) => readPanel([folder], name));
    // The tutor answers PF1 itself.
    const unhelpful = panels
      .filter(({ name }) => !name.startsWith('tutor'))
      .filter((p) => (p.fields[0] || p.model || p.options[0]) && p.help.length === 0);
    expect(panels.length).toBeGreaterThan(4);
    expect(unhelpful.map(({ name }) => name)).toEqual([]);
  });
});
