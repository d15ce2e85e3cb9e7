// Compiles a FMT, and checks that its fields fit the screen.

import type { OperandValue, SourceLocation, Statement } from '../../cards/index.ts';
import { ANY_POSITIONALS, Diagnostics, Operands } from '../../cards/index.ts';
import { truncated, words } from '../../text/index.ts';
import { type Block, sectionsOf } from './blocks.ts';
import type { Cursor, DeviceField, DeviceFormat, DevicePage, Fill, Format, FunctionKey } from './definition.ts';
import { CONTROL_FUNCTIONS } from './definition.ts';
import { compileDeviceFields, MAX_COORDINATE } from './device-fields.ts';
import { definitionName, literalOf, readFill } from './shared-operands.ts';

const DEV_RULES = {
  keywords: words(`TYPE FEAT PFK PEN CARD SYSMSG DSCA MODE FTAB LDEL PAGE FORMS WIDTH HTAB VT VTAB SLDI SLDP VERSID SUB
    PDB`),
};
const DIV_RULES = { keywords: words('TYPE COMPR RCDCTL HDRCTL NULL OPTIONS OFTAB DPN PRN RDPN RPRN') };
const DPAGE_RULES = { keywords: words('CURSOR FILL MULT PD ACTVPID COND OFTAB ORIGIN SELECT') };
/** IMS keeps two of a block's eight characters for the device. */
const MAX_FORMAT_NAME = 6;
const MAX_PF_KEY = 36;
const DEFAULT_FILL: Fill = { kind: 'tab' };

export interface CompiledFormat extends Format {
  /** Some DEV was skipped, so an MFLD or an LPAGE may name something that no display has. */
  readonly isPartial: boolean;
}

interface DeviceSource {
  readonly operands: Operands;
  readonly body: readonly Statement[];
}

type DisplaySize = Pick<DeviceFormat, 'rows' | 'columns'>;

/** The symbolic names that IBM recommends for models 2 to 5. */
const SIZES: ReadonlyMap<number, DisplaySize> = new Map([
  [2, { rows: 24, columns: 80 }],
  [3, { rows: 32, columns: 80 }],
  [4, { rows: 43, columns: 80 }],
  [7, { rows: 27, columns: 132 }],
]);

type Report = (field: DeviceField, message: string, remedy: string) => void;

export function compileFormat({ head, body }: Block, diagnostics: Diagnostics): CompiledFormat {
  const operands = new Operands(head, diagnostics, ANY_POSITIONALS);
  const name = definitionName(operands);
  if (name.length > MAX_FORMAT_NAME) {
    operands.label.warn(`IMS allows ${MAX_FORMAT_NAME} characters in the name of a FMT, and ${name} has more.`);
  }
  const sources = sectionsOf(body, 'DEV').flatMap((section): DeviceSource[] => {
    if (section.head) return [{ operands: new Operands(section.head, diagnostics, DEV_RULES), body: section.body }];
    diagnostics.error(head.at, 'A FMT must start with a DEV.', 'Add DEV TYPE=(3270,2),FEAT=IGNORE after it.');
    return [];
  });

  const sizes = sources.map((source) => sizeOfType(source.operands.required('TYPE')));
  const hasKnownSize = sizes.some((size) => typeof size === 'object');
  const devices = sources.flatMap((source, index) => {
    const declared = sizes[index];
    const size = declared === 'local' ? (hasKnownSize ? undefined : smallestSizeFor(source)) : declared;
    if (size) return compileDevice(source, size, diagnostics);
    const type = source.operands.optional('TYPE');
    const model = type.items.map(({ text }) => text).join(',');
    if (type.present) type.warn(`The DEV for ${model} is skipped: only 3270 displays of models 2 to 5 are formatted.`);
    return [];
  });
  return { name, devices, isPartial: devices.length < sources.length, at: head.at };
}

/** The size on which the fields have the fewest errors. */
function smallestSizeFor(source: DeviceSource): DisplaySize | undefined {
  const faultsOn = (size: DisplaySize): number => {
    const trial = new Diagnostics();
    compilePages(source, size, trial);
    return trial.errorCount;
  };
  return [...SIZES.values()].sort((a, b) => faultsOn(a) - faultsOn(b))[0];
}

function compileDevice(source: DeviceSource, size: DisplaySize, diagnostics: Diagnostics): DeviceFormat {
  const { operands } = source;
  const pages = compilePages(source, size, diagnostics);
  const sysmsg = operands.optional('SYSMSG');
  const systemMessageField = sysmsg.name();
  if (systemMessageField && !pages.some(({ fields }) => fields.some(({ name }) => name === systemMessageField))) {
    sysmsg.warn(`SYSMSG names ${systemMessageField}, which is not a DFLD of this DEV.`, 'Add that DFLD.');
  }
  const [keyField, ...keys] = operands.optional('PFK').items;
  return {
    ...size,
    ignoresFeatures: operands.optional('FEAT').items.some(({ text }) => text === 'IGNORE'),
    controlArea: readControlArea(operands.optional('DSCA')),
    systemMessageField,
    keys: keys.flatMap((item, index) => (item.present ? (readKey(item, index + 1) ?? []) : [])),
    keyField: keyField?.name(),
    idleFields: ['PEN', 'CARD'].flatMap((keyword) => operands.optional(keyword).name() ?? []),
    pages,
    at: operands.statement.at,
  };
}

/** A display has one DIV, whose TYPE changes nothing here. */
function compilePages(device: DeviceSource, size: DisplaySize, diagnostics: Diagnostics): DevicePage[] {
  for (const division of device.body.filter(({ operation }) => operation === 'DIV')) {
    new Operands(division, diagnostics, DIV_RULES).optional('TYPE').oneOf(['INOUT', 'OUTPUT', 'INPUT']);
  }
  const statements = device.body.filter(({ operation }) => operation !== 'DIV');
  const implied = { ...device.operands.statement, label: undefined, operands: [] };
  return sectionsOf(statements, 'DPAGE').map(({ head = implied, body }) => {
    const operands = new Operands(head, diagnostics, DPAGE_RULES);
    const fill = operands.optional('FILL');
    const page: DevicePage = {
      name: operands.label.name(),
      fill: fill.text === 'NONE' ? undefined : (readFill(fill) ?? DEFAULT_FILL),
      multiplePageInput: operands.optional('MULT').yesOrNo() ?? false,
      cursors: readCursors(operands.optional('CURSOR')),
      fields: compileDeviceFields(body, size.columns, diagnostics),
      at: head.at,
    };
    checkLayout(page, size, diagnostics);
    return page;
  });
}

function readCursors(cursor: OperandValue): Cursor[] {
  const hasInnerBrackets = cursor.items.some(({ value }) => value?.kind === 'list');
  const items = hasInnerBrackets || !cursor.present ? cursor.items : [cursor];
  return items.map((item) => ({
    line: item.item(0).integer(1, MAX_COORDINATE) ?? 1,
    column: item.item(1).integer(1, MAX_COORDINATE) ?? 2,
    field: item.item(2).name(),
    at: item.at,
  }));
}

function readControlArea(dsca: OperandValue): number {
  const { value } = dsca.item(0);
  if (value?.kind !== 'literal') return dsca.integer(0, 0xffff) ?? 0;
  if (value.prefix === 'X' && /^[\dA-F]{1,4}$/i.test(value.text)) return Number.parseInt(value.text, 16);
  return dsca.error("DSCA must be two bytes in hexadecimal, as in X'00A0'.") ?? 0;
}

/**
 * The screen that a DEV's TYPE names. `local` is a 3270-An whose size each installation sets for itself, and
 * undefined is anything but a display of model 2 to 5.
 */
function sizeOfType(type: OperandValue): DisplaySize | 'local' | undefined {
  const name = type.item(0).text ?? '';
  if (name === '3270-2') return SIZES.get(2);
  if (name === '3270') return Number(type.item(1).text ?? 2) === 2 ? SIZES.get(2) : undefined;
  const [, number] = /^3270-A(\d{1,2})$/.exec(name) ?? [];
  return number === undefined ? undefined : (SIZES.get(Number(number)) ?? 'local');
}

/** An item of `PFK=(field,'a','b')` or `PFK=(field,3='a',7=NEXTPP)`. */
function readKey(item: OperandValue, position: number): FunctionKey | undefined {
  const written = item.value?.kind === 'literal' ? item.value.prefix : (item.text ?? '');
  const [, digits, rest] = /^(?:(\d+)=)?(.*)$/s.exec(written) ?? [];
  const number = digits === undefined ? position : Number(digits);
  if (number < 1 || number > MAX_PF_KEY) {
    return item.error(`PF keys go from 1 to ${MAX_PF_KEY}, so there is no ${number}.`);
  }
  const literal = literalOf(item);
  const control = CONTROL_FUNCTIONS.find((name) => name === rest);
  if (literal !== undefined || control) return { number, literal, control };
  const remedy = `Write ${number}='text', or one of ${CONTROL_FUNCTIONS.join(', ')}.`;
  return item.error('A PF key needs a literal or a control function.', remedy);
}

/** Finds fields that leave the screen, overlap or share a name, and cursors that are off the screen. */
function checkLayout(page: DevicePage, size: DisplaySize, diagnostics: Diagnostics): void {
  // All the repetitions of a DO come from one statement, which gets only one error.
  const reported = new Set<SourceLocation>();
  const report: Report = ({ at }, message, remedy) => {
    if (!reported.has(at)) diagnostics.error(at, message, remedy);
    reported.add(at);
  };
  for (const physicalPage of new Set(page.fields.map((field) => field.physicalPage))) {
    const fields = page.fields.filter((field) => field.physicalPage === physicalPage);
    const onScreen = fields.filter((field) => checkBounds(field, size, report));
    checkOverlaps(onScreen, size, report);
    checkNames(fields, report);
  }
  for (const { line, column, at } of page.cursors) {
    if (line <= size.rows && column <= size.columns) continue;
    diagnostics.error(at, `The cursor at (${line},${column}) is off the ${size.rows} by ${size.columns} screen.`);
  }
}

const startOf = ({ line, column }: DeviceField, size: DisplaySize): number => (line - 1) * size.columns + column - 1;

function titleOf({ name, literal, line, column }: DeviceField): string {
  const text = literal?.trim() ?? '';
  const quoted = text ? `'${truncated(text, 20)}'` : 'DFLD';
  return `${name ?? quoted} at (${line},${column})`;
}

function checkBounds(field: DeviceField, size: DisplaySize, report: Report): boolean {
  const screen = `the ${size.rows} by ${size.columns} screen`;
  const excess = startOf(field, size) + field.length - size.rows * size.columns;
  if (field.line > size.rows || field.column > size.columns) {
    report(field, `${titleOf(field)} is off ${screen}.`, 'Change its POS, or the TYPE of the DEV.');
  } else if (excess > 0) {
    report(field, `${titleOf(field)} runs past the end of ${screen}.`, `Shorten it by ${excess}.`);
  } else if (startOf(field, size) === 0) {
    report(field, `${titleOf(field)} leaves no room for its attribute byte.`, 'Start it at (1,2).');
  } else return true;
  return false;
}

function checkOverlaps(fields: readonly DeviceField[], size: DisplaySize, report: Report): void {
  let previous: DeviceField | undefined;
  let end = 0;
  for (const field of fields.toSorted((a, b) => startOf(a, size) - startOf(b, size))) {
    const start = startOf(field, size);
    if (previous && start <= end) {
      const other = `${titleOf(previous)}, defined on line ${previous.at.line}`;
      const fault = start === end ? 'has its attribute byte on the end of' : 'overlaps';
      const free = `(${Math.floor((end + 1) / size.columns) + 1},${((end + 1) % size.columns) + 1})`;
      report(field, `${titleOf(field)} ${fault} ${other}.`, `Start it at ${free} or later, or shorten the other.`);
    }
    if (start + field.length > end) [previous, end] = [field, start + field.length];
  }
}

function checkNames(fields: readonly DeviceField[], report: Report): void {
  const seen = new Map<string, DeviceField>();
  for (const field of fields) {
    if (field.name === undefined || field.literal !== undefined) continue;
    const first = seen.get(field.name);
    if (first) report(field, `${field.name} is already a DFLD of this page, on line ${first.at.line}.`, 'Rename one.');
    else seen.set(field.name, field);
  }
}
