import { basename } from 'node:path';
import { UserError } from '../../base/errors/user-error.ts';
import { FieldError } from '../panels/field-rules.ts';
import { LOOK } from '../panels/markup.ts';
import { CLOSE, sortedByKey, type TableRow } from '../panels/panel-use.ts';
import { deleteDefinition, discardDraft } from './delete.ts';
import type { Editor, Session } from './editor.ts';
import { generate } from './generate.ts';
import { Outline } from './outline.ts';
import { programSummary } from './program-editor.ts';
import { linesOfMacros } from './source/card-text.ts';
import { withOwnIndexes } from './source/companions.ts';
import { type Definition, HEADERS, type Kind, titleOf } from './source/definition.ts';
import { operandAt, withOperand } from './source/macro.ts';
import type { OutsideEntry } from './source/outside-entries.ts';
import { requireReadable } from './source/source-index.ts';

type Entry = Definition | OutsideEntry;

const HEADINGS: Readonly<Record<Kind, { title: string; about: string }>> = {
  DBD: { title: 'Databases (DBDs)', about: 'Access  Segments' },
  PSB: { title: 'Program views (PSBs)', about: 'Databases and PROCOPT' },
  PROGRAM: { title: 'Application table', about: 'Type    Transactions' },
};

/** Lists the definitions of one kind, to create, review, change, copy, generate and delete. */
export async function listDefinitions(session: Session, editor: Editor): Promise<void> {
  const { panels, library } = session;
  const { kind } = editor;
  library.refresh();
  await panels.show<Entry>('imf/list', {
    variables: () => ({ ...HEADINGS[kind], kind }),
    rows: () => rowsOf(session, editor),
    commands: { NEW: (name) => new Outline(session, editor, []).create(name.toUpperCase()) },
    lineCommands: {
      S: (entry) => open(session, editor, editable(entry)),
      B: (entry) =>
        'macros' in entry
          ? panels.browse(`Source of ${titleOf(entry)}`, linesOfMacros(entry.macros))
          : panels.browse(basename(entry.file), entry.lines),
      G: (entry) => generate(session, editable(entry)),
      C: (entry) => copy(session, editable(entry)),
      D: (entry) => remove(session, editable(entry)),
    },
  });
}

function editable(entry: Entry): Definition {
  if ('macros' in entry) return entry;
  throw new UserError(`IMF edits only macros. Change ${entry.name} in ${basename(entry.file)}. B shows its source.`);
}

function remove(session: Session, definition: Definition): Promise<unknown> {
  return (session.library.filed.has(titleOf(definition)) ? deleteDefinition : discardDraft)(session, definition);
}

function rowsOf(session: Session, editor: Editor): TableRow<Entry>[] {
  const outside = editor.kind === 'PROGRAM' ? session.library.outside.map(outsideRow) : [];
  return sortedByKey([...definitionRows(session, editor), ...outside]);
}

function outsideRow(entry: OutsideEntry): TableRow<Entry> {
  const { name, type, codes, file } = entry;
  return { item: entry, key: name, cells: { name, about: programSummary(type, codes), file: basename(file) } };
}

function definitionRows({ library }: Session, editor: Editor): TableRow<Definition>[] {
  const drafts = library.drafts();
  return [...library.current()]
    .filter(([, { kind }]) => kind === editor.kind)
    .map(([title, definition]) => {
      const file = library.filed.get(title)?.stretch.file;
      const draft = file ? 'Changed' : 'New';
      return {
        item: definition,
        key: definition.name,
        look: drafts.has(title) ? LOOK.notice : undefined,
        cells: {
          name: definition.name,
          draft: drafts.has(title) ? draft : '',
          about: editor.summaryOf(definition),
          file: basename(file ?? ''),
        },
      };
    });
}

function open(session: Session, editor: Editor, definition: Definition): Promise<void> {
  const filed = session.library.filed.get(titleOf(definition));
  if (filed) requireReadable(filed);
  if (filed?.stretch.isExpanded)
    session.panels.tell('Its file uses macros, symbols or COPY. This is what they come to.');
  return new Outline(session, editor, definition.macros).review();
}

async function copy({ panels, library }: Session, original: Definition): Promise<void> {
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
