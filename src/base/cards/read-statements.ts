import { zeroPadded } from '../text/index.ts';
import type { Diagnostics, SourceLocation } from './diagnostic.ts';
import { LocatedText } from './located-text.ts';
import { Budget, LimitFault, StatementFault, Tally } from './macros/budget.ts';
import {
  type Branch,
  conditionalBranch,
  declareSymbols,
  equatedValue,
  replaceEquates,
  setSymbol,
  unconditionalBranch,
} from './macros/directives.ts';
import { Expression, type Symbols, substitute } from './macros/expression.ts';
import type { CodeBlock, Instruction, Macro } from './macros/macro.ts';
import { bindArguments, blockOf, defineMacro, reportMnote } from './macros/macro.ts';
import { Scope, type SetSymbol, type SetType } from './macros/scope.ts';
import { parseOperands } from './parse-operands.ts';
import { type Card, LISTING_OPERATIONS, readCards } from './read-cards.ts';
import type { SourceFile, Statement } from './statement.ts';

/** `from` is the file that asks. */
type FindMember = (name: string, from: string) => SourceFile | undefined;

/** Where an instruction sends control. Undefined means the next instruction. */
type Jump = Branch | 'exit' | undefined;

const SYMBOL_OPERATION = /^(SET|LCL|GBL)([ABC])$/;

/**
 * Reads assembler source. JCL, comments and listing statements are dropped; COPY, EQU, symbols and macros are resolved.
 * END comes out like any other statement, and reading goes on after it. Faults are reported, never thrown.
 */
export function readStatements(
  source: SourceFile,
  diagnostics: Diagnostics,
  findCopyMember?: FindMember,
  /** Asked for each operation that is not yet a macro. */
  findMacro?: FindMember,
  /** What the files that are compiled with this one have spent. */
  tally = new Tally(),
): Statement[] {
  return new Expander(diagnostics, new Budget(diagnostics, tally), findCopyMember, findMacro).expand(source);
}

/** Runs conditional assembly over one file, and collects the statements that come out. */
class Expander {
  readonly #statements: Statement[] = [];
  readonly #macros = new Map<string, Macro>();
  readonly #members = new Map<string, CodeBlock>();
  readonly #globals = new Map<string, SetSymbol>();
  readonly #equates = new Map<string, string>();
  /** The macro calls in progress, outermost first. */
  readonly #calls: SourceLocation[] = [];
  #callCount = 0;
  /** Errors up to this count have been attributed to a statement. */
  #errorsAssigned = 0;
  /** A COPY member was not found, so any undefined symbol from here on may be one of its own. */
  #lacksMember = false;
  /** Whether the missing member has caused a loss since the last statement. */
  #isIncomplete = false;

  constructor(
    private readonly diagnostics: Diagnostics,
    private readonly budget: Budget,
    private readonly findCopyMember?: FindMember,
    private readonly findMacro?: FindMember,
  ) {}

  /** A file that exceeds a limit gives no statements. */
  expand(source: SourceFile): Statement[] {
    try {
      const block = this.#read(source);
      this.#errorsAssigned = this.diagnostics.errorCount;
      this.#runWhole(block, 0, new Scope(this.#globals));
    } catch (thrown) {
      if (!(thrown instanceof LimitFault)) throw thrown;
      this.diagnostics.error(thrown.at, thrown.message, thrown.remedy);
      return [];
    }
    const last = this.#statements.pop();
    if (last) this.#statements.push(this.#withErrorFlags(last));
    return this.#statements;
  }

  #runWhole(block: CodeBlock, start: number, scope: Scope): void {
    const jump = this.#run(block, start, { scope, equates: this.#equates, budget: this.budget });
    if (typeof jump !== 'object') return;
    const remedy = `Label a statement with it, as in: ${jump.target} ANOP`;
    throw new LimitFault(jump.at, `The sequence symbol ${jump.target} is not defined.`, remedy);
  }

  /** Returns a jump that leads out of the block, as one in a COPY member may. */
  #run({ instructions, targets }: CodeBlock, start: number, symbols: Symbols): Jump {
    for (let index = start, instruction = instructions[index]; instruction; instruction = instructions[index]) {
      const jump = this.#attempt(instruction, symbols);
      if (jump === 'exit') return jump;
      const next = jump ? targets.get(jump.target) : index + 1;
      if (next === undefined) return jump;
      if (jump && --symbols.scope.branchesLeft < 0) {
        const remedy = 'Make sure that the loop ends, or allow more branches with ACTR.';
        throw new LimitFault(jump.at, 'This loop has used up the branches that ACTR allows.', remedy);
      }
      index = next;
    }
    return undefined;
  }

  #attempt({ card, definition }: Instruction, symbols: Symbols): Jump {
    this.budget.spendOnLine(card.operation.locate(0));
    this.budget.spendOnText(card);
    if (card.faulty) this.#errorsAssigned = -1;
    try {
      if (!definition) return this.#execute(card, symbols);
      const macro = defineMacro(card, definition);
      this.#macros.set(macro.name, macro);
    } catch (thrown) {
      if (!(thrown instanceof StatementFault) || thrown instanceof LimitFault) throw thrown;
      this.#report(thrown);
    }
    return undefined;
  }

  #execute(card: Card, symbols: Symbols): Jump {
    const operation = card.operation.text.toUpperCase();
    const [, verb, type] = SYMBOL_OPERATION.exec(operation) ?? [];
    if (operation === 'AIF') return conditionalBranch(new Expression(card.operands, symbols));
    if (operation === 'AGO') return unconditionalBranch(new Expression(card.operands, symbols));
    if (operation === 'MEXIT' || operation === 'MEND') return this.#calls.length > 0 ? 'exit' : undefined;

    if (verb === 'SET') setSymbol(card, type as SetType, symbols);
    else if (verb) declareSymbols(card, type as SetType, verb === 'GBL', symbols);
    else if (operation === 'ACTR') symbols.scope.branchesLeft = new Expression(card.operands, symbols).number();
    else if (operation !== 'ANOP' && !LISTING_OPERATIONS.has(operation)) return this.#generate(card, symbols);
    return undefined;
  }

  #generate(model: Card, symbols: Symbols): Jump {
    const card = this.#substituted(model, symbols);
    const operation = replaceEquates(card.operation, this.#equates).text.toUpperCase();
    const at = card.operation.locate(0);
    this.budget.spendOnText(card);
    if (operation === 'COPY') return this.#copy(card, symbols);

    const macro = this.#macros.get(operation) ?? this.#libraryMacro(operation, at);
    if (macro) this.#call(macro, card);
    else if (operation === 'MNOTE') reportMnote(card.operands.text, this.#calls[0] ?? at, this.diagnostics);
    else {
      const equated = { ...card, operands: replaceEquates(card.operands, this.#equates) };
      if (operation === 'EQU') this.#equates.set(card.label.text.toUpperCase(), equatedValue(equated, symbols));
      else this.#emit(equated, operation, at);
    }
    return undefined;
  }

  /** A statement is emitted even if substitution fails in its operands, so that later ones keep their context. */
  #substituted({ label, operation, operands, faulty }: Card, symbols: Symbols): Card {
    const name = label.text.startsWith('.') ? new LocatedText(label.locate(0)) : substitute(label, symbols);
    const head = { label: name, operation: substitute(operation, symbols) };
    try {
      return { ...head, operands: substitute(operands, symbols), faulty };
    } catch (thrown) {
      if (!(thrown instanceof StatementFault)) throw thrown;
      this.#report(thrown);
      return { ...head, operands: new LocatedText(operands.locate(0)), faulty: true };
    }
  }

  #emit(card: Card, operation: string, at: SourceLocation): void {
    this.budget.spendOnStatement(card);
    const operands = parseOperands(card.operands, this.diagnostics);
    this.#statements.push(this.#withErrorFlags({ label: card.label.text || undefined, operation, operands, at }));
  }

  #report({ at, message, remedy }: StatementFault): void {
    this.#isIncomplete ||= this.#lacksMember;
    this.diagnostics.report(this.#lacksMember ? 'warning' : 'error', at, message, remedy);
  }

  /** Marks a statement with what has gone wrong since the one before. */
  #withErrorFlags(statement: Statement): Statement {
    const [hasErrors, isIncomplete] = [this.diagnostics.errorCount > this.#errorsAssigned, this.#isIncomplete];
    this.#errorsAssigned = this.diagnostics.errorCount;
    this.#isIncomplete = false;
    if (isIncomplete) return { ...statement, faulty: true, incomplete: true };
    return hasErrors ? { ...statement, faulty: true } : statement;
  }

  #call(macro: Macro, card: Card): void {
    const at = card.operation.locate(0);
    const [parameters, syslist] = bindArguments(macro, card, this.diagnostics);
    parameters.set('SYSNDX', zeroPadded(++this.#callCount, 4));
    this.#calls.push(at);
    this.budget.nested(at, () => this.#runWhole(macro.body, 1, new Scope(this.#globals, parameters, syslist)));
    this.#calls.pop();
  }

  #copy({ operands }: Card, symbols: Symbols): Jump {
    const [name, at] = [operands.text.toUpperCase(), operands.locate(0)];
    if (name === '') throw new StatementFault(at, 'COPY needs the name of a member.');
    const member = this.findCopyMember?.(name, at.file);
    if (!member) {
      const remedy = `Put a file named ${name}, with any extension, among the paths given.`;
      this.#lacksMember = true;
      throw new StatementFault(at, `The COPY member ${name} is not found, so what needs it is left out.`, remedy);
    }
    return this.budget.nested(at, () => this.#run(this.#blockOfMember(member), 0, symbols));
  }

  #libraryMacro(name: string, at: SourceLocation): Macro | undefined {
    const member = this.findMacro?.(name, at.file);
    const first = member && this.#blockOfMember(member).instructions[0];
    if (first?.definition) this.#macros.set(name, defineMacro(first.card, first.definition));
    return this.#macros.get(name);
  }

  #blockOfMember(member: SourceFile): CodeBlock {
    const key = `${member.file}:${member.firstLine}`;
    const block = this.#members.get(key) ?? this.#read(member);
    this.#members.set(key, block);
    return block;
  }

  #read(source: SourceFile): CodeBlock {
    const cards = readCards(source, this.diagnostics, (at) => this.budget.spendOnLine(at));
    return blockOf(cards, this.diagnostics);
  }
}
