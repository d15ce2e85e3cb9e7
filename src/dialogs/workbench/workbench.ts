import { UserError } from '../../base/errors/index.ts';
import type { DbPcbDefinition, GsamPcbDefinition } from '../../base/gen/index.ts';
import type { ProgramEntry } from '../../dc/libraries/index.ts';
import { TerminalRegion } from '../../programs/workbench/index.ts';
import type { AdminHost } from '../admin/index.ts';
import { namedRow, type Panels, sortedByKey, type TableRow } from '../panels/index.ts';
import { chooseDatabase } from './browse.ts';
import { CallPanel } from './call-panel.ts';
import { DatabaseCaller, optionsOf } from './database-caller.ts';
import { GsamCaller } from './gsam-caller.ts';
import type { ListedPcb, PcbCaller, WorkbenchSession } from './pcb-caller.ts';

type CalledPcb = ListedPcb<DbPcbDefinition | GsamPcbDefinition>;

/** The DL/I workbench: browse any database, or make calls by hand. */
export async function workbench(panels: Panels, host: AdminHost): Promise<void> {
  const lineCommands = { S: (psb: string) => makeCalls(panels, host, psb) };
  const choosePsb = () => panels.show('dli/psbs', { rows: () => sortedByKey(psbRows(host)), lineCommands });
  await panels.show('dli/menu', { commands: { BROWSE: () => chooseDatabase(panels, host.system), CALLS: choosePsb } });
}

function psbRows({ system: { resources } }: AdminHost): TableRow<string>[] {
  return [...resources.libraries.programs].flatMap(([name, entry]) => {
    const pcbs = pcbsOf(entry).map(({ definition }) => definition);
    const views = pcbs.map((pcb) => `${pcb.dbd}(${pcb.type === 'DB' ? optionsOf(pcb) : pcb.procopt})`).join(' ');
    return views ? [namedRow(name, { name, views })] : [];
  });
}

/** However the user leaves, by a key, a jump or a dropped line, the region ends and its changes are rolled back. */
async function makeCalls(panels: Panels, host: AdminHost, psb: string): Promise<void> {
  const entry = host.system.resources.libraries.programs.get(psb);
  const [first, ...others] = entry ? pcbsOf(entry) : [];
  if (!entry || !first) throw new UserError(`PSB ${psb} is no longer installed.`);
  const region = await TerminalRegion.start(host.system.scheduler, entry, panels.terminal.lterm.name);
  const session = { panels, host, region, entry };
  try {
    await new CallPanel(session, [callerFor(session, first), ...others.map((pcb) => callerFor(session, pcb))]).show();
  } finally {
    if (region.hasChanges) panels.tell('Your uncommitted changes are rolled back.');
    region.end();
  }
}

function pcbsOf({ psb }: ProgramEntry): CalledPcb[] {
  return (psb?.pcbs ?? [])
    .flatMap((definition, index) => (definition.type === 'TP' ? [] : [{ definition, index }]))
    .map((pcb, i) => ({ ...pcb, number: i + 1 }));
}

function callerFor(session: WorkbenchSession, { definition, ...place }: CalledPcb): PcbCaller {
  if (definition.type === 'DB') return new DatabaseCaller(session, { definition, ...place });
  const dataset = session.entry.catalog.dbds.get(definition.dbd)?.gsam;
  if (!dataset) throw new UserError(`${definition.dbd} is not a GSAM database.`);
  return new GsamCaller(session, { definition, ...place }, dataset);
}
