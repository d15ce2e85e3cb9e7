import type { Diagnostics } from '../../cards/diagnostic.ts';
import type { Dbd } from '../dbd/definition.ts';
import { named, pathToRoot } from '../dbd/hierarchy.ts';
import type { References } from '../references.ts';
import { checkSensitiveFields } from './check-fields.ts';
import type { DbPcbDefinition, PcbDefinition, Psb, SensitiveSegment } from './definition.ts';
import { allowsUpdate } from './procopt.ts';
import { type View, viewOf } from './view.ts';

const IN_DBD_ORDER = ['HSAM', 'HISAM'];

/** Checks a PSB against its DBDs, as ACBGEN does, and fills in the parents that it omits. */
export function linkPsb(psb: Psb, references: References): Psb {
  return { ...psb, pcbs: psb.pcbs.map((pcb) => linkPcb(pcb, references)) };
}

function linkPcb(pcb: PcbDefinition, references: References): PcbDefinition {
  if (pcb.type === 'TP') return pcb;
  const { diagnostics } = references;
  const dbd = references.dbd(pcb.dbd, pcb.at);
  if (dbd && (dbd.organisation === 'GSAM') !== (pcb.type === 'GSAM')) {
    const cure = `Write TYPE=${pcb.type === 'GSAM' ? 'DB' : 'GSAM'}.`;
    diagnostics.error(pcb.at, `${dbd.name} has ACCESS=${dbd.organisation}, which does not suit this PCB.`, cure);
    return pcb;
  }
  if (pcb.type === 'GSAM') return pcb;

  const view = dbd && viewOf(pcb, dbd, references);
  const linked = { ...pcb, segments: pcb.segments.map((segment) => withParent(segment, pcb, view)) };
  if (!view) {
    if (pcb.segments.slice(1).every((segment) => segment.parent)) checkOrder(linked, undefined, diagnostics);
    return linked;
  }
  checkProcopts(pcb, view.dbd, diagnostics);
  const verdicts = linked.segments.map((segment) => checkSegment(segment, linked, view, references));
  if (!verdicts.includes(false)) checkOrder(linked, view.dbd, diagnostics);
  checkKeyLength(linked, view, diagnostics);
  return linked;
}

/** Without a DBD to ask, the root is the likeliest parent. */
function withParent(segment: SensitiveSegment, { segments: [root] }: DbPcbDefinition, view?: View): SensitiveSegment {
  if (segment === root || segment.parent) return segment;
  return { ...segment, parent: view?.parents.get(segment.name) ?? root?.name };
}

function checkProcopts(pcb: DbPcbDefinition, { name, organisation }: Dbd, diagnostics: Diagnostics): void {
  for (const { procopt = '', at } of [pcb, ...pcb.segments]) {
    if (organisation.endsWith('HSAM') && allowsUpdate(procopt)) {
      // A is the default, and asks for no more than the database allows.
      const severity = procopt.includes('A') ? 'warning' : 'error';
      const message = `${name} is ${organisation}, which can only be read or loaded.`;
      diagnostics.report(severity, at, message, 'Write PROCOPT=G, GS, L or LS.');
    } else if (organisation === 'LOGICAL' && procopt.includes('L')) {
      diagnostics.error(at, `${name} is a logical DBD, which cannot be loaded.`, 'Load its physical databases.');
    }
  }
}

/** True if the segment has its right place in the hierarchy. */
function checkSegment(segment: SensitiveSegment, pcb: DbPcbDefinition, view: View, references: References): boolean {
  const { name, at } = segment;
  const definition = references.segment({ segment: name, dbd: pcb.dbd }, at);
  if (!definition) return false;
  checkSensitiveFields(segment, definition, references);
  for (const { number } of segment.subsetPointers ?? []) {
    if (number <= (definition.subsetPointers ?? 0)) continue;
    references.diagnostics.error(at, `${name} has no subset pointer ${number}.`, `Give its SEGM SSPTR=${number}.`);
  }
  for (const index of segment.indices) view.checkIndex(index, definition, at);

  const fault = placeFault(segment, pcb, view);
  if (fault) references.diagnostics.error(at, ...fault);
  return !fault;
}

function placeFault(
  { name, parent }: SensitiveSegment,
  pcb: DbPcbDefinition,
  view: View,
): [string, string] | undefined {
  const through = pcb.processingSequence ? `Through ${pcb.processingSequence}` : `In ${pcb.dbd}`;
  const expected = view.parents.get(name);
  if (!view.parents.has(name)) {
    return [`${through}, ${name} is out of reach.`, `Name only ${view.root}, its dependents and its ancestors.`];
  }
  // A parent that the DBD lacks has had its own report.
  if (parent !== undefined && !named(view.dbd.segments, parent)) return undefined;
  if (parent === undefined && expected)
    return [`${through}, the root is ${view.root}, not ${name}.`, `Start with ${view.root}.`];
  if (expected !== parent) {
    return [
      `${through}, the parent of ${name} is ${expected ?? 'none'}, not ${parent}.`,
      `Write PARENT=${expected ?? 0}.`,
    ];
  }
  if (!expected || named(pcb.segments, expected)) return undefined;
  return [`This PCB is not sensitive to ${expected}, the parent of ${name}.`, 'Add a SENSEG for it, above this one.'];
}

/** Only where segments are stored in sequence must siblings keep the order of the DBD. */
function checkOrder(
  { segments, processingSequence }: DbPcbDefinition,
  dbd: Dbd | undefined,
  diagnostics: Diagnostics,
): void {
  const codeOf = (name?: string): number => dbd?.segments.findIndex((segment) => segment.name === name) ?? 0;
  const keepsOrder = dbd !== undefined && !processingSequence && IN_DBD_ORDER.includes(dbd.organisation);
  for (const [index, { name, parent, at }] of segments.entries()) {
    const previous = segments[index - 1]?.name;
    if (!previous) continue;
    if (!named(pathToRoot(segments, previous), parent)) {
      const cure = `Put it among the dependents of ${parent}, below that SENSEG.`;
      diagnostics.error(at, `${name} is out of hierarchic order.`, cure);
      return;
    }
    if (keepsOrder && codeOf(name) < codeOf(previous)) {
      diagnostics.error(at, `${name} comes before ${previous} in ${dbd.name}.`, 'Follow the order of the DBD.');
    }
  }
}

function checkKeyLength({ segments, keyLength, at }: DbPcbDefinition, view: View, diagnostics: Diagnostics): void {
  const lengths = segments.map(({ name }) => view.concatenatedKeyLength(name));
  const needed = Math.max(0, ...lengths);
  if (keyLength >= needed) return;
  const longest = segments[lengths.indexOf(needed)]?.name;
  const message = `KEYLEN=${keyLength} is too short for the concatenated key of ${longest}, which has ${needed} bytes.`;
  diagnostics.error(at, message, `Write KEYLEN=${needed}.`);
}
