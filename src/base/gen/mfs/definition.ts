import type { SourceLocation } from '../../cards/index.ts';
import type { PackedMap } from '../packed.ts';

/** Everything that a set of MFS source files defines. DO loops are expanded and defaults are filled in. */
export interface MfsDefinitions {
  readonly formats: PackedMap<Format>;
  readonly messages: PackedMap<MessageDescriptor, 'type' | 'format'>;
  readonly tables: PackedMap<ControlTable>;
}

/** A MID or a MOD. */
export interface MessageDescriptor {
  readonly name: string;
  readonly type: 'INPUT' | 'OUTPUT';
  /** SOR: the name of a FMT. */
  readonly format: string;
  /** `SOR=(name,IGNORE)`: prefers the DEV that has FEAT=IGNORE. */
  readonly ignoresFeatures: boolean;
  readonly option: 1 | 2 | 3;
  /** PAGE=YES: the operator may turn to any logical page. */
  readonly operatorPaging: boolean;
  /** For the device fields of a DPAGE that has FILL=NONE. */
  readonly fill: Fill;
  /** At least one: source with no LPAGE has one implied. */
  readonly pages: readonly LogicalPage[];
  readonly at: SourceLocation;
}

export interface LogicalPage {
  /** SOR: names of DPAGEs. Empty if the LPAGE is implied. */
  readonly devicePages: readonly string[];
  readonly condition: PageCondition | undefined;
  /** The LPAGE's NXT, or else the MSG's. */
  readonly next: string | undefined;
  /** PROMPT: shown in a DFLD on the last logical page of a message. */
  readonly prompt: { readonly field: string; readonly text: string } | undefined;
  readonly password: readonly MessageField[];
  readonly segments: readonly MessageSegment[];
  readonly at: SourceLocation;
}

export type Comparison = 'EQ' | 'NE' | 'GT' | 'GE' | 'LT' | 'LE';

/** COND: a test of the first segment of a logical page. */
export interface PageCondition {
  /** From the start of LLZZ, so the first data byte is at 4. */
  readonly offset: number;
  readonly comparison: Comparison;
  readonly value: string;
}

export interface MessageSegment {
  /** False for GRAPHIC=NO: the segment is never upper-cased. */
  readonly graphic: boolean;
  readonly fields: readonly MessageField[];
  /** With LLZZ, when every field is present. */
  readonly length: number;
}

/** An MFLD. With neither a device field nor a literal it is filler. */
export interface MessageField {
  readonly label: string | undefined;
  /** The name of a DFLD, or of the PF key field or the cursor field. */
  readonly deviceField: string | undefined;
  /** On input, what the field holds when the device sends nothing for it. On output, what it always shows. */
  readonly literal: string | undefined;
  readonly systemLiteral: SystemLiteral | undefined;
  /** `(,SCA)`: the system control area. */
  readonly isControlArea: boolean;
  /** From the start of LLZZ, so the first field is at 4. */
  readonly offset: number;
  /** The bytes that it takes in the segment, attribute bytes included: 0 for a literal in a MOD. */
  readonly length: number;
  /** `LTH=(pp,nn)`: how many leading bytes of the device's data to drop. */
  readonly skip: number;
  /** The leading bytes that ATTR reserves: two for YES, and two for each extended attribute. */
  readonly attributeBytes: number;
  /** Whether ATTR says YES. `ATTR=(,1)` has room for an extended attribute alone. */
  readonly hasBasicAttributes: boolean;
  readonly justify: 'L' | 'R';
  readonly fill: Fill;
  /** The DO loop that made it: the index of its first field in the segment, and the number of repetitions. */
  readonly loop: { readonly start: number; readonly count: number } | undefined;
  readonly at: SourceLocation;
}

export type SystemLiteral = `DATE${1 | 2 | 3 | 4}${'' | 'Y4'}` | 'TIME' | 'LTNAME' | 'LTSEQ' | 'LTMSG' | 'LPAGENO';

/** `C'c'` is a character; `X'hh'` is a byte of EBCDIC; `tab` is PT. */
export type Fill =
  | { readonly kind: 'character'; readonly character: string }
  | { readonly kind: 'byte'; readonly byte: number }
  | { readonly kind: 'null' }
  | { readonly kind: 'tab' };

/** A FMT. It has no devices if all were skipped as other than 3270 displays. */
export interface Format {
  readonly name: string;
  readonly devices: readonly DeviceFormat[];
  readonly at: SourceLocation;
}

/** A DEV with what follows it: the DIF and the DOF for one size of screen. */
export interface DeviceFormat {
  readonly rows: number;
  readonly columns: number;
  readonly ignoresFeatures: boolean;
  /** DSCA as a number, or 0. */
  readonly controlArea: number;
  readonly systemMessageField: string | undefined;
  /** The field that receives the literal of a PF key. */
  readonly keyField: string | undefined;
  /** PEN and CARD: fields that an MFLD may name, and that never receive data. */
  readonly idleFields: readonly string[];
  readonly keys: readonly FunctionKey[];
  readonly pages: readonly DevicePage[];
  readonly at: SourceLocation;
}

export const CONTROL_FUNCTIONS = ['NEXTPP', 'NEXTLP', 'NEXTMSG', 'NEXTMSGP', 'ENDMPPI'] as const;
export type ControlFunction = (typeof CONTROL_FUNCTIONS)[number];

/** A PF key has either a literal or a control function. */
export interface FunctionKey {
  readonly number: number;
  readonly literal: string | undefined;
  readonly control: ControlFunction | undefined;
}

/** A DPAGE: one logical page, of one or more physical pages. */
export interface DevicePage {
  readonly name: string | undefined;
  /** Undefined for FILL=NONE, which leaves the choice to the MOD. */
  readonly fill: Fill | undefined;
  /** MULT=YES: one input message may come from all its physical pages. */
  readonly multiplePageInput: boolean;
  /** One for each physical page, in order. */
  readonly cursors: readonly Cursor[];
  readonly fields: readonly DeviceField[];
  readonly at: SourceLocation;
}

/** Lines and columns count from 1, as in the source. */
export interface Cursor {
  readonly line: number;
  readonly column: number;
  /** The name by which an MFLD receives or sets the cursor's position. */
  readonly field: string | undefined;
  readonly at: SourceLocation;
}

/** A DFLD. Its position is that of its first character; the attribute takes the cell before. All count from 1. */
export interface DeviceField {
  readonly name: string | undefined;
  readonly literal: string | undefined;
  readonly isPassword: boolean;
  readonly line: number;
  readonly column: number;
  readonly physicalPage: number;
  readonly length: number;
  readonly attributes: DeviceAttributes;
  /** OPCTL: the name of a TABLE. */
  readonly controlTable: string | undefined;
  readonly at: SourceLocation;
}

export interface DeviceAttributes {
  readonly protected: boolean;
  readonly numeric: boolean;
  readonly intensity: 'normal' | 'detectable' | 'bright' | 'dark';
  readonly modified: boolean;
  readonly colour?: 'blue' | 'red' | 'pink' | 'green' | 'turquoise' | 'yellow' | 'white' | undefined;
  readonly highlight?: 'blink' | 'reverse' | 'underline' | undefined;
  /** 1 under, 2 right, 4 over, 8 left. */
  readonly outlining?: number | undefined;
}

/** A TABLE: tests of what the operator typed in a field, tried in order. */
export interface ControlTable {
  readonly name: string;
  readonly tests: readonly ControlTest[];
  readonly at: SourceLocation;
}

/** An IF. */
export interface ControlTest {
  /** Text to compare the field's data with, or a number to compare its length with. */
  readonly value: string | number;
  readonly comparison: Comparison;
  /** A function, or the index of a later test to go on from. */
  readonly action: ControlFunction | 'PAGEREQ' | 'NOFUNC' | number;
}
