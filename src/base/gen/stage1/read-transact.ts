import type { Diagnostics } from '../../cards/diagnostic.ts';
import { Operands, type OperandValue } from '../../cards/operands.ts';
import type { Statement } from '../../cards/statement.ts';
import { words } from '../../text/words.ts';
import { defaultTransaction, UNLIMITED, withForcedMode } from './defaults.ts';
import type { ProgramDefinition, TransactionDefinition } from './definition.ts';
import { CLASSES, HALFWORD, PRIORITIES, REGIONS, SPA_SIZES } from './limits.ts';

/** The APPLCTN that a TRANSACT stands under. */
export interface Application {
  readonly program: ProgramDefinition;
  readonly class: number | undefined;
  /** It runs in another IMS. */
  readonly remote: boolean;
}

const RULES = {
  keywords:
    words(`CODE MODE MSGTYPE PRTY PROCLIM PARLIM MAXRGN SERIAL INQUIRY SPA EDIT SEGSIZE SEGNO AOI FPATH SYSID SCHD
    DCLWA ROUTING EXPRTIME TRANSTAT WFI`),
  aliases: { INQ: 'INQUIRY' },
  cures: { NAME: 'Write CODE.', CLASS: 'Write the class as the third item of MSGTYPE.' },
  positional: 1,
  tolerant: true,
};
const MESSAGE_TYPES = ['MULTSEG', 'SNGLSEG', 'RESPONSE', 'NONRESPONSE'];

/** One definition for each code that is not remote. */
export function readTransact(
  statement: Statement,
  owner: Application,
  diagnostics: Diagnostics,
): TransactionDefinition[] {
  const operands = new Operands(statement, diagnostics, RULES);
  const codes = operands.required('CODE').items.flatMap((code) => code.name() ?? []);
  const defaults = defaultTransaction('', owner.program.name, statement.at);
  const isFastPath = owner.program.fastPath || usesFastPath(operands.optional('FPATH'));
  const [words, messageClass] = readMessageType(operands.optional('MSGTYPE'));
  const inquiry = operands.optional('INQUIRY');
  const transaction = withForcedMode({
    ...defaults,
    ...readScheduling(operands, defaults),
    class: messageClass ?? owner.class ?? defaults.class,
    waitForInput:
      operands.at(0, 'The positional operand').oneOf(['WFI']) !== undefined ||
      operands.optional('WFI').yesOrNo() === true,
    responseMode: words.includes('RESPONSE') || isFastPath,
    multiSegment: !words.includes('SNGLSEG') && !isFastPath,
    commitsEachMessage: operands.optional('MODE').oneOf(['SNGL', 'MULT']) === 'SNGL' || isFastPath,
    upperCase: operands.optional('EDIT').item(0).oneOf(['UC', 'ULC']) !== 'ULC',
    inquiry: inquiry.item(0).yesOrNo() ?? false,
    recoverable: inquiry.item(1).oneOf(['RECOVER', 'NORECOV', 'RECOV', 'NORECOVER'])?.startsWith('NO') !== true,
    spa: readSpa(operands.optional('SPA')),
    segmentSize: operands.optional('SEGSIZE').integer(...HALFWORD) ?? 0,
    segmentCount: operands.optional('SEGNO').integer(...HALFWORD) ?? 0,
    mayIssueCommands: (operands.optional('AOI').oneOf(['NO', 'YES', 'TRAN', 'CMD']) ?? 'NO') !== 'NO',
    fastPath: isFastPath,
  });
  return owner.remote || operands.optional('SYSID').present ? [] : codes.map((code) => ({ ...transaction, code }));
}

/** YES, NO, or the size of a buffer. */
export function usesFastPath(operand: OperandValue): boolean {
  return /^\d+$/.test(operand.text ?? '') ? Number(operand.text) > 0 : (operand.yesOrNo() ?? false);
}

/** The words and the class of MSGTYPE, which may come in any order. */
function readMessageType(operand: OperandValue): [words: (string | undefined)[], messageClass: number | undefined] {
  const number = operand.items.find((item) => /^\d+$/.test(item.text ?? ''));
  const words = operand.items.filter((item) => item.at !== number?.at).map((item) => item.oneOf(MESSAGE_TYPES));
  return [words, number?.integer(...CLASSES)];
}

function readScheduling(operands: Operands, defaults: TransactionDefinition): Partial<TransactionDefinition> {
  const [priority, limit, parallel] = [
    operands.optional('PRTY'),
    operands.optional('PROCLIM'),
    operands.optional('PARLIM'),
  ];
  const parallelLimit = parallel.text === 'NONE' ? undefined : parallel.integer(...HALFWORD);
  return {
    normalPriority: priority.item(0).integer(...PRIORITIES) ?? defaults.normalPriority,
    limitPriority: priority.item(1).integer(...PRIORITIES) ?? defaults.limitPriority,
    limitCount: priority.item(2).integer(...HALFWORD) ?? defaults.limitCount,
    processingLimit: {
      count: limit.item(0).integer(...HALFWORD) ?? defaults.processingLimit.count,
      seconds: limit.item(1).integer(...HALFWORD) || defaults.processingLimit.seconds,
    },
    parallelLimit: parallelLimit === UNLIMITED ? undefined : parallelLimit,
    maxRegions: operands.optional('MAXRGN').integer(...REGIONS) ?? defaults.maxRegions,
    serial: operands.optional('SERIAL').yesOrNo() ?? defaults.serial,
  };
}

/** Older releases also said where the SPA was kept, with CORE, DASD and FIXED. */
function readSpa(operand: OperandValue): TransactionDefinition['spa'] {
  const size = operand.item(0).integer(...SPA_SIZES);
  const options = operand.items.slice(1).map((item) => item.oneOf(['STRUNC', 'RTRUNC', 'CORE', 'DASD', 'FIXED']));
  return size === undefined ? undefined : { size, keepsTruncatedData: !options.includes('RTRUNC') };
}
