import { UserError } from '../../base/errors/index.ts';
import { CLOSE, STYLE, type TableRow, type Values } from '../panels/index.ts';
import type { Editor, ImfSession, MacroForm } from './editor.ts';
import { discardDraft, generate } from './generate.ts';
import { CLOSING_OPERATIONS, type Definition, definitionOf, HEADERS, titleOf } from './source/definition.ts';
import { enclosingIndex, linesOfMacros, type Macro, operandAt } from './source/macro.ts';
import type { StatementResult } from './statement-panel.ts';
import { macroChoices, requireMacro, StatementPanel, statementErrors } from './statement-panel.ts';

/** The statements that own the ones after them. */
const OWNERS = ['SEGM', 'PCB'];
const NAME_PATHS = ['NAME.1', 'PSBNAME', 'CODE.1', 'PSB', 'GPSB', 'DBDNAME'];

/** The definition that is being edited: its list of statements, and the path from one statement's panel to the next. */
export class Outline {
  /** The statement last worked on. */
  #at: number | undefined;

  constructor(
    private readonly session: ImfSession,
    private readonly editor: Editor,
    private macros: readonly Macro[],
  ) {}

  /** Starts with the panel that names a new definition. */
  async create(name: string): Promise<void> {
    const { operation } = HEADERS[this.editor.kind];
    const [nameField = ''] = this.session.panels.fieldNamesOf(`imf/${operation.toLowerCase()}`);
    const result = await this.#showStatement(operation, -1, name ? { [nameField]: name } : {});
    if (result && (await this.#follow(result)) !== CLOSE) await this.review();
  }

  async review(): Promise<void> {
    const [{ panels }, editor] = [this.session, this.editor];
    const state = (): string => (this.#isDraft ? 'Draft, not yet generated' : 'As installed');
    await panels.show<Macro>('imf/outline', {
      initial: { macro: '' },
      variables: () => ({ what: this.#title, state: state(), macros: macroChoices(editor).join(' ') }),
      rows: () => this.#rows(),
      focus: () => this.#at,
      lineCommands: {
        S: this.#withIndex((macro, at) => this.#change(macro, at)),
        A: this.#withIndex((macro, at) => this.#add(this.#formOf(macro).next, at)),
        D: this.#withIndex((macro, at) => this.#delete(macro, at)),
      },
      commands: {
        ...Object.fromEntries(macroChoices(editor).map((word) => [word, () => this.#add(word, this.#anchor)])),
        GENERATE: () => this.#generate(),
        SOURCE: () => panels.browse(`Source of ${this.#title}`, linesOfMacros(this.macros)),
        TREE: () => panels.browse(`Hierarchy of ${this.#title}`, editor.diagram(this.macros, this.#anchor)),
        CHECK: () => this.#check(),
        DISCARD: () => this.#discard(),
      },
      enter: ({ macro }, form) => {
        const chosen = macro && requireMacro(editor, macro);
        form.fill({ macro: '' });
        return chosen ? this.#add(chosen, this.#anchor) : undefined;
      },
    });
  }

  get #draft(): Definition {
    return definitionOf(this.editor.kind, this.macros);
  }

  get #title(): string {
    return titleOf(this.#draft);
  }

  get #isDraft(): boolean {
    return this.session.library.drafts().has(this.#title);
  }

  /** The statement that a new one is added to: the one last worked on, or else the last SEGM or PCB. */
  get #anchor(): number {
    const lastOwner = (upTo: number): number =>
      Math.max(...OWNERS.map((one) => enclosingIndex(this.macros, upTo, one)));
    return this.#at !== undefined && lastOwner(this.#at) >= 0 ? this.#at : Math.max(0, lastOwner(this.macros.length));
  }

  /** An earlier line command may have moved or deleted the statement. */
  #withIndex(action: (macro: Macro, at: number) => unknown): (macro: Macro) => unknown {
    return (macro) => this.macros.includes(macro) && action(macro, this.macros.indexOf(macro));
  }

  #rows(): TableRow<Macro>[] {
    const faulty = new Set(statementErrors(this.#draft, this.session.library).map(({ at }) => at));
    return this.macros.map((item, at) => {
      const operands = '  '.repeat(this.editor.depthOf(this.macros, at)) + item.operands.join();
      const key = NAME_PATHS.map((path) => operandAt(item, path)).find(Boolean);
      const cells = { macro: item.operation, operands };
      if (faulty.has(at)) return { item, key, cells: { ...cells, f: '?' }, style: STYLE.fault };
      return { item, key, cells, style: CLOSING_OPERATIONS.includes(item.operation) ? STYLE.quiet : undefined };
    });
  }

  /** Goes from panel to panel for as long as WHAT NEXT is ADD. */
  async #follow(result: StatementResult | undefined): Promise<unknown> {
    if (!result) return undefined;
    [this.macros, this.#at] = [result.macros, result.at];
    if (result.whatNext === 'ADD') return this.#add(result.nextMacro, result.at);
    if (result.whatNext === 'GENERATE') return this.#generate();
    return result.whatNext === 'END' ? CLOSE : undefined;
  }

  async #add(word: string, at: number): Promise<unknown> {
    return this.#follow(await this.#showStatement(word, at));
  }

  async #showStatement(word: string, at: number, given?: Values): Promise<StatementResult | undefined> {
    const edit = { ...this.session, macros: this.macros, at, isNew: true };
    const [picker, form] = [this.editor.pickers?.[word], this.editor.forms[word]];
    if (!picker) return form && new StatementPanel(this.editor, form, edit).show(given);
    const macros = await this.session.panels.attempt(() => picker(edit));
    if (macros) this.#save(macros);
    return undefined;
  }

  async #change(macro: Macro, at: number): Promise<unknown> {
    if (CLOSING_OPERATIONS.includes(macro.operation)) throw new UserError(`${macro.operation} has nothing to change.`);
    const edit = { ...this.session, macros: this.macros, at, isNew: false };
    return this.#follow(await new StatementPanel(this.editor, this.#formOf(macro), edit).show());
  }

  #formOf(macro: Macro): MacroForm {
    const general = { panel: 'other', operation: macro.operation, next: macroChoices(this.editor)[0] ?? '' };
    return this.editor.formOf?.(macro) ?? this.editor.forms[macro.operation] ?? general;
  }

  async #delete({ operation }: Macro, at: number): Promise<void> {
    if ([...CLOSING_OPERATIONS, HEADERS[this.editor.kind].operation].includes(operation)) {
      throw new UserError(`${operation} cannot be deleted. D in the list deletes the whole definition.`);
    }
    const [start, end] = this.editor.extentOf(this.macros, at);
    const deleted = this.macros.slice(start, end).map(({ operation, operands }) => `${operation} ${operands}`);
    const warning = ['These statements will be deleted from your draft:', ...deleted];
    if (!(await this.session.panels.confirm('Delete statements', warning))) return;
    this.#at = undefined;
    this.#save(this.macros.toSpliced(start, end - start));
  }

  #save(macros: readonly Macro[]): void {
    this.macros = macros;
    this.session.library.saveDraft(this.#draft);
  }

  async #generate(): Promise<unknown> {
    return (await this.session.panels.attempt(() => generate(this.session, this.#draft))) ? CLOSE : undefined;
  }

  #check(): void {
    const [first] = statementErrors(this.#draft, this.session.library);
    this.#at = first?.at ?? this.#at;
    if (first) throw new UserError(first.text);
    this.session.panels.tell(`The compilers find no error in ${this.#title}.`);
  }

  async #discard(): Promise<unknown> {
    if (!this.#isDraft) throw new UserError(`You have no draft of ${this.#title}.`);
    return (await discardDraft(this.session, this.#draft)) ? CLOSE : undefined;
  }
}
