import { catalogOf, type OpenDatabases, partnersOf } from '../../operations/databases/open-databases.ts';
import type { Step } from '../../operations/recovery/job/job-text.ts';
import type { Values } from '../panels/panel.ts';

/** A utility's entry panel, on which a field named in capitals is the parameter of that keyword. */
export interface Utility {
  /** Also the name of its panel in screens/iug. */
  readonly name: string;
  readonly title: string;
  /** Whose parameters the panel's fields are. */
  readonly procedure: string;
  /** If it is not the procedure's. */
  readonly jobName?: string;
  /** Without this, the job is that one procedure. */
  steps?(given: Step['parameters'], values: Values, opened: OpenDatabases): Step[];
}

export const stepOf = (procedure: string, parameters: Step['parameters'], name = procedure): Step => ({
  name,
  procedure,
  parameters,
});

const forDatabases = (procedure: string, names: readonly string[]): Step =>
  stepOf(procedure, new Map([['DBD', names]]));
const unloadOf = (name: string): string => `${name}.UNLOAD`;

/** A load or a reload logs nothing, so recovery needs a copy taken after it. */
function thenCopy(procedure: string): NonNullable<Utility['steps']> {
  return (given, { copy }) => [
    stepOf(procedure, given),
    ...(copy === 'YES' ? [forDatabases('IMGCOPY', given.get('DBD') ?? [])] : []),
  ];
}

/** Databases that logical relationships tie together are reorganised together. */
function reorganisation(given: Step['parameters'], values: Values, opened: OpenDatabases): Step[] {
  const [name = ''] = given.get('DBD') ?? [];
  const names = partnersOf(catalogOf(opened, name), name);
  const unloads = names.map((one, i) => {
    const parameters = new Map(Object.entries({ DBD: [one], DSN: [unloadOf(one)] }));
    return stepOf('UNLOAD', parameters, names.length > 1 ? `UNLOAD${i + 1}` : 'UNLOAD');
  });
  const reload = new Map([...given, ['DBD', names], ['DSN', names.map(unloadOf)]]);
  const copy = values.copy === 'YES' ? [forDatabases('IMGCOPY', names)] : [];
  return [...unloads, stepOf('RELOAD', reload), forDatabases('VERIFY', names), ...copy];
}

function withUnloadFiles(given: Step['parameters']): Step['parameters'] {
  return given.has('DSN') ? given : new Map([...given, ['DSN', (given.get('DBD') ?? []).map(unloadOf)]]);
}

/** Each is the option of that name on one of IUG's menus. */
export const UTILITIES: readonly Utility[] = [
  { name: 'load', title: 'Initial load', procedure: 'LOAD', steps: thenCopy('LOAD') },
  {
    name: 'unload',
    title: 'Unload',
    procedure: 'UNLOAD',
    steps: (given) => [stepOf('UNLOAD', withUnloadFiles(given))],
  },
  {
    name: 'reload',
    title: 'Reload',
    procedure: 'RELOAD',
    steps: (given, ...rest) => thenCopy('RELOAD')(withUnloadFiles(given), ...rest),
  },
  { name: 'sequence', title: 'Reorganisation', procedure: 'RELOAD', jobName: 'REORG', steps: reorganisation },
  { name: 'verify', title: 'Verify', procedure: 'VERIFY' },
  { name: 'copy', title: 'Image copy', procedure: 'IMGCOPY' },
  { name: 'accumulate', title: 'Change accumulation', procedure: 'ACCUM' },
  { name: 'recover', title: 'Recovery', procedure: 'RECOVER' },
  { name: 'backout', title: 'Batch backout', procedure: 'BACKOUT' },
  { name: 'registry', title: 'DBRC listing', procedure: 'RMLIST' },
  { name: 'log', title: 'Log print', procedure: 'LOGPRINT' },
  { name: 'trace', title: 'Trace print', procedure: 'TRACEPRT' },
];
