// The manual's reference tables come from the code's. To rewrite them:
// npx vitest run test/operations/operator/manual --update
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { STATUS_MEANINGS } from '../../../src/db/dli/status-codes.ts';
import { DFS_MESSAGES } from '../../../src/dc/tm/dfs-messages.ts';
import { messagePattern } from '../../../src/operations/operator/commands/help.ts';
import { ABSENT_VERBS, SYNONYMS, VERB_NAMES, VERBS } from '../../../src/operations/operator/language/vocabulary.ts';
import { COMMANDS } from '../../../src/operations/operator/operator.ts';
import { ABEND_CODES } from '../../../src/programs/regions/abend.ts';

const code = (text) => `\`${text}\``;
const row = (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
const table = (headings, rows) => [row(headings), `|${'---|'.repeat(headings.length)}`, ...rows.map(row)].join('\n');
const commandRow = ({ usage, help, authority, forPrograms }) => [
  code(usage),
  help,
  authority,
  forPrograms ? 'yes' : 'no',
];

/** The formatter may pad the columns. */
const unpadded = (text) =>
  text
    .replace(/ *\| */g, '|')
    .replace(/-{3,}/g, '---')
    .trim();

const BLOCKS = {
  commands: table(
    ['Command', 'What it does', 'Role', 'From a program'],
    VERB_NAMES.toSorted().flatMap((verb) => COMMANDS.filter((definition) => definition.verb === verb).map(commandRow)),
  ),
  synonyms: table(
    ['Word', 'Also'],
    [
      ...VERB_NAMES.map((verb) => [`/${verb}`, VERBS[verb].synonyms?.map((word) => `/${word}`)]),
      ...Object.entries(SYNONYMS),
    ]
      .filter(([, synonyms]) => synonyms)
      .map(([word, synonyms]) => [word, synonyms.join(', ')]),
  ),
  absent: ABSENT_VERBS.map((verb) => `/${verb}`).join(', '),
  messages: table(
    ['Message', 'Meaning'],
    Object.entries(DFS_MESSAGES).map(([id, { text, explanation }]) => [
      code(`${id} ${messagePattern(text)}`),
      explanation,
    ]),
  ),
  abends: table(['Code', 'Meaning'], Object.entries(ABEND_CODES)),
  statuses: table(
    ['Code', 'Meaning'],
    [...STATUS_MEANINGS].map(([code, meaning]) => [code.trim() || 'blank', meaning]),
  ),
};

it.each([
  ['commands.md', ['commands', 'synonyms', 'absent']],
  ['messages.md', ['messages', 'abends', 'statuses']],
])('docs/%s has the tables that the code has', async (page, names) => {
  const file = fileURLToPath(new URL(`../../../docs/${page}`, import.meta.url));
  let text = readFileSync(file, 'utf8');
  for (const name of names) {
    const block = new RegExp(`(?<=<!-- generated: ${name} -->\n)[^]*?(?=<!-- end -->)`);
    expect(text).toMatch(block);
    text = text.replace(block, (present) =>
      unpadded(present) === unpadded(BLOCKS[name]) ? present : `\n${BLOCKS[name]}\n\n`,
    );
  }
  await expect(text).toMatchFileSnapshot(file);
});
