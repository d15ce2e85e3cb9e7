import { Operands, type OperandValue, type Statement } from '../../cards/index.ts';
import { didYouMean } from '../../errors/index.ts';
import { MAX_KEY_BYTES, MAX_SEGMENT_BYTES, MAX_SEGMENT_FIELDS } from '../../limits/index.ts';
import { words } from '../../text/index.ts';
import { FIELD_TYPES, type FieldDefinition, type FieldType, IMPLIED_BYTES, named } from './definition.ts';
import type { DbdDraft, SegmentDraft } from './draft.ts';

const SYSTEM_FIELD = /^\/(SX|CK)[A-Z0-9@#$]{0,5}$/;

const RULES = {
  keywords: words(`NAME BYTES START TYPE DATATYPE EXTERNALNAME RELSTART STARTAFTER PARENT REDEFINES CASENAME DEPENDSON
    MINOCCURS MAXOCCURS MAXBYTES REMARKS`),
  remedies: { LENGTH: 'Write BYTES.', LTH: 'Write BYTES.', POS: 'Write START.' },
  tolerant: true,
};

interface FieldFormat {
  readonly type: FieldType;
  readonly impliedBytes?: number | undefined;
  readonly scale?: number | undefined;
}

const CATALOG_TYPES: Readonly<Record<string, FieldFormat>> = {
  CHAR: { type: 'C' },
  BINARY: { type: 'X' },
  BIT: { type: 'X', impliedBytes: 1 },
  BYTE: { type: 'X', impliedBytes: 1 },
  UBYTE: { type: 'X', impliedBytes: 1 },
  SHORT: { type: 'H', impliedBytes: 2 },
  USHORT: { type: 'X', impliedBytes: 2 },
  INT: { type: 'F', impliedBytes: 4 },
  UINT: { type: 'X', impliedBytes: 4 },
  LONG: { type: 'F', impliedBytes: 8 },
  ULONG: { type: 'X', impliedBytes: 8 },
  FLOAT: { type: 'E', impliedBytes: 4 },
  DOUBLE: { type: 'D', impliedBytes: 8 },
};
const DECIMAL = /^DECIMAL(?:\((\d{1,2})(?:,(\d{1,2}))?\))?$/;

/** Reads the FIELD statements of one segment. */
export class FieldReader {
  /** By NAME and by EXTERNALNAME, for the fields that are placed relative to another. */
  readonly #known = new Map<string, FieldDefinition>();
  #latest: FieldDefinition | undefined;

  constructor(
    private readonly segment: SegmentDraft,
    private readonly dbd: DbdDraft,
  ) {}

  read(statement: Statement): void {
    if (this.segment.fields.length >= MAX_SEGMENT_FIELDS) {
      this.dbd.diagnostics.error(this.segment.at, `A segment has at most ${MAX_SEGMENT_FIELDS} fields.`);
      return;
    }
    const operands = new Operands(statement, this.dbd.diagnostics, RULES);
    const external = operands.optional('EXTERNALNAME');
    const externalName = external.text ?? (external.value?.kind === 'literal' ? external.value.text : undefined);
    const nameOperand = externalName ? operands.optional('NAME') : operands.required('NAME');
    const name = nameOperand.item(0).text ?? '';
    const isSystem = SYSTEM_FIELD.test(name);
    const field = isSystem ? this.#systemField(operands, name) : this.#dataField(operands, nameOperand, externalName);
    this.#latest = field;
    if (!field) return;

    const duplicate = this.#known.has(field.name) ? named(this.segment.fields, field.name) : undefined;
    this.#known.set(externalName ?? field.name, field).set(field.name, field);
    if (!duplicate) {
      this.segment.fields.push(field);
    } else if (duplicate.searchable && field.searchable) {
      nameOperand.error(`${this.segment.name} already has a field ${field.name}.`, 'Rename one.');
    } else if (field.searchable) {
      this.segment.fields.splice(this.segment.fields.indexOf(duplicate), 1, field);
    }
  }

  /** DFSMARSH can say that the DECIMAL field before it is zoned. */
  readMarshalling(statement: Statement): void {
    const converter = statement.operands.find(({ keyword }) => keyword === 'INTERNALTYPECONVERTER')?.value;
    const isZoned = converter?.kind === 'word' && converter.text.toUpperCase() === 'ZONEDDECIMAL';
    const { fields } = this.segment;
    this.segment.fields = fields.map((field) => (isZoned && field === this.#latest ? { ...field, type: 'Z' } : field));
  }

  #systemField(operands: Operands, name: string): FieldDefinition {
    const common = { name, type: 'X', searchable: false, at: operands.statement.at } as const;
    if (name.startsWith('/SX')) {
      // In a partitioned database it is the 8-byte indirect list key, and not a 4-byte address.
      return { ...common, system: 'SX', offset: 0, bytes: this.dbd.organisation?.startsWith('P') ? 8 : 4 };
    }
    const offset = (operands.optional('START').integer(1, MAX_SEGMENT_BYTES) ?? 1) - 1;
    return { ...common, system: 'CK', offset, bytes: operands.required('BYTES').integer(1, MAX_SEGMENT_BYTES) ?? 1 };
  }

  /** Undefined for catalog metadata whose place or length varies from one occurrence to the next. */
  #dataField(operands: Operands, nameOperand: OperandValue, externalName?: string): FieldDefinition | undefined {
    const searchable = nameOperand.present;
    const first = nameOperand.item(0);
    if (searchable && !first.present) first.error('NAME must start with the name of the field.');
    const name = searchable ? (first.name() ?? first.text) : externalName;
    const { impliedBytes, type, scale } = readFieldFormat(operands);
    const offset = this.#readOffset(operands);
    const mayOmitBytes = !searchable || impliedBytes || operands.optional('MAXBYTES').present;
    const bytesOperand = mayOmitBytes ? operands.optional('BYTES') : operands.required('BYTES');
    const bytes = bytesOperand.integer(1, MAX_SEGMENT_BYTES) ?? impliedBytes;
    const sequence = this.#readSequence(nameOperand);
    if (!name || (!searchable && (offset === undefined || bytes === undefined))) return undefined;

    const at = operands.statement.at;
    const field = { name, offset: offset ?? 0, bytes: bytes ?? 1, type, sequence, scale, searchable, at };
    if (bytes !== undefined) this.#checkFit(field, bytesOperand);
    return field;
  }

  #readOffset(operands: Operands): number | undefined {
    const start = operands.optional('START');
    if (start.text && /^[A-Z@#$]/.test(start.text)) {
      const remedy = didYouMean(start.text, this.#known.keys()) ?? 'Give a position, counting from 1.';
      const earlier = this.#known.get(start.text);
      return earlier?.offset ?? start.error(`START names ${start.text}, which is not an earlier field.`, remedy);
    }
    if (start.present) return (start.integer(1, MAX_SEGMENT_BYTES) ?? 1) - 1;
    if (operands.optional('STARTAFTER').present) return undefined;

    const relative = operands.optional('RELSTART').integer(1, MAX_SEGMENT_BYTES);
    if (relative !== undefined) {
      const parent = this.#known.get(operands.optional('PARENT').text ?? '');
      return parent && parent.offset + relative - 1;
    }
    if (operands.mayLack('START')) return 0;
    const previous = this.segment.fields.findLast((field) => !field.system);
    const offset = previous ? previous.offset + previous.bytes : 0;
    if (!this.dbd.isDos) start.warn(`IMS needs START. The field is put at byte ${offset + 1}.`, 'Add START=.');
    return offset;
  }

  #readSequence(name: OperandValue): FieldDefinition['sequence'] {
    const [marker, uniqueness] = [name.item(1), name.item(2).oneOf(['U', 'M'])];
    if (!marker.oneOf(['SEQ'], { U: 'Write (name,SEQ,U).', M: 'Write (name,SEQ,M).' })) return undefined;
    const key = this.segment.fields.find((field) => field.sequence);
    if (key && this.segment.sources.length === 0) {
      return marker.error(`${this.segment.name} already has a key, ${key.name}.`, 'Define one field over both.');
    }
    return uniqueness === 'M' ? 'multiple' : 'unique';
  }

  #checkFit({ name, offset, bytes, sequence }: FieldDefinition, operand: OperandValue): void {
    const segment = this.segment;
    const room = segment.bytes || MAX_SEGMENT_BYTES;
    if (sequence && bytes > MAX_KEY_BYTES) {
      operand.error(`The key ${name} has ${bytes} bytes, and a key has at most ${MAX_KEY_BYTES}.`);
    } else if (offset + bytes > room) {
      const remedy = 'Correct START or BYTES here, or BYTES on the SEGM.';
      operand.error(`${name} ends at byte ${offset + bytes}, but ${segment.name} has only ${room}.`, remedy);
    }
  }
}

/** TYPE=C and TYPE=X say nothing of a field's meaning, so the catalog's DATATYPE overrules them. */
function readFieldFormat(operands: Operands): FieldFormat {
  const type = operands.optional('TYPE').oneOf(FIELD_TYPES);
  const catalog = readDatatype(operands.optional('DATATYPE'));
  if (catalog && (!type || type === 'C' || type === 'X')) return catalog;
  return { type: type ?? 'C', impliedBytes: IMPLIED_BYTES[type ?? 'C'], scale: catalog?.scale };
}

/** Undefined for a type that leaves the bytes as they are, such as STRUCT, ARRAY or DATE. */
function readDatatype(operand: OperandValue): FieldFormat | undefined {
  const text = operand.text ?? '';
  const [isDecimal, digits, scale] = DECIMAL.exec(text) ?? [];
  if (!isDecimal) return CATALOG_TYPES[text];
  const impliedBytes = digits ? Math.floor(Number(digits) / 2) + 1 : undefined;
  return { type: 'P', impliedBytes, scale: Number(scale ?? 0) };
}
