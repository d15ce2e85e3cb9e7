import type { Area, Database } from '../../../dc/tm/resource.ts';
import type { OnlineSystem } from '../../../programs/regions/region.ts';
import type { Answer, Form } from '../language/form.ts';
import type { Request } from '../request.ts';
import { conditions, Table } from './table.ts';

const DATABASES = new Table(
  ['DATABASE', 9],
  ['TYPE', 5],
  ['TOTAL UNUSED  TOTAL UNUSED', 26],
  ['ACC', 4],
  ['CONDITIONS', 0],
);
const AREAS = new Table(['AREANAME', 9], ['DBNAME', 9], ['CONDITIONS', 0]);

export const DATABASE_DISPLAYS: readonly Form[] = [
  {
    verb: 'DISPLAY',
    syntax: 'DATABASE name...',
    help:
      'Access and conditions. NOTOPEN: the file is closed. ALLOCS: it was found fit for use. ' +
      'ALLOCF: it was not, for the reason shown. INQONLY: read-only after /DBDUMP.',
    run: displayDatabases,
  },
  {
    verb: 'DISPLAY',
    syntax: 'AREA name...',
    help: 'The areas that DEDBs define, each with its own conditions and then those of its database.',
    run: displayAreas,
  },
];

function displayDatabases(request: Request): Answer {
  const { resources } = request;
  const rows = databasesOf(request).flatMap((database) => {
    const { name, definition, allocationFailure } = database;
    const row = DATABASES.row(name, typeOf(database), '', definition.access, conditionsOf(request, database));
    const areas = (definition.dbd?.areas ?? []).map((area) =>
      DATABASES.row(area, 'AREA', '', '', conditions(resources.areas.get(area))),
    );
    return [row, ...(allocationFailure?.split('\n') ?? []).map((line) => `    ${line}`), ...areas];
  });
  return { display: [DATABASES.heading, ...rows] };
}

/** ALL keeps each application's databases together, in the order of their definition. */
function databasesOf(request: Request): Database[] {
  const { databases } = request.resources;
  const selected = request.select('DATABASE', databases);
  return request.names('DATABASE', 'ALL') ? [...databases.values()] : selected;
}

function displayAreas(request: Request): Answer {
  const { resources } = request;
  return { display: [AREAS.heading, ...request.select('AREA', resources.areas).map((area) => areaRow(request, area))] };
}

function areaRow(system: OnlineSystem, area: Area): string {
  const database = system.resources.databases.get(area.definition.database);
  const inherited = database ? conditionsOf(system, database).split(', ') : [];
  const more = inherited.filter((word) => word !== area.has('STOPPED'));
  return AREAS.row(area.name, database?.name, conditions(area, ...more));
}

function typeOf({ definition: { dbd } }: Database): string {
  return dbd?.organisation === 'DEDB' || dbd?.organisation === 'MSDB' ? dbd.organisation : 'DL/I';
}

function conditionsOf({ control: { store } }: OnlineSystem, database: Database): string {
  const { name, definition, allocated, allocationFailure } = database;
  return conditions(
    database,
    !definition.dbd && 'NOTINIT',
    !store.databases.isOpen(name) && 'NOTOPEN',
    allocated && 'ALLOCS',
    allocationFailure && 'ALLOCF',
  );
}
