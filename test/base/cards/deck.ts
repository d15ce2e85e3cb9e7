import { Diagnostics } from '../../../src/base/cards/diagnostic.ts';
import { readStatements } from '../../../src/base/cards/read-statements.ts';

/** Joins lines into source. A line that ends in ~ gets its continuation mark, and the next one starts in column 16. */
export function deck(...lines) {
  return lines
    .flat()
    .map((line, i, all) => (all[i - 1]?.endsWith('~') ? ' '.repeat(15) + line : line))
    .map((line) => (line.endsWith('~') ? `${line.slice(0, -1).padEnd(71)}X` : line))
    .join('\n');
}

function show(value) {
  if (value.kind === 'list') return `(${value.items.map(show).join('|')})`;
  return value.kind === 'literal' ? `${value.prefix}<${value.text}>` : value.text;
}

/** Shows each statement as `label: OPERATION operand|KEYWORD:value`, with literals in angle brackets. */
export function read(text, members = {}) {
  const diagnostics = new Diagnostics();
  const findMember = (name) => (name in members ? { file: name, text: members[name] } : undefined);
  const statements = readStatements({ file: 'test', text }, diagnostics, findMember);
  const shown = statements.map(({ label, operation, operands }) => {
    const parts = operands.map(({ keyword, value }) => (keyword ? `${keyword}:` : '') + show(value));
    return `${label ? `${label}: ` : ''}${operation} ${parts.join('|')}`.trim();
  });
  return { statements, shown, faults: faultsOf(diagnostics.all) };
}

export function faultsOf(diagnostics) {
  return diagnostics.map(({ at, severity, message, remedy }) =>
    `${at.line}:${at.column} ${severity}: ${message} ${remedy ?? ''}`.trim(),
  );
}
