import { itemsOf, type Macro, newMacro, operandAt } from './macro.ts';

/** A PROGRAM is an entry of the application table: an APPLCTN and its TRANSACTs. */
export const KINDS = ['DBD', 'PSB', 'PROGRAM'] as const;
export type DefinitionKind = (typeof KINDS)[number];

export interface Definition {
  readonly kind: DefinitionKind;
  readonly name: string;
  readonly macros: readonly Macro[];
}

/** The statement that names a definition, and the operands that may hold the name. */
export const HEADERS = {
  DBD: { operation: 'DBD', names: ['NAME.1'] },
  PSB: { operation: 'PSBGEN', names: ['PSBNAME.1', 'NAME.1'] },
  PROGRAM: { operation: 'APPLCTN', names: ['PSB.1', 'GPSB.1'] },
};

/** The statements that end a DBD. A PSB ends with END alone. */
export const CLOSING_OPERATIONS = ['DBDGEN', 'FINISH', 'END'];
export const DBD_ENDING: readonly Macro[] = CLOSING_OPERATIONS.map((operation) => newMacro(operation));

export function definitionOf(kind: DefinitionKind, macros: readonly Macro[]): Definition {
  return { kind, name: nameIn(kind, macros), macros };
}

export function headerIn(kind: DefinitionKind, macros: readonly Macro[]): Macro | undefined {
  return macros.find(({ operation }) => operation === HEADERS[kind].operation);
}

export function nameIn(kind: DefinitionKind, macros: readonly Macro[]): string {
  return HEADERS[kind].names.map((path) => operandAt(headerIn(kind, macros), path)).find(Boolean) ?? '';
}

/** Such as "DBD EDUDB". It is unique among all definitions. */
export function titleOf({ kind, name }: Pick<Definition, 'kind' | 'name'>): string {
  return `${kind} ${name}`;
}

export const dbdTitle = (name: string): string => titleOf({ kind: 'DBD', name });

/** The titles of the definitions that this one may depend on. It may include words that name no definition. */
export function referencesOf({ kind, name, macros }: Definition): string[] {
  if (kind === 'PROGRAM') return [titleOf({ kind: 'PSB', name })];
  const links = macros.filter(({ operation }) => ['SEGM', 'LCHILD', 'PCB'].includes(operation));
  const words = links.flatMap(({ operands }) => operands.join().split(/[(),=]/));
  return [...new Set(words.map((word) => dbdTitle(word.toUpperCase())))];
}

export function transactionCodesIn(macros: readonly Macro[]): string[] {
  return macros.filter(({ operation }) => operation === 'TRANSACT').flatMap((one) => itemsOf(operandAt(one, 'CODE')));
}
