// Compiles MFS source: each definition in turn, its TABLEs, and then the references between definitions.
import type { Diagnostics, SourceLocation } from '../../cards/diagnostic.ts';
import { Operands } from '../../cards/operands.ts';
import type { Operand, Statement } from '../../cards/statement.ts';
import { didYouMean } from '../../errors/did-you-mean.ts';
import { MAX_MFS_STATEMENTS } from '../../limits/limits.ts';
import { type Block, blocksOf, expandStacks, unrolledLength } from './blocks.ts';
import { type CompiledFormat, compileFormat } from './compile-format.ts';
import { compileMessage } from './compile-message.ts';
import type {
  ControlTable,
  ControlTest,
  DevicePage,
  Format,
  LogicalPage,
  MessageDescriptor,
  MfsDefinitions,
} from './definition.ts';
import { COMPARISONS, CONTROL_FUNCTIONS, definitionName } from './shared-operands.ts';

const TABLE_FUNCTIONS = [...CONTROL_FUNCTIONS, 'PAGEREQ', 'NOFUNC'] as const;
/** `DATA,=,'X',NEXTPP` and `DATA='X',NEXTPP` mean the same, so the commas are optional. */
const IF_OPERANDS = /^(?:DATA,?([^,']+),?'(.*)'|LENGTH,?([^,\d]+),?(\d+))(?:,([^,']*))?$/s;

/** What the source defines. A name that maps to undefined had errors, so references to it are not reported too. */
interface MfsCatalog {
  readonly formats: Map<string, CompiledFormat | undefined>;
  readonly messages: Map<string, MessageDescriptor | undefined>;
  readonly tableNames: ReadonlySet<string>;
}

const ELSEWHERE = 'Put its source among the paths given.';
/** Each hint compares every name, so there are no more hints after this many diagnostics. */
const MAX_HINTS = 200;

/** Compiles MFS source, one deck to a file. References may cross files. A definition with errors is left out. */
export function compileMfs(decks: readonly (readonly Statement[])[], diagnostics: Diagnostics): MfsDefinitions {
  const blocks = blocksWithinLimit(decks, diagnostics);
  const blocksFor = (operation: string): Block[] => blocks.filter(({ head }) => head.operation === operation);
  for (const { head } of blocksFor('PDB'))
    diagnostics.warn(head.at, 'This PDB is skipped: screens have no partitions.');

  const tables = compileEach(blocksFor('TABLE'), compileTable, diagnostics);
  const formats = compileEach(blocksFor('FMT'), compileFormat, diagnostics);
  const messages = compileEach(blocksFor('MSG'), compileMessage, diagnostics);
  const catalog: MfsCatalog = { formats, messages, tableNames: new Set(tables.keys()) };

  for (const format of valid(formats)) checkTableReferences(format, catalog, diagnostics);
  const resolved = valid(messages).filter((message) => {
    const errorsBefore = diagnostics.errorCount;
    checkMessageReferences(message, catalog, diagnostics);
    return diagnostics.errorCount === errorsBefore;
  });
  return { formats: valid(formats), messages: resolved, tables: valid(tables) };
}

function blocksWithinLimit(decks: readonly (readonly Statement[])[], diagnostics: Diagnostics): Block[] {
  let room = MAX_MFS_STATEMENTS;
  return decks.flatMap((deck) => {
    const statements = expandStacks(deck, diagnostics);
    const length = unrolledLength(statements);
    if (length <= room) {
      room -= length;
      return blocksOf(statements, diagnostics);
    }
    const limit = `the limit of ${MAX_MFS_STATEMENTS.toLocaleString('en')} statements`;
    const message = `With each DO and UNSTACK written out, this file takes all the MFS source past ${limit}.`;
    if (deck[0]) diagnostics.error(deck[0].at, message, 'Lower the counts, or compile fewer files at a time.');
    return [];
  });
}

/** By name, with undefined for a definition that has errors. Of two with one name, the first valid one is kept. */
function compileEach<T extends { readonly name: string; readonly at: Statement['at'] }>(
  blocks: readonly Block[],
  compile: (block: Block, diagnostics: Diagnostics) => T,
  diagnostics: Diagnostics,
): Map<string, T | undefined> {
  const compiled = new Map<string, T | undefined>();
  for (const block of blocks) {
    const errorsBefore = diagnostics.errorCount;
    const definition = compile(block, diagnostics);
    const { name, at } = definition;
    const first = compiled.get(name);
    if (first) {
      const place = `${first.at.file}:${first.at.line}`;
      diagnostics.warn(at, `${name} is already defined at ${place}, so this one is ignored.`, 'Rename or remove one.');
    } else {
      compiled.set(name, block.faulty || diagnostics.errorCount > errorsBefore ? undefined : definition);
    }
  }
  return compiled;
}

function valid<T>(compiled: ReadonlyMap<string, T | undefined>): T[] {
  return [...compiled.values()].filter((definition) => definition !== undefined);
}

function compileTable({ head, body }: Block, diagnostics: Diagnostics): ControlTable {
  const name = definitionName(new Operands(head, diagnostics, { keywords: [], positional: Number.POSITIVE_INFINITY }));
  const labels = body.map(({ label }) => label?.toUpperCase());
  const tests = body.flatMap((statement, index) => compileTest(statement, labels, index, diagnostics) ?? []);
  return { name, tests, at: head.at };
}

function compileTest(
  { operands, at }: Statement,
  labels: readonly (string | undefined)[],
  index: number,
  diagnostics: Diagnostics,
): ControlTest | undefined {
  const [, onData, text, onLength, length, target = 'NOFUNC'] =
    IF_OPERANDS.exec(operands.map(asWritten).join(',')) ?? [];
  const comparison = COMPARISONS.get(onData ?? onLength);
  const action = TABLE_FUNCTIONS.find((name) => name === target) ?? labels.indexOf(target, index + 1);
  if (comparison && action !== -1) return { value: text ?? Number(length), comparison, action };
  if (comparison) diagnostics.error(at, `${target} is neither a control function nor the label of a later IF.`);
  else
    diagnostics.error(
      at,
      'IF needs a test and a function.',
      "For example: IF DATA,=,'+',NEXTLP or IF LENGTH,>,0,PAGEREQ.",
    );
  return undefined;
}

function asWritten({ keyword, value }: Operand): string {
  const prefix = keyword ? `${keyword}=` : '';
  if (value.kind === 'list') return prefix;
  return prefix + (value.kind === 'word' ? value.text.toUpperCase() : `${value.prefix}'${value.text}'`);
}

/** IMS supplies the blocks whose names start with DFS. */
const isSystemName = (name: string): boolean => name.startsWith('DFS');

const hint = (name: string, known: Iterable<string>, { all }: Diagnostics): string | undefined =>
  all.length < MAX_HINTS ? didYouMean(name, known) : undefined;

function checkTableReferences(format: Format, catalog: MfsCatalog, diagnostics: Diagnostics): void {
  const fields = format.devices.flatMap(({ pages }) => pages.flatMap((page) => page.fields));
  for (const [at, { controlTable }] of new Map(fields.map((field) => [field.at, field]))) {
    if (controlTable === undefined || catalog.tableNames.has(controlTable)) continue;
    diagnostics.warn(at, `OPCTL names the TABLE ${controlTable}, which is not defined.`, ELSEWHERE);
  }
}

/** IMS compiles each block by itself and ignores an MFLD that has no DFLD, so most of these are warnings. */
function checkMessageReferences(message: MessageDescriptor, catalog: MfsCatalog, diagnostics: Diagnostics): void {
  if (!catalog.formats.has(message.format) && !isSystemName(message.format)) {
    const remedy = hint(message.format, catalog.formats.keys(), diagnostics) ?? ELSEWHERE;
    diagnostics.warn(message.at, `SOR names the FMT ${message.format}, which is not defined.`, remedy);
  }
  for (const [name, { at }] of new Map(message.pages.toReversed().map((page) => [page.next, page]))) {
    if (name !== undefined) checkNext(message, name, at, catalog, diagnostics);
  }
  const format = catalog.formats.get(message.format);
  if (!format || format.isPartial) return;
  for (const page of message.pages) checkFields(page, format, devicePagesOf(page, format, diagnostics), diagnostics);
}

function checkNext(
  message: MessageDescriptor,
  name: string,
  at: SourceLocation,
  catalog: MfsCatalog,
  diagnostics: Diagnostics,
): void {
  const next = catalog.messages.get(name);
  const wanted = message.type === 'INPUT' ? 'MOD' : 'MID';
  if (!catalog.messages.has(name) && !isSystemName(name)) {
    const remedy = hint(name, catalog.messages.keys(), diagnostics) ?? ELSEWHERE;
    diagnostics.warn(at, `NXT names the ${wanted} ${name}, which is not defined.`, remedy);
  } else if (next?.type === message.type) {
    diagnostics.warn(at, `NXT must name a ${wanted}, but ${name} has TYPE=${next.type}.`);
  } else if (next?.type === 'INPUT' && next.format !== message.format) {
    const cause = `NXT names ${name}, whose format is ${next.format} and not ${message.format}.`;
    diagnostics.warn(at, cause, 'Give a MOD and the MID after it the same SOR.');
  }
}

function devicePagesOf(page: LogicalPage, format: Format, diagnostics: Diagnostics): DevicePage[] {
  const all = format.devices.flatMap(({ pages }) => pages);
  const names = all.flatMap(({ name }) => name ?? []);
  const missing = page.devicePages.filter((name) => !names.includes(name));
  for (const name of missing) {
    const remedy = didYouMean(name, names) ?? 'Label a DPAGE with that name.';
    diagnostics.error(page.at, `SOR names ${name}, which is not a DPAGE of ${format.name}.`, remedy);
  }
  const isFree = page.devicePages.length === 0 || missing.length > 0;
  return isFree ? all : all.filter(({ name }) => page.devicePages.includes(name ?? ''));
}

function checkFields(page: LogicalPage, format: Format, pages: readonly DevicePage[], diagnostics: Diagnostics): void {
  const known = new Set(
    [
      ...format.devices.flatMap(({ keyField, idleFields }) => [keyField, ...idleFields]),
      ...pages.flatMap(({ fields, cursors }) => [
        ...fields.map(({ name }) => name),
        ...cursors.map(({ field }) => field),
      ]),
    ].flatMap((name) => name ?? []),
  );
  const fields = [...page.password, ...page.segments.flatMap((segment) => segment.fields)];
  const references = [...fields, { deviceField: page.prompt?.field, at: page.at }];
  // All the repetitions of a DO come from one statement, which gets only one warning.
  const reported = new Set<SourceLocation>();
  for (const { deviceField, at } of references) {
    if (deviceField === undefined || known.has(deviceField) || reported.has(at)) continue;
    reported.add(at);
    const remedy =
      hint(deviceField, known, diagnostics) ?? 'Add that DFLD, or leave the name out to keep the bytes as filler.';
    diagnostics.warn(at, `${deviceField} is not a DFLD of ${format.name}, so no data passes through it.`, remedy);
  }
}
