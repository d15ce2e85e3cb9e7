import type { Dbd } from '../../../base/gen/dbd/definition.ts';
import type { PcbDefinition, SensitiveSegment } from '../../../base/gen/psb/definition.ts';
import type { Catalog } from '../../../db/dli/catalog.ts';
import type { PcbDetails, SegmentDetails } from '../../port/region-port.ts';

const MESSAGE_PCB: PcbDetails = {
  listed: true,
  procopt: '',
  organisation: '',
  hasUndefinedRecords: false,
  segments: [],
};

/** `pcb` is undefined for the I/O PCB. */
export function pcbDetails(pcb: PcbDefinition | undefined, catalog: Catalog): PcbDetails {
  if (!pcb) return MESSAGE_PCB;
  if (pcb.type === 'TP') return { ...MESSAGE_PCB, listed: pcb.listed };
  const dbd = catalog.dbds.get(pcb.dbd);
  return {
    listed: pcb.listed,
    procopt: pcb.procopt,
    organisation: dbd?.organisation ?? '',
    hasUndefinedRecords: dbd?.gsam?.recordFormat === 'U',
    segments: pcb.type === 'DB' ? pcb.segments.map((segment) => segmentDetails(segment, dbd)) : [],
  };
}

function segmentDetails({ name, fields }: SensitiveSegment, dbd: Dbd | undefined): SegmentDetails {
  const stored = fields.length === 0 ? dbd?.segments.find((segment) => segment.name === name) : undefined;
  return { name, bytes: stored?.minBytes === undefined ? stored?.bytes || undefined : 'variable' };
}
