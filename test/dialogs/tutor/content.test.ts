import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { packagePath } from '../../../src/base/files/package-folder.ts';
import { isTerm, readGlossary } from '../../../src/dialogs/tutor/lesson/library.ts';
import { layOut, paragraph, termsIn } from '../../../src/dialogs/tutor/views/prose.ts';
import { flat, LESSONS, PRACTICE } from './student.ts';

const ROWS_FOR_TEXT = 18;
const glossary = readGlossary([packagePath('screens')]);
const source = [PRACTICE, packagePath('mfs', 'tutor')]
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
  .filter((file) => /\.(dbd|psb|mfs|gen)$/.test(file))
  .map((file) => flat(readFileSync(file, 'utf8')))
  .join(' ');

it('has 14 lessons and 5 drills', () => {
  const count = (kind) => LESSONS.filter(({ lesson }) => lesson.kind === kind).length;
  expect([count('lesson'), count('drill')]).toEqual([14, 5]);
});

describe.each(LESSONS.map(({ lesson }) => [lesson.id, lesson]))('%s', (_id, { pages, kind }) => {
  const lines = pages.flatMap(({ text }) => text);

  it('has a wrong attempt to test, and says how imslab differs', () => {
    const ways = pages.flatMap(({ task }) => task?.mistakes ?? []);
    expect(ways.some(({ attempt }) => attempt.length > 0)).toBe(true);
    expect(lines.join(' ')).toMatch(kind === 'lesson' ? 'Unlike IMS:' : /\w/);
  });

  it('fits each page on one screen, with its task', () => {
    let textRows = 0;
    for (const { heading, text, task } of pages) {
      if (text.length > 0) textRows = layOut(text).length;
      const taskRows = task ? 1 + paragraph(`Your task: ${task.text}`).length : 0;
      expect(textRows + taskRows, heading).toBeLessThanOrEqual(ROWS_FOR_TEXT);
    }
  });

  it('has its terms in the glossary', () => {
    expect(termsIn(lines.join(' ')).filter((word) => !glossary.some((term) => isTerm(term, word)))).toEqual([]);
  });

  it("quotes the practice library's source as it is", () => {
    const quoted = lines.filter((line) =>
      /^ +(\w+ +)?(DBD|SEGM|FIELD|LCHILD|XDFLD|PCB|SENSEG|MSG|[DM]FLD|TRANSACT) /.test(line),
    );
    expect(quoted.filter((line) => !source.includes(flat(line)))).toEqual([]);
  });
});
