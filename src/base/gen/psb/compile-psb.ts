// Compiles one PSB without its DBDs: PCB, SENSEG, SENFLD, VIRFLD and PSBGEN.
import type { OperandRules, OperandValue, Statement } from '../../cards/index.ts';
import { Diagnostics, Operands, reportUnknownOperation } from '../../cards/index.ts';
import { MAX_PCBS, MAX_SEGMENT_BYTES, MAX_SEGMENT_TYPES, MAX_SENSEG_FIELDS } from '../../limits/index.ts';
import { words } from '../../text/index.ts';
import { FIELD_TYPES, IMPLIED_BYTES, named } from '../dbd/definition.ts';
import { MAX_SUBSET_POINTERS } from '../dbd/draft.ts';
import { OPERATIONS } from '../operations.ts';
import {
  type AlternatePcbDefinition,
  allowsUpdate,
  type DbPcbDefinition,
  type PcbDefinition,
  type Psb,
  type SensitiveField,
  type SensitivePointer,
  type SensitiveSegment,
} from './definition.ts';

const PSBGEN_RULES = {
  keywords: words('PSBNAME LANG CMPAT IOASIZE SSASIZE IOEROPN MAXQ OLIC LOCKMAX GSROLBOK DBLEVEL REMARKS'),
  aliases: { NAME: 'PSBNAME' },
  remedies: { PSB: 'Write PSBNAME.' },
  tolerant: true,
};

const MAX_KEY_LENGTH = 32_767;
const PCB_TYPES = ['TP', 'DB', 'GSAM'] as const;

const COMMON_KEYWORDS = ['TYPE', 'PCBNAME', 'LIST', 'EXTERNALNAME', 'REMARKS'];
const DATABASE_RULES: OperandRules = {
  keywords: [...COMMON_KEYWORDS, ...words('DBDNAME PROCOPT KEYLEN POS PROCSEQ SB VIEW DBVER ACCESS PSELOPT')],
  aliases: { NAME: 'DBDNAME', PROCSEQD: 'PROCSEQ' },
  remedies: { DBD: 'Write DBDNAME.' },
  tolerant: true,
};
const ALTERNATE_RULES: OperandRules = {
  keywords: [...COMMON_KEYWORDS, 'LTERM', 'ALTRESP', 'SAMETRM', 'MODIFY', 'EXPRESS'],
  aliases: { NAME: 'LTERM' },
  tolerant: true,
};

type WithoutCommon<T> = Omit<T, 'name' | 'listed' | 'at'>;

const SEGMENT_RULES = {
  keywords: ['NAME', 'PARENT', 'PROCOPT', 'INDICES', 'SSPTR', 'REMARKS'],
  positional: 2,
  tolerant: true,
};
const FIELD_KEYWORDS = ['NAME', 'START', 'BYTES', 'TYPE', 'RTNAME', 'REMARKS'];
const SENFLD_RULES = { keywords: [...FIELD_KEYWORDS, 'REPLACE'], aliases: { REPL: 'REPLACE' }, tolerant: true };
const VIRFLD_RULES = { keywords: [...FIELD_KEYWORDS, 'VALUE'], tolerant: true };

/** Compiles the statements up to and including PSBGEN. After an error, only the result's name can be relied on. */
export function compilePsb(statements: readonly Statement[], diagnostics: Diagnostics): Psb | undefined {
  const generation = statements.find(({ operation }) => operation === 'PSBGEN');
  const isDos = generation?.operands.some(({ keyword }) => keyword === 'NAME') ?? false;
  const reader = new PcbListReader(isDos, diagnostics);
  for (const statement of statements) reader.read(statement);
  const { pcbs } = reader;
  checkPcbs(pcbs, diagnostics);

  if (!generation) {
    const last = statements.at(-1);
    const remedy = 'End it with PSBGEN PSBNAME=name,LANG=COBOL.';
    return last && diagnostics.error(last.at, 'This PSB has no PSBGEN.', remedy);
  }
  const operands = new Operands(generation, diagnostics, PSBGEN_RULES);
  const name = operands.required('PSBNAME').name() ?? '';
  return { name, pcbs, compatible: operands.optional('CMPAT').yesOrNo() ?? false, at: generation.at };
}

class PcbListReader {
  readonly pcbs: PcbDefinition[] = [];
  /** The segments of the latest PCB, and the fields of its latest segment. */
  #segments: SensitiveSegment[] = [];
  #fields: SensitiveField[] | undefined;

  constructor(
    private readonly isDos: boolean,
    private readonly diagnostics: Diagnostics,
  ) {}

  read(statement: Statement): void {
    const { operation } = statement;
    if (operation === 'PCB') this.#readPcb(statement);
    else if (operation === 'SENSEG') this.#readSegment(statement);
    else if (operation === 'SENFLD' || operation === 'VIRFLD') this.#readField(statement);
    else if (operation !== 'PSBGEN') reportUnknownOperation(statement, 'a PSB', OPERATIONS.psb, this.diagnostics);
  }

  #readPcb(statement: Statement): void {
    const pcb = readPcb(statement, this.isDos, this.diagnostics);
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
      this.diagnostics.error(statement.at, 'SENSEG must follow a PCB with TYPE=DB.');
    } else if (this.#segments.length === MAX_SEGMENT_TYPES) {
      this.diagnostics.error(pcb.at, `A PCB has at most ${MAX_SEGMENT_TYPES} segments.`);
    } else {
      const operands = new Operands(statement, this.diagnostics, SEGMENT_RULES);
      this.#segments.push({ ...readSensitiveSegment(operands, pcb, this.isDos), fields: this.#fields });
    }
  }

  #readField(statement: Statement): void {
    const { at, operation } = statement;
    if (!this.#fields) {
      this.diagnostics.error(at, `${operation} must follow a SENSEG.`);
    } else if (this.#fields.length === MAX_SENSEG_FIELDS) {
      this.diagnostics.error(this.#segments.at(-1)?.at ?? at, `A SENSEG has at most ${MAX_SENSEG_FIELDS} fields.`);
    } else {
      this.#fields.push(readSensitiveField(statement, this.#fields, this.diagnostics));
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

function checkDatabasePcb({ at, ...pcb }: DbPcbDefinition, diagnostics: Diagnostics): void {
  if (pcb.segments.length === 0) diagnostics.error(at, 'This PCB has no SENSEG.', 'Add one for the root at least.');
  if (pcb.processingSequence && pcb.procopt.includes('L')) {
    diagnostics.error(at, 'A database cannot be loaded through a secondary index.', 'Remove PROCSEQ.');
  }
}

/** PCB. A database PCB comes without its segments, and one of an unknown type is read as a database PCB. */
function readPcb(statement: Statement, isDos: boolean, diagnostics: Diagnostics): PcbDefinition {
  const isAlternate = new Operands(statement, new Diagnostics(), ALTERNATE_RULES).optional('TYPE').text === 'TP';
  const operands = new Operands(statement, diagnostics, isAlternate ? ALTERNATE_RULES : DATABASE_RULES);
  const type = operands.required('TYPE').oneOf(PCB_TYPES, { IO: 'IMS supplies the I/O PCB. Remove this statement.' });

  const name = operands.optional('PCBNAME').name() ?? statement.label?.toUpperCase();
  const listed = operands.optional('LIST').yesOrNo() ?? true;
  if (!listed && !name) operands.optional('LIST').error('A PCB with LIST=NO needs a name.', 'Add PCBNAME=.');
  const common = { name, listed, at: statement.at };
  if (type === 'TP') return { ...common, ...readAlternate(operands) };
  const dbd = operands.required('DBDNAME').name() ?? '';
  if (type !== 'GSAM') return { ...common, ...readDatabase(operands, dbd, isDos) };
  return { ...common, type, dbd, procopt: operands.required('PROCOPT').oneOf(['G', 'GS', 'L', 'LS']) ?? 'G' };
}

function readAlternate(operands: Operands): WithoutCommon<AlternatePcbDefinition> {
  const modifiable = operands.optional('MODIFY').yesOrNo() ?? false;
  const destination = operands.optional('LTERM');
  if (!modifiable && !destination.present && !operands.statement.faulty) {
    destination.error('An alternate PCB needs a destination.', 'Add LTERM=, NAME= or MODIFY=YES.');
  }
  return {
    type: 'TP',
    destination: destination.name(),
    modifiable,
    express: operands.optional('EXPRESS').yesOrNo() ?? false,
    response: operands.optional('ALTRESP').yesOrNo() ?? false,
  };
}

function readDatabase(operands: Operands, dbd: string, isDos: boolean): WithoutCommon<DbPcbDefinition> {
  return {
    type: 'DB',
    dbd,
    procopt: readProcopt(operands.optional('PROCOPT'), isDos) ?? 'A',
    keyLength: operands.required('KEYLEN').integer(0, MAX_KEY_LENGTH) ?? MAX_KEY_LENGTH,
    multiplePositioning: operands.optional('POS').oneOf(['S', 'SINGLE', 'M', 'MULTIPLE'])?.startsWith('M') ?? false,
    processingSequence: operands.optional('PROCSEQ').name(),
    segments: [],
  };
}

/** SENSEG, without its fields. An omitted parent stays undefined until the DBD supplies it. */
function readSensitiveSegment(operands: Operands, pcb: DbPcbDefinition, isDos: boolean): SensitiveSegment {
  // The first releases of IMS wrote SENSEG name,parent.
  const isPositional = operands.positional.length > 0 && !operands.optional('NAME').present;
  const nameOperand = isPositional ? operands.at(0, 'NAME') : operands.required('NAME');
  const name = nameOperand.name() ?? '';
  if (name && named(pcb.segments, name)) nameOperand.error(`This PCB is already sensitive to ${name}.`, 'Remove one.');

  const procoptOperand = operands.optional('PROCOPT');
  const procopt = readProcopt(procoptOperand, isDos);
  if (procopt && allowsUpdate(procopt) && pcb.procopt.includes('O')) {
    procoptOperand.error(`No segment can be updated under a PCB with PROCOPT=${pcb.procopt}.`, 'Write G or GP.');
  }
  const parent = readParent(isPositional ? operands.at(1, 'PARENT') : operands.optional('PARENT'), pcb);
  const indices = operands.optional('INDICES').names();
  const subsetPointers = readPointers(operands.optional('SSPTR'));
  return { name, parent, procopt, indices, subsetPointers, fields: [], at: operands.statement.at };
}

/** `((1,R),(2,U))`, or one such pair. R is the default. */
function readPointers(operand: OperandValue): SensitivePointer[] | undefined {
  if (!operand.present) return undefined;
  const isOnePair = /^\D/.test(operand.item(1).text ?? '');
  return (isOnePair ? [operand] : operand.items).flatMap((pair) => {
    const number = pair.item(0).integer(1, MAX_SUBSET_POINTERS);
    return number ? [{ number, updates: pair.item(1).oneOf(['R', 'U']) === 'U' }] : [];
  });
}

function readParent(operand: OperandValue, { segments }: DbPcbDefinition): string | undefined {
  const [root] = segments;
  if (operand.text === '0') {
    return root && operand.error(`This PCB already has its root, ${root.name}.`, 'Name the parent of this segment.');
  }
  const parent = operand.name();
  if (!parent || named(segments, parent) || named(segments, '')) return parent;
  const remedy = root ? 'Add a SENSEG for it, above this one.' : 'Start with the root, and give it PARENT=0.';
  return operand.error(`The parent ${parent} is not among the segments of this PCB so far.`, remedy);
}

/** SENFLD or VIRFLD. */
function readSensitiveField(statement: Statement, earlier: SensitiveField[], diagnostics: Diagnostics): SensitiveField {
  const virtual = statement.operation === 'VIRFLD';
  const operands = new Operands(statement, diagnostics, virtual ? VIRFLD_RULES : SENFLD_RULES);
  const name = operands.required('NAME').name() ?? '';
  const type = operands.optional('TYPE').oneOf(FIELD_TYPES) ?? (virtual ? 'C' : undefined);
  const impliedBytes = type && IMPLIED_BYTES[type];
  const bytes = virtual && !impliedBytes ? operands.required('BYTES') : operands.optional('BYTES');
  const exit = operands.optional('RTNAME');
  if (exit.text) exit.warn(`The exit routine ${exit.text} is not run.`);
  return {
    name,
    virtual,
    offset: readOffset(operands.optional('START'), earlier),
    bytes: bytes.integer(1, MAX_SEGMENT_BYTES) ?? impliedBytes,
    type,
    replaceable: operands.optional('REPLACE').yesOrNo() ?? true,
    value: readValue(operands.optional('VALUE'), type),
    at: statement.at,
  };
}

function readOffset(start: OperandValue, earlier: readonly SensitiveField[]): SensitiveField['offset'] {
  if (/^[A-Z@#$]/.test(start.text ?? '')) {
    return named(earlier, start.text)?.name ?? start.error(`START names ${start.text}, which is not an earlier field.`);
  }
  const position = start.integer(1, MAX_SEGMENT_BYTES);
  return position && position - 1;
}

function readValue(operand: OperandValue, type: SensitiveField['type']): string | undefined {
  const { value } = operand.item(0);
  if (!value || value.kind === 'list') return operand.literal();
  const form = type === 'X' ? /^[\dA-F]*$/i : /^[-+]?\d+(?:\.\d+)?(?:E[-+]?\d+)?$/i;
  if (type === 'C' || form.test(value.text)) return value.text;
  return operand.error(`VALUE must be ${type === 'X' ? 'hexadecimal digits' : 'a number'} with TYPE=${type}.`);
}

/** The processing options of a PCB or a SENSEG. */
function readProcopt(operand: OperandValue, isDos: boolean): string | undefined {
  const procopt = operand.word();
  if (procopt === undefined) return undefined;
  const unknown = /[^AGIRDPONTELSHK]/.exec(procopt)?.[0];
  const remedy = 'Combine A, G, I, R, D, P, E, O, N, T, L, S, H and K.';
  if (unknown) return operand.error(`${unknown} is not a processing option.`, remedy);
  if (procopt.includes('L') && /[AGIRD]/.test(procopt)) {
    return operand.error(`PROCOPT=${procopt} mixes loading with other calls.`, 'Write L or LS.');
  }
  if (procopt.includes('O') && allowsUpdate(procopt)) {
    return operand.error(`PROCOPT=${procopt} mixes updates with O, which takes no locks.`, 'Write GO, or drop the O.');
  }
  if (procopt.includes('L') && procopt.includes('P')) {
    if (isDos) return operand.error('In DL/I DOS/VS, P does not go with L.', 'Write L or LS.');
    operand.warn('P adds nothing to L: a load may insert a path without it.', 'Write L or LS.');
  }
  return procopt;
}
