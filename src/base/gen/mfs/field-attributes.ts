import type { OperandValue } from '../../cards/operands.ts';
import type { DeviceAttributes } from './definition.ts';

type Words = Readonly<Record<string, Partial<DeviceAttributes>>>;

const BASIC: Words = {
  ALPHA: { numeric: false },
  NUM: { numeric: true },
  NOPROT: { protected: false },
  PROT: { protected: true },
  NORM: { intensity: 'normal' },
  HI: { intensity: 'bright' },
  NODISP: { intensity: 'dark' },
  NOMOD: { modified: false },
  MOD: { modified: true },
  NODET: {},
  DET: {},
  IDET: {},
  STRIP: {},
  NOSTRIP: {},
};

const EXTENDED: Words = {
  HD: { highlight: undefined },
  HBLINK: { highlight: 'blink' },
  HREV: { highlight: 'reverse' },
  HUL: { highlight: 'underline' },
  CD: { colour: undefined },
  BLUE: { colour: 'blue' },
  RED: { colour: 'red' },
  PINK: { colour: 'pink' },
  GREEN: { colour: 'green' },
  TURQ: { colour: 'turquoise' },
  YELLOW: { colour: 'yellow' },
  NEUTRAL: { colour: 'white' },
  UNDER: { outlining: 0x01 },
  RIGHT: { outlining: 0x02 },
  OVER: { outlining: 0x04 },
  LEFT: { outlining: 0x08 },
  BOX: { outlining: 0x0f },
  OUTL: {},
  // Field validation and double-byte characters have no effect here.
  VDFLD: {},
  VMFILL: {},
  VMFLD: {},
  EGCS: {},
  MIX: {},
  MIXD: {},
};

const CURES: Readonly<Record<string, string>> = {
  BRT: 'That is BMS. MFS writes HI.',
  DRK: 'That is BMS. MFS writes NODISP.',
  UNPROT: 'That is BMS. MFS writes NOPROT.',
  ASKIP: 'That is BMS. MFS writes PROT,NUM.',
  FSET: 'That is BMS. MFS writes MOD.',
  IC: 'That is BMS. MFS places the cursor by CURSOR on the DPAGE.',
  WHITE: 'MFS writes NEUTRAL.',
};
const SYMBOL_SETS = ['PX', 'PC', 'EGCS'];

/** Reads ATTR and EATTR over `defaults`. */
export function readAttributes(attr: OperandValue, eattr: OperandValue, defaults: DeviceAttributes): DeviceAttributes {
  const changes = [...attr.items.map((item) => wordOf(item, BASIC)), ...eattr.items.map(extendedOf)];
  const attributes: DeviceAttributes = Object.assign({}, defaults, ...changes);
  const outlining = changes.reduce((sum, change) => sum | (change.outlining ?? 0), 0);
  const isDetectable = attributes.intensity === 'normal' && attr.items.some(({ text }) => /^I?DET$/.test(text ?? ''));
  return { ...attributes, ...(outlining > 0 && { outlining }), ...(isDetectable && { intensity: 'detectable' }) };
}

function wordOf(item: OperandValue, words: Words): Partial<DeviceAttributes> {
  return words[item.oneOf(Object.keys(words), CURES) ?? ''] ?? {};
}

function extendedOf(item: OperandValue): Partial<DeviceAttributes> {
  const { value } = item;
  if (value?.kind === 'literal' && SYMBOL_SETS.includes(value.prefix)) return {};
  if (value?.kind === 'literal' && value.prefix === 'OUTL')
    return { outlining: Number.parseInt(value.text, 16) & 0x0f };
  return wordOf(item, EXTENDED);
}
