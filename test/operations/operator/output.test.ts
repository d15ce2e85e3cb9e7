import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { packagePath } from '../../../src/base/files/package-folder.ts';
import {
  defineTable,
  integer,
  list,
  renderJson,
  renderText,
  renderXml,
  stacked,
  text,
} from '../../../src/operations/operator/output.ts';
import { runCommands } from '../../../src/system/lifecycle/run-commands.ts';
import { startBank, TELLER } from '../../programs/regions/bank.ts';
import { startOn } from '../../support/system.ts';

const THINGS = defineTable(
  'thing',
  { name: text('NAME', 5), limit: integer('LIMIT', 6, 'NONE'), status: list('STATUS'), reason: text() },
  { empty: 'NO THINGS', lines: (rows) => rows.flatMap((row) => stacked(row, 'status')) },
);
const recordOf = (rows, more = {}) => ({
  ...{ command: '/DIS THING', accepted: true, succeeded: false, notes: [], messages: [], ...more },
  tables: [THINGS(rows)],
});

describe('the renderer', () => {
  const record = recordOf(
    [
      { name: 'A', limit: 12, status: ['STOPPED', 'LOCK'], reason: 'why', notAColumn: 1 },
      { name: 'B', limit: undefined, status: [], reason: undefined },
    ],
    { notes: ['A NOTE'], messages: ['A message.'] },
  );

  it('makes text', () => {
    expect(renderText(record)).toEqual([
      '  NAME   LIMIT STATUS',
      '  A         12 STOPPED',
      '               LOCK',
      '  B       NONE',
      '  A NOTE',
      'A message.',
    ]);
    expect(renderText(recordOf([]))).toEqual(['  NAME   LIMIT STATUS', '  NO THINGS']);
  });

  it('makes JSON, with every column and nothing else', () => {
    expect(JSON.parse(renderJson(record))).toEqual({
      command: '/DIS THING',
      accepted: true,
      succeeded: false,
      rows: [
        { table: 'thing', name: 'A', limit: 12, status: ['STOPPED', 'LOCK'], reason: 'why' },
        { table: 'thing', name: 'B', limit: null, status: [], reason: null },
      ],
      messages: ['A NOTE', 'A message.'],
    });
  });

  it('makes XML', () => {
    expect(renderXml(record)).toBe(
      '<reply accepted="true" succeeded="false"><command>/DIS THING</command>' +
        '<row table="thing"><name>A</name><limit>12</limit>' +
        '<status><item>STOPPED</item><item>LOCK</item></status><reason>why</reason></row>' +
        '<row table="thing"><name>B</name><status></status></row>' +
        '<message>A NOTE</message><message>A message.</message></reply>',
    );
  });

  it("keeps users' text as text", () => {
    const pieces = fc.constantFrom(
      '</row>',
      '<',
      '&amp;',
      '"',
      "'",
      ']]>',
      '\\',
      '\x1b[2J',
      '\x9b',
      '\0',
      '\ud800',
      'é',
    );
    const withText = (any) => recordOf([{ name: any, status: [any] }], { command: any, messages: [any] });
    const tagsOf = (xml) => xml.match(/<[^<>]*>|[<>]/g);
    const property = fc.property(fc.string({ unit: pieces }), (any) => {
      const [json, xml] = [renderJson(withText(any)), renderXml(withText(any))];
      expect(JSON.parse(json)).toMatchObject({ command: any, rows: [{ name: any, status: [any] }], messages: [any] });
      expect(tagsOf(xml)).toEqual(tagsOf(renderXml(withText('plain'))));
      expect(xml).not.toMatch(/&(?!#\d+;)/);
      expect(json + xml).not.toMatch(/[\p{Cc}\p{Cs}]/u);
    });
    fc.assert(property, { seed: 15 });
    expect(renderXml(withText('a<b&c'))).toContain('<message>a&#60;b&#38;c</message>');
  });
});

describe('commands as JSON', () => {
  async function documentsOf(...commands) {
    const { system } = await startBank(TELLER);
    const records = await runCommands(system, commands, () => {}, new AbortController().signal);
    return records.map((record) => JSON.parse(renderJson(record)));
  }

  it('gives numbers as numbers and statuses as lists', async () => {
    const documents = await documentsOf(
      '/STO TRAN DEPOSIT',
      '/LOCK TRAN DEPOSIT',
      '/ASS TRAN DEPOSIT CLS 7',
      '/DIS TRAN DEPOSIT NOSUCH',
    );
    expect(documents.at(-1)).toMatchObject({
      accepted: false,
      rows: [{ table: 'transaction', name: 'DEPOSIT', class: 7, queued: 0, status: ['STOPPED', 'LOCK'], reason: null }],
      messages: ['NOSUCH   IS INVALID'],
    });
  });

  it('gives a row for each database of a PSB', async () => {
    const [, { rows }] = await documentsOf('/STO DB NOTES', '/DIS PSB DEPOSIT');
    const psb = { table: 'psb', name: 'DEPOSIT', transactions: ['DEPOSIT'], access: 'UP' };
    expect(rows).toEqual([
      { ...psb, database: 'BANK', status: [] },
      { ...psb, database: 'NOTES', status: ['STOPPED'] },
    ]);
  });

  it("puts the master's messages with the command that they follow", async () => {
    const [stop, display] = await documentsOf('/STO DB NOTES', '/DIS Q');
    expect(stop.messages).toEqual([
      expect.stringMatching(/^DFS058I.*IN PROGRESS/),
      expect.stringMatching(/^DFS0488I.*NOTES/),
    ]);
    expect(display).toEqual({ command: '/DIS Q', accepted: true, succeeded: true, rows: [], messages: [] });
  });

  it('leaves out passwords, and has a document for a command that did not run', async () => {
    const documents = await documentsOf('/SIGN ON ANN SECRET', '/CHE(SECRET) FREEZE', '/DIS A');
    expect(JSON.stringify(documents)).not.toContain('SECRET');
    expect(documents.map(({ command, succeeded }) => [command, succeeded])).toEqual([
      ['/SIGN ON', false],
      ['/CHE FREEZE', true],
      ['/DIS A', false],
    ]);
  });
});

it('has the tables and columns that the manual promises', async () => {
  const manual = readFileSync('docs/commands.md', 'utf8').split('| `table` | Columns |')[1].split('\n\n')[0];
  const promised = Object.fromEntries(
    Array.from(manual.matchAll(/\| (\w+) \| ([\w, ]+) \|$/gm), ([, table, columns]) => [table, columns.split(', ')]),
  );
  const { system, resources } = await startOn([packagePath('samples', 'stock')]);
  const displays =
    'A,AREA ALL,CONV,DB ALL,LTERM ALL,MODIFY,NODE ALL,OLDS,PGM ALL,PSB ALL,Q,RECOVERY,RTC ALL,STATUS,TRAN ALL,USER ALL';
  const setUp = ['/STA DB CURRL', '/DBR DB CURRL', '/REC ADD DB CURRL', '/MOD PREPARE', '/RDIS MASTER', '/HELP'];
  const commands = [...setUp, ...displays.split(',').map((display) => `/DIS ${display}`)];
  const records = await runCommands(system, commands, () => {}, new AbortController().signal);
  // Progress is shown only while a recovery runs, so the display is entered before the start has been answered.
  const enter = (text) => system.operator.enter([text], { lterm: resources.master });
  const [, running] = await Promise.all([enter('/REC START'), enter('/DIS RECOVERY')]);
  const tables = [...records, running].flatMap((record) => record.tables);
  expect(Object.fromEntries(tables.map(({ name, columns }) => [name, Object.keys(columns)]))).toEqual(promised);
});
