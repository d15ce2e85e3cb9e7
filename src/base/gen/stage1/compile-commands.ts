import { Operands, type Statement } from '../../cards/index.ts';
import { words } from '../../text/index.ts';
import type { ProgramDefinition } from './definition.ts';
import {
  CLASSES,
  defaultTransaction,
  HALFWORD,
  PRIORITIES,
  REGIONS,
  SPA_SIZES,
  type TransactionDefinition,
  UNLIMITED,
  withForcedMode,
} from './definition.ts';
import type { Stage1Builder } from './resources.ts';

const COMMON_KEYWORDS = ['NAME', 'DESC', 'RSC', 'DEFAULT'];
const KEYWORDS: Readonly<Record<string, readonly string[]>> = {
  DB: words('ACCTYPE RESIDENT'),
  PGM: words('BMPTYPE DOPT FP GPSB LANG RESIDENT SCHDTYPE TRANSTAT'),
  RTC: words('PGM INQ'),
  TRAN: words(`PGM AOCMD CLASS CMTMODE CONV DCLWA DIRROUTE EDITRTN EDITUC EMHBSZ EXPRTIME FP INQ LCT LPRI MAXRGN MSGTYPE
    MSNAME NPRI PARLIM PLCT PLCTTIME RECOVER REMOTE RESP SEGNO SEGSZ SERIAL SIDL SIDR SPASZ SPATRUNC TRANSTAT WFI`),
};
const ACCESS_TYPES = { EXCL: 'EX', UPD: 'UP', READ: 'RD', BRWS: 'RO' } as const;
const HUNDREDTHS = 100;

/**
 * Adds what CREATE DB, PGM, RTC and TRAN define, with their descriptors. Some defaults differ from those of the macros.
 */
export function compileCommands(commands: readonly Statement[], resources: Stage1Builder): void {
  const models = new Map<string, Statement>();
  for (const written of commands) {
    const resource = written.operation.replace(/DESC$/, '');
    const keywords = KEYWORDS[resource];
    if (!keywords) continue;
    const isValid = resources.watch(written);
    const rules = { keywords: [...COMMON_KEYWORDS, ...keywords], tolerant: true };
    const statement = withModel(new Operands(written, resources.diagnostics, rules), resource, models);
    const operands = new Operands(statement, resources.diagnostics, rules);
    const names = operands.required('NAME').names();
    const isDescriptor = resource !== written.operation;
    for (const name of names) models.set(`${resource} ${isDescriptor ? 'DESC' : 'RSC'} ${name}`, statement);
    if (!isDescriptor) addResources(names, operands, isValid, resources);
  }
}

/** Adds the attributes of LIKE's model that the command does not set. IMS's own descriptors hold the defaults. */
function withModel(operands: Operands, resource: string, models: ReadonlyMap<string, Statement>): Statement {
  const { statement } = operands;
  const like = operands.optional('DESC').present ? operands.optional('DESC') : operands.optional('RSC');
  const model = models.get(`${resource} ${like.subject} ${like.text}`);
  if (like.text && !model && !/^D[BF][FS]DS/.test(like.text)) {
    like.warn(`The model ${like.text} is not created above, so the defaults apply.`);
  }
  const own = new Set(statement.operands.map(({ keyword }) => keyword));
  const inherited = model?.operands.filter(({ keyword }) => !own.has(keyword) && keyword !== 'NAME') ?? [];
  return { ...statement, operands: [...statement.operands, ...inherited] };
}

function addResources(names: string[], operands: Operands, isValid: () => boolean, into: Stage1Builder): void {
  const { at, operation: resource } = operands.statement;
  if (resource === 'RTC') {
    const program = operands.required('PGM').name();
    if (program) for (const code of names) into.routingCodes.set(code, program);
  } else if (resource === 'DB') {
    const access = ACCESS_TYPES[operands.optional('ACCTYPE').oneOf(['EXCL', 'UPD', 'READ', 'BRWS']) ?? 'UPD'];
    for (const name of names) into.databases.push({ name, definition: { name, access, at }, isValid: isValid() });
  } else if (resource === 'PGM') {
    const program = readProgram(operands);
    for (const name of names) into.programs.push({ name, definition: { name, ...program }, isValid: isValid() });
  } else if (!operands.optional('REMOTE').yesOrNo()) {
    into.addTransactions(names, readTransaction(operands), isValid());
  }
}

function readProgram(operands: Operands): Omit<ProgramDefinition, 'name'> {
  return {
    generatedPsb: operands.optional('GPSB').yesOrNo() ?? false,
    type: operands.optional('BMPTYPE').yesOrNo() ? 'BATCH' : 'TP',
    parallel: operands.optional('SCHDTYPE').oneOf(['PARALLEL', 'SERIAL']) !== 'SERIAL',
    fastPath: operands.optional('FP').oneOf(['N', 'E']) === 'E',
    at: operands.statement.at,
  };
}

function readTransaction(operands: Operands): TransactionDefinition {
  const defaults = defaultTransaction('', operands.required('PGM').name() ?? '', operands.statement.at);
  const flag = (keyword: string, fallback: boolean): boolean => operands.optional(keyword).yesOrNo() ?? fallback;
  const number = (keyword: string, [min, max]: readonly [number, number], fallback: number): number =>
    operands.optional(keyword).integer(min, max) ?? fallback;
  const parallelLimit = number('PARLIM', HALFWORD, UNLIMITED);
  const size = flag('CONV', false) ? operands.required('SPASZ').integer(...SPA_SIZES) : undefined;
  const keepsTruncatedData = operands.optional('SPATRUNC').oneOf(['S', 'R']) !== 'R';
  const fastPath = (operands.optional('FP').oneOf(['N', 'E', 'P']) ?? 'N') !== 'N';
  return withForcedMode({
    ...defaults,
    class: number('CLASS', CLASSES, defaults.class),
    normalPriority: number('NPRI', PRIORITIES, defaults.normalPriority),
    limitPriority: number('LPRI', PRIORITIES, defaults.limitPriority),
    limitCount: number('LCT', HALFWORD, defaults.limitCount),
    processingLimit: {
      count: number('PLCT', HALFWORD, UNLIMITED),
      seconds: number('PLCTTIME', [1, UNLIMITED * HUNDREDTHS], UNLIMITED * HUNDREDTHS) / HUNDREDTHS,
    },
    parallelLimit: parallelLimit === UNLIMITED ? undefined : parallelLimit,
    maxRegions: number('MAXRGN', REGIONS, defaults.maxRegions),
    serial: flag('SERIAL', defaults.serial),
    waitForInput: flag('WFI', defaults.waitForInput),
    responseMode: flag('RESP', fastPath),
    multiSegment: operands.optional('MSGTYPE').oneOf(['MULTSEG', 'SNGLSEG']) !== 'SNGLSEG',
    commitsEachMessage: operands.optional('CMTMODE').oneOf(['SNGL', 'MULT']) !== 'MULT',
    upperCase: flag('EDITUC', defaults.upperCase),
    inquiry: flag('INQ', defaults.inquiry),
    recoverable: flag('RECOVER', defaults.recoverable),
    spa: size === undefined ? undefined : { size, keepsTruncatedData },
    segmentSize: number('SEGSZ', HALFWORD, defaults.segmentSize),
    segmentCount: number('SEGNO', HALFWORD, defaults.segmentCount),
    mayIssueCommands: (operands.optional('AOCMD').oneOf(['N', 'Y', 'TRAN', 'CMD']) ?? 'N') !== 'N',
    fastPath,
  });
}
