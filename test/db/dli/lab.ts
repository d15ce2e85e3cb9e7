import { DEFAULT_CODE_PAGE } from '../../../src/base/codec/code-page.ts';
import { compileTexts } from '../../../src/base/gen/compile-sources.ts';
import { BulkLoader, finishLoad } from '../../../src/db/dli/bulk/bulk-load.ts';
import { verify } from '../../../src/db/dli/bulk/verify.ts';
import { walk } from '../../../src/db/dli/bulk/walk.ts';
import type { ScheduleOptions } from '../../../src/db/dli/catalog.ts';
import { Catalog } from '../../../src/db/dli/catalog.ts';
import type { DatabasePcb } from '../../../src/db/dli/pcb.ts';
import { MemoryWork } from './memory-work.ts';

export const codePage = DEFAULT_CODE_PAGE;
type Bytes = string | Buffer;

export const bytes = (...pieces: (Bytes | number[])[]) =>
  Buffer.concat(pieces.map((piece) => (typeof piece === 'string' ? codePage.encode(piece) : Buffer.from(piece))));

/** A variable-length segment: LL, then the text. */
export const withLl = (text: string) => bytes([0, text.length + 2], text);

/** Pads the names in a short SSA: `B*D(KEY=01&N>5)` becomes `B       *D(KEY     = 01&N       > 5)`. */
export function ssa(short: Bytes) {
  if (typeof short !== 'string') return short;
  const [, name, codes, rest] = /^(\w+)(\*[^(]*)?(.*)$/s.exec(short) ?? [];
  const pad = (_: string, lead: string, field: string, operator: string) => lead + field.padEnd(8) + operator.padEnd(2);
  const qualification = rest.replace(/([(&|*+#])(\w+)(>=|<=|¬=|[=<>])/g, pad);
  return bytes(name.padEnd(8) + (codes ?? '') + (qualification || ' '));
}

/** Statements, one a line, as cards. A long one is continued. */
function cards(statements: string) {
  const card = (text: string): string =>
    text.length > 71 ? `${text.slice(0, 71)}X\n${card(' '.repeat(15) + text.slice(71))}` : text;
  const lines = statements.split('\n').filter((line) => line.trim());
  return lines.map((line) => card(`         ${line.trim()}`)).join('\n');
}

export const dbd = (statements: string) => cards(`${statements}\nDBDGEN\nFINISH\nEND`);

export function compile(sources: string[]) {
  const definitions = compileTexts(sources.map((text, i) => ({ file: `source${i}`, text })));
  const errors = definitions.diagnostics.filter(({ severity }) => severity === 'error');
  if (errors.length > 0) throw new Error(errors.map(({ at, message }) => `${at.line}: ${message}`).join('\n'));
  return definitions;
}

/** Makes calls in text. A call answers `status|level|segment|key|data`, without trailing blanks. */
export class Caller {
  readonly pcb: DatabasePcb;

  constructor(pcb: DatabasePcb) {
    this.pcb = pcb;
  }

  raw(func: string, area: Bytes | undefined, ...ssas: Bytes[]) {
    return this.pcb.call(func, area === undefined ? undefined : bytes(area), ssas.map(ssa));
  }

  async call(func: string, area: Bytes | undefined, ...ssas: Bytes[]) {
    const { status, level, segment, key, data } = await this.raw(func, area, ...ssas);
    const parts = [status, String(level), segment, codePage.decode(key), ...(data ? [codePage.decode(data)] : [])];
    return parts.map((part) => part.trimEnd()).join('|');
  }

  get(func: string, ...ssas: Bytes[]) {
    return this.call(func, undefined, ...ssas);
  }

  async status(func: string, area: Bytes | undefined, ...ssas: Bytes[]) {
    return (await this.raw(func, area, ...ssas)).status.trim();
  }

  insert(area: Bytes, ...ssas: Bytes[]) {
    return this.status('ISRT', area, ...ssas);
  }

  async replace(area: Bytes, ...ssas: Bytes[]) {
    return (await this.status('GHU', undefined, ...ssas)) || this.status('REPL', area);
  }

  async delete(...ssas: Bytes[]) {
    const { status, data } = await this.raw('GHU', undefined, ...ssas);
    return status.trim() || this.status('DLET', data);
  }

  /** The data of each segment that a call returns, until it fails. */
  async repeat(func: string, ...ssas: Bytes[]) {
    const found: string[] = [];
    for (;;) {
      const { status, data } = await this.raw(func, undefined, ...ssas);
      if (!data || status === 'GE') return found;
      found.push(codePage.decode(data).trimEnd());
    }
  }

  /** The same for GN from the start. */
  sweep(...ssas: Bytes[]) {
    this.pcb.losePosition();
    return this.repeat('GN', ...ssas);
  }
}

/** Some DBDs with their databases, in memory. */
export class Lab {
  readonly work = new MemoryWork();
  readonly catalog: Catalog;
  readonly #sources: string[];

  constructor(...sources: string[]) {
    this.#sources = sources;
    this.catalog = new Catalog(compile(sources).dbds, codePage);
  }

  psb(statements: string) {
    const source = cards(`${statements}\nPSBGEN PSBNAME=TESTPSB,LANG=COBOL\nEND`);
    const [psb] = compile([...this.#sources, source]).psbs.values();
    return psb;
  }

  /** Schedules a PSB of one PCB. A call that reaches a database outside the plan's intent fails the test. */
  open(statements: string, options?: ScheduleOptions) {
    const plan = this.catalog.plan(this.psb(statements));
    const { work } = this;
    const table = (database: string, purpose: 'read' | 'update') => {
      if (!(purpose === 'read' ? plan.reads : plan.updates).has(database)) throw new Error(`${purpose} of ${database}`);
      return work.table(database, purpose);
    };
    const lock = work.lock.bind(work);
    const checked = { table, lock, savepoint: () => work.savepoint(), rollBackTo: work.rollBackTo.bind(work) };
    return new Caller(plan.schedule(checked, options).pcbs[0] as DatabasePcb);
  }

  /** A PCB that is sensitive to every segment of a DBD but its virtual logical children. */
  pcb(name: string, operands = 'PROCOPT=AP') {
    const { organisation, segments } = this.catalog.database(name).dbd;
    const sensitive = segments.filter(({ sources }) => organisation === 'LOGICAL' || sources.length === 0);
    const sensegs = sensitive.map((segment) => `SENSEG NAME=${segment.name},PARENT=${segment.parent ?? 0}`);
    return this.open([`PCB TYPE=DB,DBDNAME=${name},KEYLEN=999,${operands}`, ...sensegs].join('\n'));
  }

  /** Loads segments written as `NAME data`. */
  load(name: string, segments: string[]) {
    const loader = new BulkLoader(this.catalog, name, this.work);
    for (const line of segments) {
      const [segment, ...words] = line.split(' ');
      const data = codePage.encode(words.join(' '), this.catalog.database(name).type(segment).bytes);
      loader.add({ segment, data });
    }
    return this;
  }

  finish(...names: string[]) {
    finishLoad(this.catalog, names, this.work);
    return this;
  }

  /** All that is stored, with deleted segments in brackets. */
  stored(name: string) {
    return Array.from(walk(this.catalog, name, this.work), ({ data, deleted }) => {
      const text = codePage.decode(data).trimEnd();
      return deleted ? `(${text})` : text;
    });
  }

  faults() {
    const names = [...this.catalog.dbds.keys()].filter((name) => this.catalog.hasStorage(name));
    return names.flatMap((name) => [...verify(this.catalog, name, this.work)]);
  }
}
