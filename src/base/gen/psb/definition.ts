import type { SourceLocation } from '../../cards/index.ts';
import type { FieldType } from '../dbd/definition.ts';

/** A program's view of terminals and databases. */
export interface Psb {
  readonly name: string;
  /** In source order, without the I/O PCB. */
  readonly pcbs: readonly PcbDefinition[];
  /** CMPAT=YES: a batch program gets an I/O PCB too. */
  readonly compatible: boolean;
  readonly at: SourceLocation;
}

export type PcbDefinition = AlternatePcbDefinition | DbPcbDefinition | GsamPcbDefinition;

interface NamedPcb {
  /** The label or PCBNAME. */
  readonly name: string | undefined;
  /** False for LIST=NO: the program can reach the PCB by name only. */
  readonly listed: boolean;
  readonly at: SourceLocation;
}

export interface AlternatePcbDefinition extends NamedPcb {
  readonly type: 'TP';
  /** An LTERM or a transaction code. */
  readonly destination: string | undefined;
  readonly modifiable: boolean;
  readonly express: boolean;
  /** ALTRESP=YES: its output counts as the reply in response mode and in a conversation. */
  readonly response: boolean;
}

export interface GsamPcbDefinition extends NamedPcb {
  readonly type: 'GSAM';
  readonly dbd: string;
  readonly procopt: string;
}

export interface DbPcbDefinition extends NamedPcb {
  readonly type: 'DB';
  readonly dbd: string;
  readonly procopt: string;
  readonly keyLength: number;
  readonly multiplePositioning: boolean;
  /** PROCSEQ: the name of a secondary index's DBD. */
  readonly processingSequence: string | undefined;
  readonly segments: readonly SensitiveSegment[];
}

export interface SensitiveSegment {
  readonly name: string;
  /** As the PCB sees it: undefined for its root, and filled in where the source omits PARENT. */
  readonly parent: string | undefined;
  /** Undefined where the PCB's applies. */
  readonly procopt: string | undefined;
  /** INDICES: index DBDs whose XDFLDs may qualify this segment. */
  readonly indices: readonly string[];
  /** SSPTR: the subset pointers that the program may use. */
  readonly subsetPointers?: readonly SensitivePointer[] | undefined;
  /** Empty if the program sees the whole segment. */
  readonly fields: readonly SensitiveField[];
  readonly at: SourceLocation;
}

export interface SensitivePointer {
  /** From 1. */
  readonly number: number;
  readonly updates: boolean;
}

/** A SENFLD or VIRFLD. What is undefined comes from the DBD's field. */
export interface SensitiveField {
  readonly name: string;
  /** A VIRFLD is not stored. */
  readonly virtual: boolean;
  /** 0-based, in the I/O area. Undefined means just past the previous field; a name means where that field starts. */
  readonly offset: number | string | undefined;
  readonly bytes: number | undefined;
  readonly type: FieldType | undefined;
  readonly replaceable: boolean;
  /** A VIRFLD's VALUE: hexadecimal digits for type X, else the text or the number as written. */
  readonly value: string | undefined;
  readonly at: SourceLocation;
}

export function allowsUpdate(procopt: string): boolean {
  return /[AIRD]/.test(procopt);
}
