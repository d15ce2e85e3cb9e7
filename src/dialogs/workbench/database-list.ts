import type { Dbd } from '../../base/gen/dbd/definition.ts';
import type { Catalog } from '../../db/dli/catalog.ts';
import type { TransactionManager } from '../../dc/tm/transaction-manager.ts';
import { hierarchyDiagram } from '../admin/definition-text.ts';
import { sortedByKey, type TableRow } from '../panels/panel-handlers.ts';
import type { Panels } from '../panels/panels.ts';
import { browse } from './browse.ts';
import { DatabaseReader } from './database-reader.ts';

interface Listed {
  readonly catalog: Catalog;
  readonly dbd: Dbd;
}

/** Lists the databases, to browse any of them as a tree. */
export async function chooseDatabase(panels: Panels, tm: TransactionManager): Promise<void> {
  await panels.show<Listed>('dli/databases', {
    rows: () => sortedByKey(databasesOf(tm).map((listed) => rowOf(listed, tm))),
    lineCommands: {
      S: ({ catalog, dbd }) => browse(panels, new DatabaseReader(tm, catalog, dbd), dbd),
      T: ({ dbd }) => panels.browse(`Hierarchy of ${dbd.name}`, hierarchyDiagram(dbd.segments)),
    },
  });
}

function databasesOf({ resources }: TransactionManager): Listed[] {
  const catalogs = new Set(Array.from(resources.libraries.databases.values(), ({ catalog }) => catalog));
  return [...catalogs].flatMap((catalog) =>
    [...catalog.dbds.values()]
      .filter(({ name, organisation }) => organisation === 'LOGICAL' || catalog.hasStorage(name))
      .map((dbd) => ({ catalog, dbd })),
  );
}

function rowOf(listed: Listed, { resources }: TransactionManager): TableRow<Listed> {
  const { name, organisation, segments } = listed.dbd;
  const cells = {
    name,
    access: organisation,
    status: [...(resources.databases.get(name)?.statuses ?? [])].join(' '),
    segments: segments.map((segment) => segment.name).join(' '),
  };
  return { item: listed, key: name, cells };
}
