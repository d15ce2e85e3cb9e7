import { existsSync } from 'node:fs';
import { catalogOf, type OpenDatabases, partnersOf } from '../../operations/databases/open-databases.ts';
import type { FileFinder } from '../../operations/recovery/job/job-files.ts';
import type { Job, Step } from '../../operations/recovery/job/job-text.ts';

const NEEDING_OFFLINE = ['LOAD', 'RELOAD', 'RECOVER'];

const valuesOf = ({ parameters }: Step, keyword: string): readonly string[] => parameters.get(keyword) ?? [];
const namesOf = (step: Step, keyword: string): string[] => valuesOf(step, keyword).map((name) => name.toUpperCase());

/** The databases whose files a job replaces, and which must be offline for it. */
export function offlineDatabasesOf({ steps }: Job): string[] {
  const replacing = steps.filter(({ procedure }) => NEEDING_OFFLINE.includes(procedure));
  return [...new Set(replacing.flatMap((step) => namesOf(step, 'DBD')))];
}

/** What a job destroys, in a sentence for each step that does. */
export function lossesOf({ steps }: Job, findFile: FileFinder, opened: OpenDatabases): string[] {
  return steps.flatMap((step) => lossOf(step, findFile, opened) ?? []);
}

function lossOf(step: Step, findFile: FileFinder, opened: OpenDatabases): string | undefined {
  const [databases, [file = '']] = [namesOf(step, 'DBD').join(' and '), valuesOf(step, 'DSN')];
  const says = (keyword: string, answer: string): boolean => namesOf(step, keyword)[0] === answer;
  switch (step.procedure) {
    case 'LOAD':
      return says('REPLACE', 'YES') ? `LOAD replaces all the data in ${databases}.` : undefined;
    case 'UNLOAD':
      return existsSync(findFile(file, 'write')) ? `UNLOAD replaces the file ${file}.` : undefined;
    case 'RELOAD': {
      const dropped = says('DISCARD', 'YES') ? ' What the DBD no longer has is dropped.' : '';
      return `RELOAD replaces all the data in ${databases}.${dropped}`;
    }
    case 'RECOVER': {
      const isPartial = says('LOG', 'NO') || step.parameters.has('TIME') || step.parameters.has('UNIT');
      const lost = isPartial ? ' All later changes are lost.' : '';
      return `RECOVER rebuilds ${databases} from an image copy${relativesOf(step, opened)}.${lost}`;
    }
    case 'BACKOUT':
      return `BACKOUT undoes committed changes of ${namesOf(step, 'PSB')}.`;
    default:
      return undefined;
  }
}

/** A recovery takes along every database that a logical relationship ties to one that it names. */
function relativesOf(step: Step, opened: OpenDatabases): string {
  const named = namesOf(step, 'DBD');
  const all = new Set(named.flatMap((name) => partnersOf(catalogOf(opened, name), name)));
  const others = [...all].filter((name) => !named.includes(name));
  return others.length > 0 ? `, and also the logically related ${others.join(' and ')}` : '';
}
