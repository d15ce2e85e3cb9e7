import type { Diagnostics } from '../../cards/diagnostic.ts';
import { Operands, type OperandValue } from '../../cards/operands.ts';
import type { Statement } from '../../cards/statement.ts';
import { MAX_SEGMENT_BYTES } from '../../limits/limits.ts';
import { MAX_SUBSET_POINTERS } from '../dbd/draft.ts';
import { FIELD_TYPES, IMPLIED_BYTES } from '../dbd/field-type.ts';
import { named } from '../dbd/hierarchy.ts';
import type { DbPcbDefinition, SensitiveField, SensitivePointer, SensitiveSegment } from './definition.ts';
import { allowsUpdate, readProcopt } from './procopt.ts';

const SEGMENT_RULES = {
  keywords: ['NAME', 'PARENT', 'PROCOPT', 'INDICES', 'SSPTR', 'REMARKS'],
  positional: 2,
  tolerant: true,
};
const FIELD_KEYWORDS = ['NAME', 'START', 'BYTES', 'TYPE', 'RTNAME', 'REMARKS'];
const SENFLD_RULES = { keywords: [...FIELD_KEYWORDS, 'REPLACE'], aliases: { REPL: 'REPLACE' }, tolerant: true };
const VIRFLD_RULES = { keywords: [...FIELD_KEYWORDS, 'VALUE'], tolerant: true };

/** SENSEG, without its fields. An omitted parent stays undefined until the DBD supplies it. */
export function readSensitiveSegment(
  statement: Statement,
  pcb: DbPcbDefinition,
  isDos: boolean,
  diagnostics: Diagnostics,
): SensitiveSegment {
  const operands = new Operands(statement, diagnostics, SEGMENT_RULES);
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
  const indices = operands.optional('INDICES').items.flatMap((index) => index.name() ?? []);
  const subsetPointers = readPointers(operands.optional('SSPTR'));
  return { name, parent, procopt, indices, subsetPointers, fields: [], at: statement.at };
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
  const cure = root ? 'Add a SENSEG for it, above this one.' : 'Start with the root, and give it PARENT=0.';
  return operand.error(`The parent ${parent} is not among the segments of this PCB so far.`, cure);
}

/** SENFLD or VIRFLD. */
export function readSensitiveField(
  statement: Statement,
  earlier: readonly SensitiveField[],
  diagnostics: Diagnostics,
): SensitiveField {
  const virtual = statement.operation === 'VIRFLD';
  const operands = new Operands(statement, diagnostics, virtual ? VIRFLD_RULES : SENFLD_RULES);
  const name = operands.required('NAME').name() ?? '';
  const written = operands.optional('TYPE').oneOf(FIELD_TYPES);
  const type = written ?? (virtual ? 'C' : undefined);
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
