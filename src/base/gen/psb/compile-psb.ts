import type { Diagnostics } from '../../cards/diagnostic.ts';
import { Operands, reportUnknownOperation } from '../../cards/operands.ts';
import type { Statement } from '../../cards/statement.ts';
import { MAX_PCBS, MAX_SEGMENT_TYPES, MAX_SENSEG_FIELDS } from '../../limits/limits.ts';
import { words } from '../../text/words.ts';
import { OPERATIONS } from '../operations.ts';
import type { DbPcbDefinition, PcbDefinition, Psb, SensitiveField, SensitiveSegment } from './definition.ts';
import { readPcb } from './read-pcb.ts';
import { readSensitiveField, readSensitiveSegment } from './read-sensitivity.ts';

const RULES = {
  keywords: words('PSBNAME LANG CMPAT IOASIZE SSASIZE IOEROPN MAXQ OLIC LOCKMAX GSROLBOK DBLEVEL REMARKS'),
  aliases: { NAME: 'PSBNAME' },
  cures: { PSB: 'Write PSBNAME.' },
  tolerant: true,
};

/** Compiles the statements up to and including PSBGEN. After an error, the result is fit only to be named. */
export function compilePsb(statements: readonly Statement[], diagnostics: Diagnostics): Psb | undefined {
  const generation = statements.find(({ operation }) => operation === 'PSBGEN');
  const isDos = generation?.operands.some(({ keyword }) => keyword === 'NAME') ?? false;
  const reader = new PcbListReader(isDos, diagnostics);
  for (const statement of statements) reader.read(statement);
  checkPcbs(reader.pcbs, diagnostics);

  if (!generation) {
    const last = statements.at(-1);
    if (last) diagnostics.error(last.at, 'This PSB has no PSBGEN.', 'End it with PSBGEN PSBNAME=name,LANG=COBOL.');
    return undefined;
  }
  const operands = new Operands(generation, diagnostics, RULES);
  const name = operands.required('PSBNAME').name() ?? '';
  return { name, pcbs: reader.pcbs, compatible: operands.optional('CMPAT').yesOrNo() ?? false, at: generation.at };
}

class PcbListReader {
  readonly pcbs: PcbDefinition[] = [];
  readonly #isDos: boolean;
  readonly #diagnostics: Diagnostics;
  /** Those of the latest PCB, and of its latest segment. */
  #segments: SensitiveSegment[] = [];
  #fields: SensitiveField[] | undefined;

  constructor(isDos: boolean, diagnostics: Diagnostics) {
    this.#isDos = isDos;
    this.#diagnostics = diagnostics;
  }

  read(statement: Statement): void {
    const { operation } = statement;
    if (operation === 'PCB') this.#readPcb(statement);
    else if (operation === 'SENSEG') this.#readSegment(statement);
    else if (operation === 'SENFLD' || operation === 'VIRFLD') this.#readField(statement);
    else if (operation !== 'PSBGEN') reportUnknownOperation(statement, 'a PSB', OPERATIONS.psb, this.#diagnostics);
  }

  #readPcb(statement: Statement): void {
    const pcb = readPcb(statement, this.#isDos, this.#diagnostics);
    this.#segments = [];
    this.#fields = undefined;
    this.pcbs.push(pcb.type === 'DB' ? { ...pcb, segments: this.#segments } : pcb);
  }

  #readSegment(statement: Statement): void {
    const pcb = this.pcbs.at(-1);
    this.#fields = [];
    // A GSAM PCB may name a segment for the catalog's sake.
    if (pcb?.type === 'GSAM') return;
    if (pcb?.type !== 'DB') {
      this.#diagnostics.error(statement.at, 'SENSEG must follow a PCB with TYPE=DB.');
    } else if (this.#segments.length === MAX_SEGMENT_TYPES) {
      this.#diagnostics.error(pcb.at, `A PCB has at most ${MAX_SEGMENT_TYPES} segments.`);
    } else {
      const segment = readSensitiveSegment(statement, pcb, this.#isDos, this.#diagnostics);
      this.#segments.push({ ...segment, fields: this.#fields });
    }
  }

  #readField(statement: Statement): void {
    const { at, operation } = statement;
    if (!this.#fields) {
      this.#diagnostics.error(at, `${operation} must follow a SENSEG.`);
    } else if (this.#fields.length === MAX_SENSEG_FIELDS) {
      this.#diagnostics.error(this.#segments.at(-1)?.at ?? at, `A SENSEG has at most ${MAX_SENSEG_FIELDS} fields.`);
    } else {
      this.#fields.push(readSensitiveField(statement, this.#fields, this.#diagnostics));
    }
  }
}

function checkPcbs(pcbs: readonly PcbDefinition[], diagnostics: Diagnostics): void {
  const names = new Set<string | undefined>();
  let isPastAlternates = false;
  for (const [index, pcb] of pcbs.entries()) {
    const { name, at, type } = pcb;
    if (index === MAX_PCBS) diagnostics.error(at, `A PSB has at most ${MAX_PCBS} PCBs.`);
    if (name && names.has(name)) diagnostics.error(at, `Two PCBs are named ${name}.`, 'Rename one.');
    if (type === 'TP' && isPastAlternates) {
      diagnostics.error(at, 'PCBs with TYPE=TP must come first.', 'Move it above the database PCBs.');
    }
    if (type === 'DB') checkDatabasePcb(pcb, diagnostics);
    names.add(name);
    isPastAlternates ||= type !== 'TP';
  }
}

function checkDatabasePcb(
  { segments, procopt, processingSequence, at }: DbPcbDefinition,
  diagnostics: Diagnostics,
): void {
  if (segments.length === 0) diagnostics.error(at, 'This PCB has no SENSEG.', 'Add one for the root at least.');
  if (processingSequence && procopt.includes('L')) {
    diagnostics.error(at, 'A database cannot be loaded through a secondary index.', 'Remove PROCSEQ.');
  }
}
