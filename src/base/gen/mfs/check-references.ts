import type { Diagnostics, SourceLocation } from '../../cards/diagnostic.ts';
import { didYouMean } from '../../errors/did-you-mean.ts';
import type { CompiledFormat } from './compile-format.ts';
import type { DevicePage, Format, LogicalPage, MessageDescriptor } from './definition.ts';

/** What the source defines. A name that maps to undefined had errors, which need no echo. */
export interface Catalog {
  readonly formats: Map<string, CompiledFormat | undefined>;
  readonly messages: Map<string, MessageDescriptor | undefined>;
  readonly tableNames: ReadonlySet<string>;
}

const ELSEWHERE = 'Put its source among the paths given.';
/** IMS supplies the blocks that are named so. */
const isSystemName = (name: string): boolean => name.startsWith('DFS');

/** Each hint looks at every name, so a flood of faults goes without. */
const MOST_HINTS = 200;
const hint = (name: string, known: Iterable<string>, { all }: Diagnostics): string | undefined =>
  all.length < MOST_HINTS ? didYouMean(name, known) : undefined;

export function checkTableReferences(format: Format, catalog: Catalog, diagnostics: Diagnostics): void {
  const fields = format.devices.flatMap(({ pages }) => pages.flatMap((page) => page.fields));
  for (const [at, { controlTable }] of new Map(fields.map((field) => [field.at, field]))) {
    if (controlTable === undefined || catalog.tableNames.has(controlTable)) continue;
    diagnostics.warn(at, `OPCTL names the TABLE ${controlTable}, which is not defined.`, ELSEWHERE);
  }
}

/** IMS compiles each block by itself and ignores an MFLD that has no DFLD, so most of these are warnings. */
export function checkMessageReferences(message: MessageDescriptor, catalog: Catalog, diagnostics: Diagnostics): void {
  if (!catalog.formats.has(message.format) && !isSystemName(message.format)) {
    const cure = hint(message.format, catalog.formats.keys(), diagnostics) ?? ELSEWHERE;
    diagnostics.warn(message.at, `SOR names the FMT ${message.format}, which is not defined.`, cure);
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
  catalog: Catalog,
  diagnostics: Diagnostics,
): void {
  const next = catalog.messages.get(name);
  const wanted = message.type === 'INPUT' ? 'MOD' : 'MID';
  if (!catalog.messages.has(name) && !isSystemName(name)) {
    const cure = hint(name, catalog.messages.keys(), diagnostics) ?? ELSEWHERE;
    diagnostics.warn(at, `NXT names the ${wanted} ${name}, which is not defined.`, cure);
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
    const cure = didYouMean(name, names) ?? 'Label a DPAGE with that name.';
    diagnostics.error(page.at, `SOR names ${name}, which is not a DPAGE of ${format.name}.`, cure);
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
  // All the turns of a DO come from one statement, which deserves one warning.
  const reported = new Set<SourceLocation>();
  for (const { deviceField, at } of references) {
    if (deviceField === undefined || known.has(deviceField) || reported.has(at)) continue;
    reported.add(at);
    const cure =
      hint(deviceField, known, diagnostics) ?? 'Add that DFLD, or leave the name out to keep the bytes as filler.';
    diagnostics.warn(at, `${deviceField} is not a DFLD of ${format.name}, so no data passes through it.`, cure);
  }
}
