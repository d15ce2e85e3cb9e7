import type { Diagnostics } from '../../cards/diagnostic.ts';
import type { Statement } from '../../cards/statement.ts';
import { MAX_MFS_STATEMENTS } from '../../limits/limits.ts';
import { type Block, blocksOf } from './blocks.ts';
import { type Catalog, checkMessageReferences, checkTableReferences } from './check-references.ts';
import { compileFormat } from './compile-format.ts';
import { compileMessage } from './compile-message.ts';
import { compileTable } from './compile-table.ts';
import type { MfsDefinitions } from './definition.ts';
import { unrolledLength } from './loops.ts';
import { expandStacks } from './stacks.ts';

/** Compiles MFS source, one deck to a file. References may cross files. A definition with errors is left out. */
export function compileMfs(decks: readonly (readonly Statement[])[], diagnostics: Diagnostics): MfsDefinitions {
  const blocks = blocksWithinLimit(decks, diagnostics);
  const blocksFor = (operation: string): Block[] => blocks.filter(({ head }) => head.operation === operation);
  for (const { head } of blocksFor('PDB'))
    diagnostics.warn(head.at, 'This PDB is skipped: screens have no partitions.');

  const tables = compileEach(blocksFor('TABLE'), compileTable, diagnostics);
  const formats = compileEach(blocksFor('FMT'), compileFormat, diagnostics);
  const messages = compileEach(blocksFor('MSG'), compileMessage, diagnostics);
  const catalog: Catalog = { formats, messages, tableNames: new Set(tables.keys()) };

  for (const format of sound(formats)) checkTableReferences(format, catalog, diagnostics);
  const resolved = sound(messages).filter((message) => {
    const errorsBefore = diagnostics.errorCount;
    checkMessageReferences(message, catalog, diagnostics);
    return diagnostics.errorCount === errorsBefore;
  });
  return { formats: sound(formats), messages: resolved, tables: sound(tables) };
}

function blocksWithinLimit(decks: readonly (readonly Statement[])[], diagnostics: Diagnostics): Block[] {
  let room = MAX_MFS_STATEMENTS;
  return decks.flatMap((deck) => {
    const statements = expandStacks(deck, diagnostics);
    const length = unrolledLength(statements);
    if (length <= room) {
      room -= length;
      return blocksOf(statements, diagnostics);
    }
    const limit = `the limit of ${MAX_MFS_STATEMENTS.toLocaleString('en')} statements`;
    const message = `With each DO and UNSTACK written out, this file takes all the MFS source past ${limit}.`;
    if (deck[0]) diagnostics.error(deck[0].at, message, 'Lower the counts, or give fewer files at a time.');
    return [];
  });
}

/** By name, with undefined for a definition that has errors. Of two with one name, the first sound one is kept. */
function compileEach<T extends { readonly name: string; readonly at: Statement['at'] }>(
  blocks: readonly Block[],
  compile: (block: Block, diagnostics: Diagnostics) => T,
  diagnostics: Diagnostics,
): Map<string, T | undefined> {
  const compiled = new Map<string, T | undefined>();
  for (const block of blocks) {
    const errorsBefore = diagnostics.errorCount;
    const definition = compile(block, diagnostics);
    const { name, at } = definition;
    const first = compiled.get(name);
    if (first) {
      const place = `${first.at.file}:${first.at.line}`;
      diagnostics.warn(at, `${name} is already defined at ${place}, so this one is ignored.`, 'Rename or remove one.');
    } else {
      compiled.set(name, block.faulty || diagnostics.errorCount > errorsBefore ? undefined : definition);
    }
  }
  return compiled;
}

function sound<T>(compiled: ReadonlyMap<string, T | undefined>): T[] {
  return [...compiled.values()].filter((definition) => definition !== undefined);
}
