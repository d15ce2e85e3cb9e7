import { timeDigits } from '../../../base/events/clock.ts';
import { dfsMessage } from '../../../dc/tm/dfs-messages.ts';
import type { OnlineSystem, Region } from '../../../programs/regions/region.ts';
import type { Request } from '../request.ts';

const REGION_TYPES = { MPP: 'MESSAGE', BMP: 'BATCH', DLI: 'BATCH', IFP: 'IFP' };
const RANGE = /^(\d+)-(\d+)$/;

const paddedId = ({ id }: Region): string => String(id).padStart(5, '0');

/** The regions that a command names: after JOBNAME by job name, and after REGION also by number or range. */
export function regionsOf(request: Request): Region[] {
  const keyword = request.args.has('JOBNAME') ? 'JOBNAME' : 'REGION';
  const named = new Map<string, Region[]>();
  for (const region of request.scheduler.regions.values()) {
    const ranges = request.args.list('REGION').filter((word) => isInRange(region, word));
    const numbers = keyword === 'REGION' ? [String(region.id), paddedId(region), ...ranges] : [];
    for (const name of [region.jobName, ...numbers]) named.set(name, [...(named.get(name) ?? []), region]);
  }
  return [...new Set(request.select(keyword, named).flat())];
}

function isInRange({ id }: Region, word: string): boolean {
  const [, first, last] = RANGE.exec(word) ?? [];
  return id >= Number(first) && id <= Number(last);
}

/** Tells the master terminal that a region has started or stopped. */
export function announce(
  { control: { clock, console } }: OnlineSystem,
  message: 'DFS551I' | 'DFS552I',
  region: Region,
): true {
  const { hours, minutes } = timeDigits(clock.now());
  const classes = region.classes.map((number) => String(number).padStart(3, '0')).join(',');
  const values = {
    type: REGION_TYPES[region.type],
    job: region.jobName,
    id: paddedId(region),
    minute: hours + minutes,
    classes: classes && ` CLASSES=${classes}`,
  };
  console.post(dfsMessage(clock, message, values));
  return true;
}
