// Compiles the stage 1 macros that define programs, transactions, databases and LTERMs.

import type { OperandValue, Statement } from '../../cards/index.ts';
import { ANY_POSITIONALS, Diagnostics, MACRO_REMEDY, Operands, reportUnknownOperation } from '../../cards/index.ts';
import { didYouMean } from '../../errors/index.ts';
import { words } from '../../text/index.ts';
import { OPERATIONS } from '../operations.ts';
import type { ProgramDefinition, TransactionDefinition } from './definition.ts';
import {
  CLASSES,
  defaultTransaction,
  HALFWORD,
  PRIORITIES,
  REGIONS,
  SPA_SIZES,
  UNLIMITED,
  withForcedMode,
} from './definition.ts';
import type { Stage1Builder } from './resources.ts';

const DATABASE_RULES = { keywords: ['DBD', 'ACCESS'], remedies: { NAME: 'Write DBD.' }, positional: 2, tolerant: true };
const APPLCTN_RULES = {
  keywords: ['PSB', 'GPSB', 'PGMTYPE', 'SCHDTYP', 'FPATH', 'LANG', 'SYSID', 'IQF', 'TRANSTAT'],
  remedies: { NAME: 'Write PSB.', PSBNAME: 'Write PSB.' },
  positional: 2,
  tolerant: true,
};
const RTCODE_RULES = { keywords: ['CODE', 'INQUIRY'], aliases: { INQ: 'INQUIRY' }, tolerant: true };
const RESOURCE_MACROS = ['APPLCTN', 'TRANSACT', 'DATABASE'];

/** The APPLCTN that a TRANSACT stands under. */
interface Applctn {
  readonly program: ProgramDefinition;
  readonly class: number | undefined;
  /** It runs in another IMS. */
  readonly remote: boolean;
}

const TRANSACT_RULES = {
  keywords: words(`CODE MODE MSGTYPE PRTY PROCLIM PARLIM MAXRGN SERIAL INQUIRY SPA EDIT SEGSIZE SEGNO AOI FPATH SYSID
    SCHD DCLWA ROUTING EXPRTIME TRANSTAT WFI`),
  aliases: { INQ: 'INQUIRY' },
  remedies: { NAME: 'Write CODE.', CLASS: 'Write the class as the third item of MSGTYPE.' },
  positional: 1,
  tolerant: true,
};
const MESSAGE_TYPES = ['MULTSEG', 'SNGLSEG', 'RESPONSE', 'NONRESPONSE'];

/** Adds what a stage 1 deck defines. Macros for the network and for storage are skipped. */
export function compileMacros(statements: readonly Statement[], resources: Stage1Builder): void {
  let application: Applctn | undefined;
  for (const statement of statements) {
    const { operation } = statement;
    if (operation === 'APPLCTN') application = readApplication(statement, resources);
    else if (operation === 'TRANSACT') addTransactions(statement, application, resources);
    else if (operation === 'RTCODE') addRoutingCodes(statement, application, resources);
    else if (operation === 'DATABASE') addDatabases(statement, resources);
    else if (operation === 'NAME') addLterms(statement, resources);
    else if (operation === 'IMSCTRL') resources.imsId = readImsId(statement);
    else if (!OPERATIONS.stage1.includes(operation)) reportUnknown(statement, resources.diagnostics);
  }
}

/** IMSCTRL's many other operands are not checked. */
function readImsId(statement: Statement): string | undefined {
  return new Operands(statement, new Diagnostics(), { keywords: ['IMSID'] }).optional('IMSID').text;
}

function readApplication(statement: Statement, resources: Stage1Builder): Applctn {
  const isValid = resources.watch(statement);
  const operands = new Operands(statement, resources.diagnostics, APPLCTN_RULES);
  for (const word of operands.positional) word.oneOf(['RESIDENT', 'DOPT']);
  const generated = operands.optional('GPSB');
  if (generated.present && operands.optional('PSB').present) generated.error('Give PSB or GPSB, not both.');
  const name = (generated.present ? generated : operands.required('PSB')).name() ?? '';

  const [words, messageClass] = wordsAndClass(operands.optional('PGMTYPE'), ['TP', 'BATCH', 'OVLY']);
  const program = {
    name,
    generatedPsb: generated.present,
    type: words.includes('BATCH') ? 'BATCH' : 'TP',
    parallel: operands.optional('SCHDTYP').oneOf(['SERIAL', 'PARALLEL']) === 'PARALLEL',
    fastPath: usesFastPath(operands.optional('FPATH')),
    at: statement.at,
  } as const;
  const application = { program, class: messageClass, remote: operands.optional('SYSID').present };
  if (!application.remote) resources.programs.push({ name, definition: program, isValid: isValid() });
  return application;
}

function addTransactions(statement: Statement, owner: Applctn | undefined, resources: Stage1Builder): undefined {
  if (!owner) return resources.diagnostics.error(statement.at, 'TRANSACT must follow the APPLCTN of its program.');
  const isValid = resources.watch(statement);
  const operands = new Operands(statement, resources.diagnostics, TRANSACT_RULES);
  const codes = operands.required('CODE').names();
  const transaction = readTransact(operands, owner);
  const isRemote = owner.remote || operands.optional('SYSID').present;
  if (!isRemote) resources.addTransactions(codes, transaction, isValid() && owner.program.name !== '');
}

function addRoutingCodes(statement: Statement, owner: Applctn | undefined, resources: Stage1Builder): void {
  const codes = new Operands(statement, resources.diagnostics, RTCODE_RULES).required('CODE');
  if (owner?.program.fastPath) for (const code of codes.names()) resources.routingCodes.set(code, owner.program.name);
  else resources.diagnostics.error(statement.at, 'RTCODE must follow an APPLCTN that has FPATH=YES.');
}

function addDatabases(statement: Statement, resources: Stage1Builder): void {
  const isValid = resources.watch(statement);
  const operands = new Operands(statement, resources.diagnostics, DATABASE_RULES);
  for (const word of operands.positional) word.oneOf(['INDEX', 'RESIDENT']);
  const access = operands.optional('ACCESS').oneOf(['EX', 'UP', 'RD', 'RO']) ?? 'EX';
  for (const name of operands.required('DBD').names()) {
    resources.databases.push({ name, definition: { name, access, at: statement.at }, isValid: isValid() });
  }
}

/** Each positional operand is `name`, `(name,MASTER)` or `(name,SECONDARY)`. */
function addLterms(statement: Statement, { lterms, diagnostics }: Stage1Builder): void {
  const names = { ...statement, operands: statement.operands.filter(({ keyword }) => keyword === undefined) };
  for (const operand of new Operands(names, diagnostics, ANY_POSITIONALS).positional) {
    const name = operand.item(0).name();
    const master = operand.item(1).text === 'MASTER' || operand.item(1).text === 'PRIMARY';
    if (name && !lterms.has(name)) lterms.set(name, { name, master, at: statement.at });
  }
}

/** Each release and each shop has macros of its own, so only a likely misspelling is an error. */
function reportUnknown(statement: Statement, diagnostics: Diagnostics): void {
  const { label = '', operation, at } = statement;
  if (RESOURCE_MACROS.includes(label) || didYouMean(operation, RESOURCE_MACROS)) {
    reportUnknownOperation(statement, 'stage 1', RESOURCE_MACROS, diagnostics);
  } else {
    diagnostics.warn(at, `${operation} is not a stage 1 macro, and is skipped.`, MACRO_REMEDY);
  }
}

/** Without its code. */
function readTransact(operands: Operands, owner: Applctn): TransactionDefinition {
  const defaults = defaultTransaction('', owner.program.name, operands.statement.at);
  const isFastPath = owner.program.fastPath || usesFastPath(operands.optional('FPATH'));
  const [words, messageClass] = wordsAndClass(operands.optional('MSGTYPE'), MESSAGE_TYPES);
  const inquiry = operands.optional('INQUIRY');
  inquiry.item(0).yesOrNo(); // Checked, but it has no effect here.
  const hasWfi = operands.at(0, 'The positional operand').oneOf(['WFI']) !== undefined;
  return withForcedMode({
    ...defaults,
    ...readScheduling(operands, defaults),
    class: messageClass ?? owner.class ?? defaults.class,
    waitForInput: hasWfi || operands.optional('WFI').yesOrNo() === true,
    responseMode: words.includes('RESPONSE') || isFastPath,
    commitsEachMessage: operands.optional('MODE').oneOf(['SNGL', 'MULT']) === 'SNGL' || isFastPath,
    upperCase: operands.optional('EDIT').item(0).oneOf(['UC', 'ULC']) !== 'ULC',
    recoverable: inquiry.item(1).oneOf(['RECOVER', 'NORECOV', 'RECOV', 'NORECOVER'])?.startsWith('NO') !== true,
    spa: readSpa(operands.optional('SPA')),
    segmentSize: operands.optional('SEGSIZE').integer(...HALFWORD) ?? 0,
    segmentCount: operands.optional('SEGNO').integer(...HALFWORD) ?? 0,
    mayIssueCommands: (operands.optional('AOI').oneOf(['NO', 'YES', 'TRAN', 'CMD']) ?? 'NO') !== 'NO',
    fastPath: isFastPath,
  });
}

/** YES, NO, or the size of a buffer. */
function usesFastPath(operand: OperandValue): boolean {
  return /^\d+$/.test(operand.text ?? '') ? Number(operand.text) > 0 : (operand.yesOrNo() ?? false);
}

/** The items of PGMTYPE or MSGTYPE, which may come in any order. */
function wordsAndClass({ items }: OperandValue, choices: readonly string[]): [string[], number | undefined] {
  const number = items.find((item) => /^\d+$/.test(item.text ?? ''));
  const words = items.filter((item) => item !== number).flatMap((item) => item.oneOf(choices) ?? []);
  return [words, number?.integer(...CLASSES)];
}

function readScheduling(operands: Operands, defaults: TransactionDefinition): Partial<TransactionDefinition> {
  const priority = operands.optional('PRTY');
  const limit = operands.optional('PROCLIM');
  const parallel = operands.optional('PARLIM');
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
