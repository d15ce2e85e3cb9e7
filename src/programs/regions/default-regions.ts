import type { TransactionManager } from '../../dc/tm/transaction-manager.ts';
import { MAX_REGION_CLASSES } from './region.ts';

const REGIONS_FOR_FIRST_CLASSES = 4;

/**
 * Starts message regions for every class in use: four for the lowest four classes, and one for each four after them.
 * A Fast Path program gets an IFP region if it has transactions that nothing else can process.
 */
export function startDefaultRegions({ resources, scheduler }: TransactionManager): void {
  const online = [...resources.libraries.transactions.values()].filter(
    ({ program }) => resources.programs.get(program)?.definition.macro.type === 'TP',
  );
  const classes = [...new Set([1, ...online.map((transaction) => transaction.class)])].sort((a, b) => a - b);
  for (let first = 0; first < classes.length; first += MAX_REGION_CLASSES) {
    const count = first === 0 ? REGIONS_FOR_FIRST_CLASSES : 1;
    for (let i = 0; i < count; i++) scheduler.startMessageRegion(classes.slice(first, first + MAX_REGION_CLASSES));
  }
  const exclusive = new Set(online.flatMap(({ program, routedTo }) => (routedTo === program ? [program] : [])));
  for (const program of resources.programs.values()) if (exclusive.has(program.name)) scheduler.startIfpRegion(program);
}
