// The tables that tell a reader what to enter. Each becomes a flow on the samples: the table gives the input, and
// OUTCOMES what its words promise.
import { expect, it } from 'vitest';
import { startApplications } from '../../src/clients/driver/driver.ts';
import { parseFlow } from '../../src/clients/flow/language/read-flow.ts';
import { explanationOf } from '../../src/clients/flow/report/text.ts';
import { runCase } from '../../src/clients/flow/suite.ts';
import { PAGES, spansOf, tablesOf } from './pages.ts';

const INPUT_HEADINGS = ['Enter', 'Try'];
const END_CONVERSATION = 'clear; type "/EXIT"; enter';
const LET_DEALS_PASS = 'capture before /Index.*/; advance 4 seconds; enter';
const INDEX_BEFORE = `"\${before}"`;
const board = (check) => `terminal user; clear; type "STOCKIL"; enter; ${check}`;
const shownBy = (command, pattern) => `command "${command}"; expect output ${pattern}`;

/** Flow steps, by page and input. An input that is entered twice has a list. */
const OUTCOMES = {
  'docs/samples.md': {
    'EDUSHOW MATH': 'expect field "Instructor" "JAMES"; expect /BAKER.*PASS/; expect /COE.*INC/',
    'EDUSHOW COBOL': 'pf 8; expect /More:.*\\+/; pf 8; expect not /More:.*\\+/',
    'EDUENROL CHEM': `expect / 0 of \\d+ seats free/; ${END_CONVERSATION}`,
    'EDUENROL DLI': `expect / 3 of \\d+ seats free/; ${END_CONVERSATION}`,
    'EDUSHOW POTTERY': 'expect "Pottery"; expect not segment EDUDB COURSE=POTTERY STUDENT',
    'EDUTRANS BAKER': 'expect "Enrolled in 4,"',
    'EDUTRANS ADAMS': 'expect "Enrolled in 14,"',
  },
  'docs/tutor.md': {
    'TUTBOOK 101': 'expect "Book 101"',
    'TUTLEND 102 ADA': 'expect segment TUTDB BOOK=102 COPY LOAN with "ADA"',
    '/FORMAT TUTFORM': 'expect format TUTFORM',
    TUTJOIN: `${shownBy('/DIS CONV', '/TUTJOIN +ACTIVE/')}; ${END_CONVERSATION}`,
    'TUTPAIR 102 101': 'expect call GHU BOOK status=""',
    'TUTGATE FRONT': 'expect call FLD status=""',
  },
  'docs/stock-exchange.md': {
    '/START REGION TRADERL PARM=SEED=7,RATE=5': board(`${LET_DEALS_PASS}; expect not ${INDEX_BEFORE}`),
    '/PSTOP TRAN CPRCL': board(`${LET_DEALS_PASS}; expect ${INDEX_BEFORE}`),
    '/DISPLAY TRAN CPRCL': 'expect /CPRCL +1 +\\d+ +[1-9]/',
    '/START TRAN CPRCL': shownBy('/DIS TRAN CPRCL', '/CPRCL +1 +\\d+ +0 /'),
    '/STOP AREA STOCK2L': board('expect field "NAME04" /./; expect field "NAME05" ""'),
    '/START AREA STOCK2L': board('expect field "NAME10" /./'),
    '/START REGION STOCKILF': board('expect "Market board"'),
    '/DISPLAY ACTIVE': 'expect /STOCKILF +FPM +STOCKIL /',
    '/STOP REGION TRADERL': 'expect output /Sent \\d+ deals/',
    '/START REGION CLOSEL': 'expect segment MARKETL MARKET=LONDON with OPEN="N"',
    '/DISPLAY JOBLOG ALL': shownBy('/DISPLAY JOBLOG ALL', '"SETTLEMENT REPORT"'),
  },
  'docs/recovery.md': {
    "/RMGENJCL DBRC='IC DBD(EDUDB) SUBMIT'":
      'expect "Image copy 1 of EDUDB"; terminal user; clear; type "EDUENROL MATH NEWMAN"; enter; enter',
    '/DBR DB EDUDB': 'expect /DFS0488I.*RC= 0/; expect segment EDUDB COURSE=MATH STUDENT=NEWMAN',
    'rm drill/databases/EDUDB.db': 'lose EDUDB',
    '/START DB EDUDB': ['expect "RC= 4"; expect "missing"', 'expect segment EDUDB COURSE=MATH STUDENT=NEWMAN'],
    '/RECOVER ADD DB EDUDB': 'expect "Recovery list DFS00001 holds EDUDB, EDUSTUX."',
    '/RECOVER START': 'expect "RECOVERY COMPLETE FOR EDUDB, EDUSTUX"',
  },
};

function inputsOf(page) {
  return tablesOf(page).flatMap(([headings, ...rows]) => {
    const column = headings.findIndex((heading) => INPUT_HEADINGS.includes(heading));
    return column < 0 ? [] : rows.flatMap((cells) => spansOf(cells[column]));
  });
}

/** A shell's command is left to its outcome. */
function entering(input) {
  if (/^[a-z]/.test(input)) return [];
  const isForMaster = input.startsWith('/') && !input.startsWith('/FORMAT');
  return [...(isForMaster ? ['terminal master'] : ['terminal user', 'clear']), `type "${input}"`, 'enter'];
}

it.each(PAGES.filter((page) => page in OUTCOMES || inputsOf(page).length > 0))('%s keeps its word', async (page) => {
  const inputs = inputsOf(page);
  expect([...new Set(inputs)]).toEqual(Object.keys(OUTCOMES[page] ?? {}));
  const steps = inputs.flatMap((input, index) => {
    const earlier = inputs.slice(0, index).filter((other) => other === input).length;
    return [...entering(input), ...[OUTCOMES[page][input]].flat()[earlier].split('; ')];
  });
  const flow = parseFlow(steps.join('\n'), page);
  const result = await runCase({ name: page, flow, values: undefined }, { openDriver: () => startApplications({}) });
  expect(explanationOf(result)).toBe('');
});
