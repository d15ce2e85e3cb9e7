import type { SourceLocation } from '../../cards/diagnostic.ts';
import type { ProgramDefinition, TransactionDefinition } from './definition.ts';

/** IMS's way to say "no limit". */
export const UNLIMITED = 65_535;

/** An APPLCTN with only its PSB. */
export function defaultProgram(name: string, at: SourceLocation): ProgramDefinition {
  return { name, generatedPsb: false, type: 'TP', parallel: false, fastPath: false, at };
}

/** A TRANSACT with only its CODE. */
export function defaultTransaction(code: string, program: string, at: SourceLocation): TransactionDefinition {
  return {
    code,
    program,
    class: 1,
    normalPriority: 1,
    limitPriority: 1,
    limitCount: UNLIMITED,
    processingLimit: { count: UNLIMITED, seconds: UNLIMITED },
    parallelLimit: undefined,
    maxRegions: 0,
    serial: false,
    waitForInput: false,
    responseMode: false,
    multiSegment: true,
    commitsEachMessage: false,
    upperCase: true,
    inquiry: false,
    recoverable: true,
    spa: undefined,
    segmentSize: 0,
    segmentCount: 0,
    mayIssueCommands: false,
    at,
  };
}

/** IMS forces MODE=SNGL on a conversation and on a transaction that waits for input. */
export function withForcedMode(transaction: TransactionDefinition): TransactionDefinition {
  const isForced = transaction.spa !== undefined || transaction.waitForInput;
  return isForced ? { ...transaction, commitsEachMessage: true } : transaction;
}
