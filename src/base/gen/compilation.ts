import { type Diagnostic, Diagnostics } from '../cards/diagnostic.ts';
import type { Statement } from '../cards/statement.ts';
import { checkLinks, checkLogicalDbd } from './dbd/check-links.ts';
import { compileDbd } from './dbd/compile-dbd.ts';
import type { Dbd } from './dbd/definition.ts';
import { compileMfs } from './mfs/compile-mfs.ts';
import type { MfsDefinitions } from './mfs/definition.ts';
import { compilePsb } from './psb/compile-psb.ts';
import type { Psb } from './psb/definition.ts';
import { linkPsb } from './psb/link-psb.ts';
import { References } from './references.ts';
import { type Overrides, Registry } from './registry.ts';
import { readDecks } from './sources/read-decks.ts';
import type { Part } from './sources/recognise.ts';
import { splitUnits, type Unit } from './sources/split-units.ts';
import { compileCommands } from './stage1/compile-commands.ts';
import { compileMacros } from './stage1/compile-macros.ts';
import type { SystemDefinition } from './stage1/definition.ts';
import { readCreateCommands } from './stage1/read-commands.ts';
import { Resources } from './stage1/resources.ts';

export interface Compiled {
  readonly dbds: ReadonlyMap<string, Dbd>;
  readonly psbs: ReadonlyMap<string, Psb>;
  readonly mfs: MfsDefinitions;
  readonly system: SystemDefinition;
  /** The files that hold source, COPY members among them. */
  readonly files: readonly string[];
}

/** Compiles each definition alone, then checks them against each other. */
export class Compilation {
  readonly #diagnostics: Diagnostics;
  readonly #dbds: Registry<Dbd>;
  readonly #psbs: Registry<Psb>;
  readonly #resources: Resources;
  readonly #faultyPsbs: Psb[] = [];
  readonly #mfsDecks: Statement[][] = [];

  constructor(diagnostics: Diagnostics, overrides: Overrides) {
    this.#diagnostics = diagnostics;
    this.#dbds = new Registry('DBD', diagnostics, overrides);
    this.#psbs = new Registry('PSB', diagnostics, overrides);
    this.#resources = new Resources(diagnostics, overrides);
  }

  run(parts: readonly Part[]): Compiled {
    const diagnostics = this.#diagnostics;
    const decks = readDecks(parts, diagnostics);
    for (const unit of decks.flatMap(({ statements }) => splitUnits(statements))) this.#compile(unit);
    const scripts = parts.filter(({ content }) => content === 'commands');
    const commands = scripts.flatMap((script) => readCreateCommands(script, diagnostics));
    compileCommands(commands, this.#resources);
    this.#crossCheck();

    const sources = [...decks.flatMap(({ part, used }) => [part, ...used]), ...scripts];
    return {
      dbds: this.#dbds.sound,
      psbs: this.#psbs.sound,
      mfs: compileMfs(this.#mfsDecks, diagnostics),
      system: this.#resources.link(this.#dbds, this.#psbs),
      files: [...new Set(sources.map(({ file }) => file))],
    };
  }

  #compile({ kind, statements }: Unit): void {
    const errorsBefore = this.#diagnostics.errorCount;
    const isSound = (): boolean => this.#diagnostics.errorCount === errorsBefore && !statements.some((s) => s.faulty);
    // What seems to be wrong or missing may be made good by the COPY member that is not at hand.
    const isIncomplete = statements.some(({ incomplete }) => incomplete);
    const diagnostics = isIncomplete ? new Diagnostics() : this.#diagnostics;
    if (kind === 'mfs') {
      this.#mfsDecks.push(statements);
    } else if (kind === 'stage1') {
      compileMacros(statements, this.#resources);
    } else if (kind === 'psb') {
      const psb = compilePsb(statements, diagnostics);
      if (psb && !isSound() && !isIncomplete) this.#faultyPsbs.push(psb);
      if (psb) this.#psbs.add(psb.name, psb, isSound());
    } else {
      for (const dbd of this.#compileDbd(statements, diagnostics)) this.#dbds.add(dbd.name, dbd, isSound());
    }
  }

  #compileDbd(statements: readonly Statement[], diagnostics: Diagnostics): Dbd[] {
    const header = statements.find(({ operation }) => operation === 'DBD');
    const body = statements.filter((statement) => statement !== header);
    if (header) return compileDbd(header, body, diagnostics);

    const [first] = statements;
    const message = 'No DBD statement comes before this one, and no file copies it.';
    const cure = 'Start with DBD NAME=name,ACCESS=organisation, or give the file that copies this one too.';
    const isMember = !statements.some(({ operation }) => operation === 'DBDGEN');
    if (first) diagnostics.report(isMember ? 'warning' : 'error', first.at, message, cure);
    return [];
  }

  /** Physical DBDs come first, so that what builds on them meets only sound ones. */
  #crossCheck(): void {
    const references = new References(this.#dbds, this.#diagnostics);
    this.#dbds.revise((dbd) => {
      if (dbd.organisation !== 'LOGICAL') checkLinks(dbd, references);
      return dbd;
    });
    this.#dbds.revise((dbd) => {
      if (dbd.organisation === 'LOGICAL') checkLogicalDbd(dbd, references);
      return dbd;
    });
    this.#psbs.revise((psb) => linkPsb(psb, references));
    this.#checkFaultyPsbs();
  }

  /** So that one run tells all. On a line that already has an error, more would only be its echo. */
  #checkFaultyPsbs(): void {
    const found = new Diagnostics();
    for (const psb of this.#faultyPsbs) linkPsb(psb, new References(this.#dbds, found));
    const lineOf = ({ at }: Diagnostic): string => `${at.file}:${at.line}`;
    const faultyLines = new Set(this.#diagnostics.all.filter(({ severity }) => severity === 'error').map(lineOf));
    this.#diagnostics.addAll(found.all.filter((diagnostic) => !faultyLines.has(lineOf(diagnostic))));
  }
}
