import { basename } from 'node:path';
import { FieldError } from '../panels/index.ts';
import type { Edit, Editor, MacroForm } from './editor.ts';
import { nameIn, transactionCodesIn } from './source/definition.ts';
import { isManifest } from './source/external-programs.ts';
import { operandAt } from './source/macro.ts';

const atTheEnd: MacroForm['insert'] = (macro, macros) => [...macros, macro];

const APPLCTN: MacroForm = {
  operation: 'APPLCTN',
  next: 'TRANSACT',
  complete(macro, _values, { library, isNew }) {
    const name = nameIn('PROGRAM', [macro]);
    if (!name) throw new FieldError('PSB', 'Name the PSB, which is also the name of the program.');
    // An APPLCTN may describe a program of imslab.json, but would clash with a CREATE command.
    const existing = isNew && library.external.find((one) => one.name === name && !isManifest(one.file));
    if (existing) throw new FieldError('PSB', `${basename(existing.file)} defines the program ${name} already.`);
    return macro;
  },
};

const TRANSACT: MacroForm = {
  operation: 'TRANSACT',
  next: 'TRANSACT',
  complete(macro, _values, edit) {
    const kept = edit.isNew ? [] : transactionCodesIn(edit.macros.slice(edit.at, edit.at + 1));
    for (const code of transactionCodesIn([macro])) if (!kept.includes(code)) requireFreeCode(code, edit);
    return macro;
  },
  insert: atTheEnd,
};

const RTCODE: MacroForm = { operation: 'RTCODE', next: 'RTCODE', insert: atTheEnd };

/** The application table, which ties transaction codes to programs. */
export const PROGRAM_EDITOR: Editor = {
  kind: 'PROGRAM',
  forms: { APPLCTN, TRANSACT, RTCODE },
  diagram(macros) {
    const codes = transactionCodesIn(macros);
    return codes.length > 0 ? [`Transactions so far: ${codes.join(' ')}`] : [];
  },
  depthOf: (_macros, at) => Number(at > 0),
  extentOf: (_macros, at) => [at, at + 1],
  summaryOf: ({ macros }) => programSummary(operandAt(macros[0], 'PGMTYPE.1') || 'TP', transactionCodesIn(macros)),
};

export function programSummary(type: string, codes: readonly string[]): string {
  return `${type.padEnd(7)} ${codes.join(' ')}`;
}

/** If a code were defined twice, one or both definitions would be left out of the system. */
function requireFreeCode(code: string, { library }: Edit): void {
  const external = library.external.find(({ codes }) => codes.includes(code));
  if (external) throw new FieldError('CODE.1', `${basename(external.file)} gives ${code} to ${external.name} already.`);
  const owner = [...library.current().values()].find(({ macros }) => transactionCodesIn(macros).includes(code));
  if (owner) throw new FieldError('CODE.1', `${code} is a transaction of ${owner.name} already.`);
}
