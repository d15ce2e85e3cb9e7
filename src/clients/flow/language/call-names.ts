import { requireAmong } from '../../driver/known-name.ts';
import type { FlowRun } from '../flow-run.ts';

// biome-ignore format: a line for each kind of call
const FUNCTIONS = [
  'GU', 'GN', 'GNP', 'GHU', 'GHN', 'GHNP', 'ISRT', 'REPL', 'DLET', 'FLD', 'POS', 'DEQ', 'OPEN', 'CLSE',
  'PURG', 'CHNG', 'SETO', 'AUTH', 'CMD', 'GCMD', 'ICMD', 'RCMD',
  'CHKP', 'XRST', 'SYNC', 'ROLB', 'ROLL', 'ROLS', 'SETS', 'SETU', 'INIT', 'INQY', 'LOG', 'STAT', 'SNAP',
];

export function requireCallNames(run: FlowRun, func: string | undefined, segment: string | undefined): void {
  const { libraries } = run.driver.requireLocal('The list of calls').system.installation;
  const catalogs = new Set([...libraries.databases.values()].map(({ catalog }) => catalog));
  const segments = [...catalogs].flatMap(({ dbds }) => [...dbds.values()]).flatMap((dbd) => dbd.segments);
  const segmentNames = segments.map(({ name }) => name);
  requireAmong('DL/I call', func, FUNCTIONS);
  requireAmong('segment', segment, segmentNames);
}
