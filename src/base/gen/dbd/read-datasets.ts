import type { Diagnostics } from '../../cards/diagnostic.ts';
import { Operands } from '../../cards/operands.ts';
import type { Statement } from '../../cards/statement.ts';
import { MAX_SEGMENT_BYTES } from '../../limits/limits.ts';
import { words } from '../../text/words.ts';
import type { Dbd, GsamDataset, Organisation } from './definition.ts';
import { readTerminalKey } from './msdb.ts';

const DATASET_RULES = {
  keywords: words(`DD1 DD2 OVFLW DEVICE MODEL DEVADDR BLOCK SIZE RECORD RECFM SCAN FRSPC SEARCHA REL LOGICAL
    REMARKS`),
  positional: 1,
  tolerant: true,
};
const AREA_RULES = { keywords: ['DD1', 'SIZE', 'UOW', 'ROOT', 'DEVICE', 'MODEL', 'REMARKS'], tolerant: true };
const RECORD_FORMATS = ['F', 'FB', 'FA', 'FBA', 'FM', 'FBM', 'V', 'VB', 'VA', 'VBA', 'VM', 'VBM', 'U'];
const MAX_UNITS_OF_WORK = 32_767;

export type Dataset = Pick<Dbd, 'gsam' | 'terminalKey'>;

/** DATASET, whose operands matter only to GSAM and to an MSDB. */
export function readDataset(
  statement: Statement,
  organisation: Organisation | undefined,
  diagnostics: Diagnostics,
): Dataset {
  const operands = new Operands(statement, diagnostics, DATASET_RULES);
  const frequency = operands.optional('FRSPC').item(0);
  if (frequency.integer(0, 100) === 1) frequency.error('FRSPC cannot leave every block free.', 'Write 0, or 2 to 100.');
  operands.optional('FRSPC').item(1).integer(0, 99);
  if (organisation === 'MSDB') return { terminalKey: readTerminalKey(operands.optional('REL')) };
  return organisation === 'GSAM' ? { gsam: readGsam(operands) } : {};
}

function readGsam(operands: Operands): GsamDataset {
  const inputDd = operands.required('DD1').name() ?? '';
  const format = operands.optional('RECFM').oneOf(RECORD_FORMATS) ?? 'F';
  const lengths = operands.optional('RECORD').items.map((length) => length.integer(0, MAX_SEGMENT_BYTES) ?? 0);
  return {
    inputDd,
    outputDd: operands.optional('DD2').name() ?? inputDd,
    recordFormat: format.charAt(0) as GsamDataset['recordFormat'],
    recordLength: Math.max(0, ...lengths) || undefined,
  };
}

/** AREA. Adds its name to `areas`, with the units of work that ROOT leaves for roots. */
export function readArea(statement: Statement, areas: Map<string, number>, diagnostics: Diagnostics): void {
  const operands = new Operands(statement, diagnostics, AREA_RULES);
  const [total = 1, overflow = 0] = [0, 1].map((i) => operands.optional('ROOT').item(i).integer(0, MAX_UNITS_OF_WORK));
  const operand = operands.required('DD1');
  const name = operand.name();
  if (name && areas.has(name)) operand.error(`The area ${name} is defined twice.`, 'Rename one.');
  if (name) areas.set(name, Math.max(1, total - overflow));
}
