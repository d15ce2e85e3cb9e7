// A job is written as JCL that calls procedures: a JOB statement, and an EXEC statement for each step.

import { UserError } from '../../base/errors/index.ts';
import { MAX_JOB_STATEMENT_LENGTH } from '../../base/limits/index.ts';
import { counted, IMS_NAME } from '../../base/text/index.ts';

export interface JobStep {
  readonly name: string;
  readonly procedure: string;
  /** By keyword. A value in brackets is a list, and any other a list of one. */
  readonly parameters: ReadonlyMap<string, readonly string[]>;
  /** Where it was read from, as FILE:LINE. */
  readonly place?: string;
}

export interface Job {
  readonly name: string;
  readonly steps: readonly JobStep[];
}

interface JclStatement {
  readonly place: string;
  readonly name: string;
  readonly operation: string;
  operands: string;
}

const STATEMENT = /^\/\/(\S*)\s+(\S+)\s*(.*)$/;
const IGNORED = /^(?:\/\/\*|\/\*$|\/\/$|$)/;
/** Operands end at the first blank outside quotes and brackets. The rest is a comment. */
const OPERANDS = /^(?:'[^']*'|\([^()']*(?:'[^']*'[^()']*)*\)|[^\s'(]|\((?!.*\)))*/;
const VALUE = String.raw`'(?:[^']|'')*'|[^\s,()']+`;
const PARAMETER = new RegExp(String.raw`^(\w+)=(${VALUE}|\(\s*(?:${VALUE})(?:\s*,\s*(?:${VALUE}))*\s*\))(?:,|$)`);
const PLAIN_VALUE = /^[\w@#$.:-]+$/;
const SEQUENCE_NUMBER = /^(.{72})\d{8}$/;

const fault = (place: string, why: string): UserError => new UserError(`${place}: ${why}`);

/** Throws a UserError that gives the file, the line and the cause. */
export function parseJob(lines: readonly string[], file: string): Job {
  const [card, ...rest] = statementsOf(lines, file);
  if (card?.operation !== 'JOB') throw fault(card?.place ?? file, 'A job begins with //NAME JOB.');
  if (rest.length === 0) throw fault(card.place, 'The job has no EXEC statement.');
  return { name: card.name, steps: rest.map(stepOf) };
}

function statementsOf(lines: readonly string[], file: string): JclStatement[] {
  const statements: JclStatement[] = [];
  for (const [index, line] of lines.entries()) {
    const [text, place] = [line.replace(SEQUENCE_NUMBER, '$1').trim(), `${file}:${index + 1}`];
    if (IGNORED.test(text)) continue;
    const last = statements.at(-1);
    const continued = last?.operands.endsWith(',') && /^\/\/\s/.test(text) ? last : undefined;
    if ((continued?.operands.length ?? 0) + text.length > MAX_JOB_STATEMENT_LENGTH) {
      throw fault(place, `A statement can have ${counted(MAX_JOB_STATEMENT_LENGTH, 'character')} at most.`);
    }
    if (continued) continued.operands += operandsOf(text.slice(2).trim(), place);
    else statements.push(statementOf(text, place));
  }
  return statements;
}

function statementOf(text: string, place: string): JclStatement {
  const [, label, operation, rest = ''] = STATEMENT.exec(text) ?? [];
  if (label === undefined || operation === undefined) throw fault(place, 'Write //NAME JOB or //NAME EXEC PROCEDURE.');
  const name = label.toUpperCase();
  if (name !== '' && !IMS_NAME.test(name)) throw fault(place, `${label} is not a name of 1 to 8 letters and digits.`);
  return { place, name, operation: operation.toUpperCase(), operands: operandsOf(rest, place) };
}

function operandsOf(text: string, place: string): string {
  const [operands = ''] = OPERANDS.exec(text) ?? [];
  const comment = text.slice(operands.length);
  if (/^\S/.test(comment)) throw fault(place, 'A quote or a bracket is not closed.');
  // As a comment it would be dropped, and a recovery to a time would quietly become a full one.
  if (/^\s+,?\s*\w+=/.test(comment))
    throw fault(place, 'A blank ends the parameters. Separate them with commas, and no blanks.');
  if (/^\s+\d\d?:\d\d/.test(comment)) throw fault(place, 'Put a value with blanks in quotes.');
  return operands;
}

function stepOf({ place, name, operation, operands }: JclStatement, index: number): JobStep {
  if (operation !== 'EXEC') throw fault(place, `After JOB come only EXEC statements, not ${operation}.`);
  const [head, procedure] = /^(?:PROC=)?(\w+)(?:,|$)/i.exec(operands) ?? [];
  if (!head || !procedure) throw fault(place, 'EXEC takes the name of a procedure first, as in EXEC IMGCOPY,DBD=NAME.');
  if (operands.endsWith(',')) throw fault(place, 'The statement ends with a comma, but no line continues it.');
  const parameters = new Map<string, string[]>();
  for (let rest = operands.slice(head.length); rest !== ''; ) {
    const [whole, word, value] = PARAMETER.exec(rest) ?? [];
    if (!whole || !word || !value) throw fault(place, `Cannot read ${rest}. Write KEYWORD=VALUE.`);
    if (parameters.has(word.toUpperCase())) throw fault(place, `${word} is given twice.`);
    parameters.set(word.toUpperCase(), (value.match(new RegExp(VALUE, 'g')) ?? []).map(unquoted));
    rest = rest.slice(whole.length);
  }
  return { name: name || `STEP${index + 1}`, procedure: procedure.toUpperCase(), parameters, place };
}

const unquoted = (value: string): string => (value.startsWith("'") ? value.slice(1, -1).replaceAll("''", "'") : value);
const quoted = (value: string): string => (PLAIN_VALUE.test(value) ? value : `'${value.replaceAll("'", "''")}'`);

/** The lines that `parseJob` reads back as the same job. */
export function formatJob({ name, steps }: Job): string[] {
  return [`//${name.padEnd(8)} JOB`, ...steps.flatMap(formatStep)];
}

function formatStep({ name, procedure, parameters }: JobStep): string[] {
  const operands = Array.from(parameters, ([keyword, values]) => {
    const list = values.map(quoted).join(',');
    return `${keyword}=${values.length === 1 ? list : `(${list})`}`;
  });
  const first = `//${name.padEnd(8)} EXEC ${[procedure, ...operands.slice(0, 1)].join(',')}`;
  const lines = [first, ...operands.slice(1).map((operand) => `//${' '.repeat(13)}${operand}`)];
  return lines.map((line, index) => (index < lines.length - 1 ? `${line},` : line));
}
