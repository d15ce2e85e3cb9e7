// Compiles DBD, PSB, MFS and stage 1 source to definitions, and links them.

export { compileFiles, compileHeld, compileTexts } from './compile-sources.ts';
export {
  concatenatedKeyLength,
  type Dbd,
  type Dbds,
  FIELD_TYPES,
  type FieldDefinition,
  type FieldType,
  type GsamDataset,
  type IndexedField,
  isIndexOrganisation,
  keyLengthOf,
  type LogicalChild,
  named,
  type Organisation,
  type Placement,
  pathToRoot,
  type SegmentDefinition,
  type SegmentReference,
  segmentAt,
  TERMINAL_KEY_BYTES,
  totalBytes,
} from './dbd/definition.ts';
export { MAX_SUBSET_POINTERS } from './dbd/draft.ts';
export type { Definitions } from './definitions.ts';
export type {
  Comparison,
  ControlFunction,
  ControlTable,
  ControlTest,
  DeviceAttributes,
  DeviceField,
  DeviceFormat,
  DevicePage,
  Fill,
  Format,
  FunctionKey,
  LogicalPage,
  MessageDescriptor,
  MessageField,
  MfsDefinitions,
  PageCondition,
  SystemLiteral,
} from './mfs/definition.ts';
export { isSameDefinition, LazyMap } from './packed.ts';
export type {
  AlternatePcbDefinition,
  DbPcbDefinition,
  GsamPcbDefinition,
  PcbDefinition,
  Psb,
  SensitiveField,
  SensitiveSegment,
} from './psb/definition.ts';
export { type PcbView, viewOf } from './psb/link-psb.ts';
export { References } from './references.ts';
export { type ReadDeck, readDecks, splitUnits, type Unit } from './sources/decks.ts';
export { type Part, recognise } from './sources/recognise.ts';
export type { DatabaseAccess, LtermDefinition, ProgramDefinition, TransactionDefinition } from './stage1/definition.ts';
export {
  CLASSES,
  defaultProgram,
  defaultTransaction,
  HALFWORD,
  PRIORITIES,
  REGIONS,
  UNLIMITED,
} from './stage1/definition.ts';
