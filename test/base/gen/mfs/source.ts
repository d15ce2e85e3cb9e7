import { Diagnostics } from '../../../../src/base/cards/diagnostic.ts';
import { readStatements } from '../../../../src/base/cards/read-statements.ts';
import { runAtOnce } from '../../../../src/base/events/task.ts';
import { compileMfs } from '../../../../src/base/gen/mfs/compile-mfs.ts';
import { linkMfs } from '../../../../src/base/gen/mfs/link-mfs.ts';

/** Compiles each text as a file of its own. `faults` reads `severity line: message`. */
export function compile(...texts: string[]) {
  const diagnostics = new Diagnostics();
  const decks = texts.map((text, index) => readStatements({ file: `deck${index + 1}`, text }, diagnostics));
  const linked = runAtOnce(linkMfs(decks.map((deck) => compileMfs(deck, Number.POSITIVE_INFINITY, diagnostics))));
  diagnostics.addAll(linked.diagnostics.all);
  const byName = linked.mfs;
  const definitions = Object.fromEntries(Object.entries(byName).map(([kind, map]) => [kind, [...map.values()]]));
  const faults = diagnostics.all.map(({ severity, at, message }) => `${severity} ${at.line}: ${message}`);
  return { ...definitions, byName, faults, diagnostics: diagnostics.all };
}

/** A FMT named F whose first DFLD is on line 5. */
export const format = (fields: string, { dev = '', dpage = '', type = '(3270,2)' } = {}) => `F FMT
 DEV TYPE=${type}${dev && `,${dev}`}
 DIV TYPE=INOUT
 DPAGE ${dpage}
${fields.replace(/^\n/, '')}
 FMTEND
`;

export const mod = (fields: string, operands = '') => `OUT MSG TYPE=OUTPUT,SOR=F${operands && `,${operands}`}
${fields.replace(/^\n/, '')}
 MSGEND
`;

export const mid = (fields: string, operands = '') => `IN MSG TYPE=INPUT,SOR=F${operands && `,${operands}`}
${fields.replace(/^\n/, '')}
 MSGEND
`;
