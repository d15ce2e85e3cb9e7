import { Diagnostics } from '../../cards/diagnostic.ts';
import { Operands, type OperandValue } from '../../cards/operands.ts';
import type { Statement } from '../../cards/statement.ts';
import { words } from '../../text/words.ts';
import { type Block, type Section, sectionsOf } from './blocks.ts';
import { checkLayout } from './check-layout.ts';
import type { Cursor, DeviceFormat, DevicePage, Fill, Format } from './definition.ts';
import { compileDeviceFields, MAX_COORDINATE } from './device-fields.ts';
import { DISPLAY_SIZES, type Size, sizeOfType } from './device-types.ts';
import { readFunctionKeys } from './function-keys.ts';
import { definitionName, readFill } from './shared-operands.ts';

const DEV_RULES = {
  keywords: words(
    'TYPE FEAT PFK PEN CARD SYSMSG DSCA MODE FTAB LDEL PAGE FORMS WIDTH HTAB VT VTAB SLDI SLDP VERSID SUB PDB',
  ),
};
const DIV_RULES = { keywords: words('TYPE COMPR RCDCTL HDRCTL NULL OPTIONS OFTAB DPN PRN RDPN RPRN') };
const DPAGE_RULES = { keywords: words('CURSOR FILL MULT PD ACTVPID COND OFTAB ORIGIN SELECT') };
/** IMS keeps two of a block's eight characters for the device. */
const MAX_FORMAT_NAME = 6;
const DEFAULT_FILL: Fill = { kind: 'tab' };

export interface CompiledFormat extends Format {
  /** Some DEV was skipped, so an MFLD or an LPAGE may rightly name what no display has. */
  readonly isPartial: boolean;
}

interface DeviceSource {
  readonly operands: Operands;
  readonly body: readonly Statement[];
}

export function compileFormat({ head, body }: Block, diagnostics: Diagnostics): CompiledFormat {
  const operands = new Operands(head, diagnostics, { keywords: [], positional: Number.POSITIVE_INFINITY });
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
    return size ? compileDevice(source, size, diagnostics) : skip(source.operands.optional('TYPE'));
  });
  return { name, devices, isPartial: devices.length < sources.length, at: head.at };
}

function skip(type: OperandValue): [] {
  const name = type.items.map(({ text }) => text).join(',');
  if (type.present) type.warn(`The DEV for ${name} is skipped: only 3270 displays of models 2 to 5 are formatted.`);
  return [];
}

/** The size on which the fields have the fewest faults. */
function smallestSizeFor(source: DeviceSource): Size | undefined {
  const faultsOn = (size: Size): number => {
    const trial = new Diagnostics();
    for (const section of pagesOf(source, trial)) compilePage(section, source.operands.statement, size, trial);
    return trial.errorCount;
  };
  return DISPLAY_SIZES.toSorted((a, b) => faultsOn(a) - faultsOn(b))[0];
}

function compileDevice(source: DeviceSource, size: Size, diagnostics: Diagnostics): DeviceFormat {
  const { operands } = source;
  const pages = pagesOf(source, diagnostics).map((page) => compilePage(page, operands.statement, size, diagnostics));
  const sysmsg = operands.optional('SYSMSG');
  const systemMessageField = sysmsg.name();
  if (systemMessageField && !pages.some(({ fields }) => fields.some(({ name }) => name === systemMessageField))) {
    sysmsg.warn(`SYSMSG names ${systemMessageField}, which is not a DFLD of this DEV.`, 'Add that DFLD.');
  }
  return {
    ...size,
    ignoresFeatures: operands.optional('FEAT').items.some(({ text }) => text === 'IGNORE'),
    controlArea: readControlArea(operands.optional('DSCA')),
    systemMessageField,
    ...readFunctionKeys(operands.optional('PFK')),
    idleFields: ['PEN', 'CARD'].flatMap((keyword) => operands.optional(keyword).name() ?? []),
    pages,
    at: operands.statement.at,
  };
}

/** A display has one DIV, whose TYPE changes nothing here. */
function pagesOf({ body }: DeviceSource, diagnostics: Diagnostics): Section[] {
  for (const division of body.filter(({ operation }) => operation === 'DIV')) {
    new Operands(division, diagnostics, DIV_RULES).optional('TYPE').oneOf(['INOUT', 'OUTPUT', 'INPUT']);
  }
  return sectionsOf(
    body.filter(({ operation }) => operation !== 'DIV'),
    'DPAGE',
  );
}

function compilePage({ head, body }: Section, device: Statement, size: Size, diagnostics: Diagnostics): DevicePage {
  const operands = new Operands(head ?? { ...device, label: undefined, operands: [] }, diagnostics, DPAGE_RULES);
  const fill = operands.optional('FILL');
  const page: DevicePage = {
    name: operands.label.name(),
    fill: fill.text === 'NONE' ? undefined : (readFill(fill) ?? DEFAULT_FILL),
    multiplePageInput: operands.optional('MULT').yesOrNo() ?? false,
    cursors: readCursors(operands.optional('CURSOR')),
    fields: compileDeviceFields(body, size.columns, diagnostics),
    at: operands.statement.at,
  };
  checkLayout(page, size, diagnostics);
  return page;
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
