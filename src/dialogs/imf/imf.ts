// IMF's primary menu and its lists of definitions.

import { basename } from 'node:path';
import { UserError } from '../../base/errors/index.ts';
import type { AdminHost } from '../admin/index.ts';
import { CLOSE, FieldError, type Panels, STYLE, sortedByKey, type TableRow } from '../panels/index.ts';
import { DBD_EDITOR } from './dbd-editor.ts';
import type { Editor, ImfSession } from './editor.ts';
import { deleteDefinition, discardDraft, generate } from './generate.ts';
import { Outline } from './outline.ts';
import { PROGRAM_EDITOR, programSummary } from './program-editor.ts';
import { PSB_EDITOR } from './psb-editor.ts';
import { type Definition, type DefinitionKind, HEADERS, titleOf } from './source/definition.ts';
import { withOwnIndexes } from './source/derived-definitions.ts';
import type { ExternalProgram } from './source/external-programs.ts';
import { Library } from './source/library.ts';
import { linesOfMacros, operandAt, withOperand } from './source/macro.ts';
import { requireReadable } from './source/source-index.ts';

type Entry = Definition | ExternalProgram;

const HEADINGS: Readonly<Record<DefinitionKind, { title: string; about: string }>> = {
  DBD: { title: 'Databases (DBDs)', about: 'Access  Segments' },
  PSB: { title: 'Program views (PSBs)', about: 'Databases and PROCOPT' },
  PROGRAM: { title: 'Application table', about: 'Type    Transactions' },
};

const EXPANDED = 'Its file uses macros, symbols or COPY. These are the statements after expansion.';

/** The IMF-style dialog: DBDs, PSBs and the application table, defined on panels. */
export async function imf(panels: Panels, host: AdminHost): Promise<void> {
  const session = { panels, library: new Library(host, panels) };
  await panels.show('imf/menu', {
    commands: {
      DBD: () => listDefinitions(session, DBD_EDITOR),
      PSB: () => listDefinitions(session, PSB_EDITOR),
      PROGRAMS: () => listDefinitions(session, PROGRAM_EDITOR),
      OVERVIEW: () => panels.show('imf/overview'),
    },
  });
}

/** Lists the definitions of one kind, to create, review, change, copy, generate and delete. */
async function listDefinitions(session: ImfSession, editor: Editor): Promise<void> {
  const { panels, library } = session;
  const { kind } = editor;
  await library.refresh();
  await panels.show<Entry>('imf/list', {
    variables: () => ({ ...HEADINGS[kind], kind }),
    rows: () => rowsOf(session, editor),
    commands: { NEW: (name) => new Outline(session, editor, []).create(name.toUpperCase()) },
    lineCommands: {
      S(entry) {
        const definition = editable(entry);
        const saved = library.saved.get(titleOf(definition));
        if (saved) requireReadable(saved);
        if (saved?.block.isExpanded) panels.tell(EXPANDED);
        return new Outline(session, editor, definition.macros).review();
      },
      B: (entry) =>
        'macros' in entry
          ? panels.browse(`Source of ${titleOf(entry)}`, linesOfMacros(entry.macros))
          : panels.browse(basename(entry.file), entry.lines),
      G: (entry) => generate(session, editable(entry)),
      C: (entry) => copy(session, editable(entry)),
      D: (entry) => {
        const definition = editable(entry);
        return (library.saved.has(titleOf(definition)) ? deleteDefinition : discardDraft)(session, definition);
      },
    },
  });
}

function editable(entry: Entry): Definition {
  if ('macros' in entry) return entry;
  throw new UserError(`IMF edits only macros. Change ${entry.name} in ${basename(entry.file)}. B shows its source.`);
}

function rowsOf({ library }: ImfSession, editor: Editor): TableRow<Entry>[] {
  const drafts = library.drafts();
  const definitionRow = ([title, item]: [string, Definition]): TableRow<Entry> => {
    const file = library.saved.get(title)?.block.file ?? '';
    const cells = { name: item.name, about: editor.summaryOf(item), file: basename(file) };
    if (!drafts.has(title)) return { item, key: item.name, cells };
    return { item, key: item.name, cells: { ...cells, draft: file ? 'Changed' : 'New' }, style: STYLE.notice };
  };
  const definitions = [...library.current()].filter(([, { kind }]) => kind === editor.kind);
  const external = editor.kind === 'PROGRAM' ? library.external : [];
  return sortedByKey([...definitions.map(definitionRow), ...external.map(externalRow)]);
}

function externalRow(item: ExternalProgram): TableRow<Entry> {
  const { name, type, codes, file } = item;
  return { item, key: name, cells: { name, about: programSummary(type, codes), file: basename(file) } };
}

async function copy({ panels, library }: ImfSession, original: Definition): Promise<void> {
  const { kind } = original;
  const { operation, names } = HEADERS[kind];
  await panels.show('imf/copy', {
    variables: () => ({ what: titleOf(original) }),
    enter: ({ name = '' }) => {
      const title = titleOf({ kind, name });
      if (library.current().has(title)) throw new FieldError('name', `There is a ${title} already.`);
      const macros = original.macros.map((macro) => {
        const path = macro.operation === operation && names.find((one) => operandAt(macro, one));
        return path ? withOperand(macro, path, name) : macro;
      });
      library.saveDraft(withOwnIndexes({ kind, name, macros }, library.current()));
      panels.tell(`${name} is a draft. S changes it, and G generates it.`);
      return CLOSE;
    },
  });
}
