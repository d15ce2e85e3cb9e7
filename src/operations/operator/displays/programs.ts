import { UserError } from '../../../base/errors/user-error.ts';
import type { Plan } from '../../../db/dli/plan.ts';
import type { Program } from '../../../dc/tm/resource.ts';
import type { OnlineSystem } from '../../../programs/regions/region.ts';
import type { Form } from '../language/form.ts';
import type { Request } from '../request.ts';
import { conditions, Table } from './table.ts';

const PROGRAMS = new Table(['PROGRAM', 9], ['TRAN', 9], ['TYPE', 5], ['', 0]);
const PSBS = new Table(['PSB-NAME', 9], ['TRANCODE', 9], ['DBD-NAME', 9], ['ACCESS', 7], ['', 0]);

export const PROGRAM_DISPLAYS: readonly Form[] = [
  display(
    'PROGRAM',
    PROGRAMS,
    programLines,
    'Transactions, type and status. NOTINIT: it cannot run, for the reason shown. Type PSB: a view with no program.',
  ),
  display('PSB', PSBS, psbLines, 'The transactions of a PSB, and the databases that it reads (RD) or updates (UP).'),
];

function display(
  keyword: string,
  table: Table,
  linesOf: (system: OnlineSystem, program: Program) => string[],
  help: string,
): Form {
  const rows = (request: Request): string[] =>
    request.select(keyword, request.resources.programs).flatMap((program) => linesOf(request, program));
  return {
    verb: 'DISPLAY',
    syntax: `${keyword} name...`,
    help,
    run: (request) => ({ display: [table.heading, ...rows(request)] }),
  };
}

export function programConditions(program: Program): string {
  return conditions(program, defectOf(program) && 'NOTINIT');
}

/** A PSB that has neither an APPLCTN nor a program file is there for utilities, and lacks nothing. */
function isPsbAlone({ definition: { macro, psb, file } }: Program): boolean {
  return !file && !macro.generatedPsb && macro.at === psb?.at;
}

function defectOf(program: Program): string | undefined {
  return isPsbAlone(program) ? undefined : program.defect;
}

function codesOf({ resources }: OnlineSystem, { name }: Program): string[] {
  const transactions = [...resources.transactions.values()].filter(({ definition }) => definition.program === name);
  return transactions.map((transaction) => transaction.name).sort();
}

function programLines(system: OnlineSystem, program: Program): string[] {
  const [first, ...more] = codesOf(system, program);
  const { name, definition } = program;
  const defect = defectOf(program);
  const online = definition.macro.fastPath ? 'FPM' : 'TP';
  const type = definition.macro.type === 'TP' ? online : 'BMP';
  return [
    PROGRAMS.row(name, first, isPsbAlone(program) ? 'PSB' : type, programConditions(program)),
    ...more.map((code) => PROGRAMS.row('', code)),
    ...(defect ? [`    ${defect}`] : []),
  ];
}

/** Undefined if the PSB, or a DBD that it needs, is missing or faulty. */
function planOf({ definition: { psb, catalog } }: Program): Plan | undefined {
  try {
    return psb && catalog.plan(psb);
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

function psbLines(system: OnlineSystem, program: Program): string[] {
  const plan = planOf(program);
  const databases = [...new Set([...(plan?.reads ?? []), ...(plan?.updates ?? [])])].sort();
  const codes = codesOf(system, program);
  return Array.from({ length: Math.max(1, codes.length, databases.length) }, (_, i) => {
    const name = databases[i];
    const access = name && (plan?.updates.has(name) ? 'UP' : 'RD');
    const status = name ? conditions(system.resources.databases.get(name)) : conditions(undefined, !plan && 'NOTINIT');
    return PSBS.row(i === 0 ? program.name : '', codes[i], name, access, status);
  });
}
