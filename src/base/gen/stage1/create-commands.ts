// Reads and compiles the CREATE commands that can stand in for stage 1 macros.

import type { Diagnostics, Operand, SourceFile, Statement, Term, Word } from '../../cards/index.ts';
import { expandTabs, LocatedText, Operands, parseTerms } from '../../cards/index.ts';
import { words } from '../../text/index.ts';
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

export const CREATE_COMMAND =
  /^\s*(?:CREATE|CRE)\s+(?:TRAN|PGM|DB|RTC)(?:DESC)?(?:\s+(?:NAME\s*\(|[+-]\s*$|[+-]\s+\d{8}$))/i;

const GROUPS = ['SET', 'LIKE'];
const COMMENT = /\/\*.*?(?:\*\/|$)/g;
const SEQUENCE_NUMBER = /(?<=^.{72})\d{8}\s*$/;
const CONTINUATION = /[+-]\s*$/;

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
 * Reads the CREATE commands of a file, and skips other commands. `CREATE TRAN NAME(A) SET(PGM(B))` becomes the
 * statement `TRAN NAME=(A),PGM=(B)`, and the DESC or RSC of a LIKE becomes a keyword in the same way.
 */
export function readCreateCommands(source: SourceFile, diagnostics: Diagnostics): Statement[] {
  return joinLines(source).flatMap((command) => {
    const { terms, fault } = parseTerms(command.text);
    const [verb, resource, ...rest] = terms;
    if (!verb || !resource || !/^CRE(?:ATE)?$/i.test(verb.text)) return [];
    const openSet = rest.find(isUnclosedSet);
    if (openSet) {
      const remedy = 'Add a bracket, or a + if the command continues.';
      diagnostics.warn(command.locate(openSet.offset), 'This SET is never closed.', remedy);
    } else if (fault) diagnostics.error(command.locate(fault.offset), fault.message, fault.remedy);
    const faulty = !openSet && fault !== undefined;
    const operands = faulty ? [] : operandsOf([...(resource.list?.terms ?? []), ...rest], command);
    const at = command.locate(verb.offset);
    return [{ label: undefined, operation: resource.text.toUpperCase(), operands, at, faulty }];
  });
}

/** A last SET that lacks only its own closing bracket can mean just one thing. */
function isUnclosedSet({ text, list }: Term): boolean {
  if (text.toUpperCase() !== 'SET' || !list || list.end !== undefined) return false;
  const isFlat = (term: Term): boolean => !term.list?.terms.some((value) => value.list);
  return list.terms.at(-1)?.list?.end !== undefined && list.terms.every(isFlat);
}

function joinLines({ file, text, firstLine = 1 }: SourceFile): LocatedText[] {
  const commands: LocatedText[] = [];
  let isContinued = false;
  for (const [index, raw] of text.split('\n').entries()) {
    const line = expandTabs(raw)
      .replace(SEQUENCE_NUMBER, '')
      .replace(COMMENT, (comment) => ' '.repeat(comment.length));
    if (line.trim() === '' || line.startsWith('*') || line.startsWith('//')) continue;
    const at = { file, line: firstLine + index, column: 1 };
    if (!isContinued) commands.push(new LocatedText(at));
    commands.at(-1)?.append(`${line.replace(CONTINUATION, '')} `, at);
    isContinued = CONTINUATION.test(line);
  }
  return commands;
}

/** SET and LIKE only group other keywords. */
function operandsOf(terms: readonly Term[], command: LocatedText): Operand[] {
  return terms.flatMap(({ text, offset, list }): Operand[] => {
    const [keyword, at] = [text.toUpperCase(), command.locate(offset)];
    if (keyword === '' || GROUPS.includes(keyword)) return operandsOf(list?.terms ?? [], command);
    if (!list) return [{ keyword: undefined, value: { kind: 'word', text, at }, at }];
    const items = wordsOf(list.terms, command);
    return [{ keyword, value: { kind: 'list', items, at: items[0]?.at ?? command.locate(list.start + 1) }, at }];
  });
}

/** Brackets among a keyword's values mean nothing. Quotes are kept, or CLASS(X'10') would pass for class 10. */
function wordsOf(terms: readonly Term[], command: LocatedText): Word[] {
  return terms.flatMap(({ text: inner, prefix, offset, list }): Word[] => {
    const text = prefix === undefined ? inner : `${prefix}'${inner}'`;
    const rest = wordsOf(list?.terms ?? [], command);
    return text === '' ? rest : [{ kind: 'word', text, at: command.locate(offset) }, ...rest];
  });
}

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
  // These two are checked, but have no effect here.
  operands.optional('MSGTYPE').oneOf(['MULTSEG', 'SNGLSEG']);
  flag('INQ', false);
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
    commitsEachMessage: operands.optional('CMTMODE').oneOf(['SNGL', 'MULT']) !== 'MULT',
    upperCase: flag('EDITUC', defaults.upperCase),
    recoverable: flag('RECOVER', defaults.recoverable),
    spa: size === undefined ? undefined : { size, keepsTruncatedData },
    segmentSize: number('SEGSZ', HALFWORD, defaults.segmentSize),
    segmentCount: number('SEGNO', HALFWORD, defaults.segmentCount),
    mayIssueCommands: (operands.optional('AOCMD').oneOf(['N', 'Y', 'TRAN', 'CMD']) ?? 'N') !== 'N',
    fastPath,
  });
}
