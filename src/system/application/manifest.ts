// Reads imslab.json. imslab.schema.json is generated from the settings here, and a test keeps the two in step.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { readTextFile, refusePipe } from '../../base/cards/index.ts';
import { CODE_PAGE_NAMES } from '../../base/codec/index.ts';
import { didYouMean, messageOf, UserError } from '../../base/errors/index.ts';
import { defaultTransaction, type TransactionDefinition, UNLIMITED } from '../../base/gen/index.ts';
import { MAX_MANIFEST_BYTES, MAX_SEGMENT_LENGTH } from '../../base/limits/index.ts';

const text = v.pipe(v.string(), v.nonEmpty('must not be empty'));
const name = v.pipe(
  v.string(),
  v.regex(/^[A-Z0-9@#$]{1,8}$/, 'must be a name of up to 8 capital letters, digits, @, # and $'),
);
const range = (least: number, most: number): v.GenericSchema<number> => {
  const rule = `must be a whole number from ${least} to ${most}`;
  return v.pipe(v.number(), v.integer(rule), v.minValue(least, rule), v.maxValue(most, rule));
};

type Setting<Value> = v.GenericSchema<unknown, Value>;

function about<Value>(description: string, schema: Setting<Value>): v.OptionalSchema<Setting<Value>, undefined> {
  return v.optional(v.pipe(schema, v.description(description)));
}

const TRANSACTION = v.strictObject({
  program: v.pipe(name, v.description('The PSB whose program processes it.')),
  spa: about('The size of its scratchpad area, which makes it conversational.', range(16, MAX_SEGMENT_LENGTH)),
  response: about('Whether the keyboard stays locked until the reply. Default: true.', v.boolean()),
  upperCase: about('Whether input is turned to upper case. Default: true.', v.boolean()),
  class: about('Its class. Default: 1.', range(1, 999)),
  priority: about('Its priority. Default: 1.', range(0, 14)),
  seconds: about('How long one message may take before the program is ended. Default: 60.', range(1, 65_535)),
});

const MENU_ENTRY = v.strictObject({
  label: text,
  description: about('A few words beside the label.', v.string()),
  enter: v.pipe(text, v.description('What is typed for the user, as on a cleared screen.')),
});

export const MANIFEST = v.strictObject({
  $schema: v.optional(v.string()),
  title: about("The application's name. Default: that of its folder.", text),
  codePage: about(
    'The code page of its data. Default: ascii if it holds COBOL, else 037.',
    v.picklist(CODE_PAGE_NAMES),
  ),
  include: about('More folders to search for source and programs.', v.array(text)),
  programs: about("For each PSB whose program has another name: the program's file.", v.record(name, text)),
  transactions: about('Transactions by their codes, for an application with no stage 1.', v.record(name, TRANSACTION)),
  load: about(
    'For each DBD: the files that a new database starts from.',
    v.record(name, v.union([text, v.array(text)])),
  ),
  practice: about('Lets the tutor reset it, which loads all its databases afresh. Default: false.', v.boolean()),
  menu: about('Lines for the welcome menu.', v.array(MENU_ENTRY)),
  fullMenu: about('Whether the welcome menu also lists every format and transaction. Default: true.', v.boolean()),
});

/** An application's imslab.json. Its paths are relative to the application's folder. */
export type Manifest = v.InferOutput<typeof MANIFEST>;

export const MANIFEST_FILE = 'imslab.json';
const MAX_FAULTS = 20;
const DEFAULT_SECONDS = 60;

/** The folder's manifest, or an empty one if it has none. */
export function readManifest(folder: string): Manifest {
  const file = join(folder, MANIFEST_FILE);
  if (!existsSync(file)) return {};
  const result = v.safeParse(MANIFEST, readJson(file));
  if (result.success) return result.output;
  const faults = result.issues.slice(0, MAX_FAULTS).map((issue) => `${file}: ${describeIssue(issue)}`);
  throw new UserError(faults.join('\n'));
}

export const hasManifest = (folder: string): boolean => existsSync(join(folder, MANIFEST_FILE));

export function manifestTransactions(folder: string, { transactions = {} }: Manifest): TransactionDefinition[] {
  return Object.entries(transactions).map(([code, settings]) => {
    const { program, spa, response = true, upperCase = true, priority = 1, seconds = DEFAULT_SECONDS } = settings;
    return {
      ...defaultTransaction(code, program, { file: join(folder, MANIFEST_FILE), line: 1, column: 1 }),
      class: settings.class ?? 1,
      normalPriority: priority,
      limitPriority: priority,
      processingLimit: { count: UNLIMITED, seconds },
      responseMode: response,
      commitsEachMessage: true,
      upperCase,
      spa: spa === undefined ? undefined : { size: spa, keepsTruncatedData: true },
    };
  });
}

function describeIssue(issue: v.BaseIssue<unknown>): string {
  const path = v.getDotPath(issue) ?? 'the file';
  if (issue.expected === 'never') {
    return `${path} is not a setting. ${didYouMean(path, Object.keys(MANIFEST.entries)) ?? ''}`.trimEnd();
  }
  if (issue.received === 'undefined') return `${path} is missing.`;
  if (issue.kind !== 'schema') return `${path} ${issue.message}.`;
  return `${path} must be ${issue.expected?.toLowerCase()}, not ${issue.received}.`;
}

function readJson(file: string): unknown {
  refusePipe(file);
  const { text } = readTextFile(file, MAX_MANIFEST_BYTES);
  try {
    return JSON.parse(text);
  } catch (error) {
    const [cause = '', position] = messageOf(error).split(/ in JSON at position (\d+)|, (?:\.\.\.)?".*/s);
    const lines = text.slice(0, position === undefined ? strayOffset(text) : Number(position)).split('\n');
    const place = `${lines.length}:${(lines.at(-1)?.length ?? 0) + 1}`;
    throw new UserError(`${file}:${place}: this is not valid JSON: ${cause}`);
  }
}

/** V8 gives no position for a stray character. It ends the shortest start of the text that has the same fault. */
function strayOffset(text: string): number {
  let [low, high] = [0, text.length];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (hasStrayCharacter(text.slice(0, middle + 1))) high = middle;
    else low = middle + 1;
  }
  return low;
}

function hasStrayCharacter(text: string): boolean {
  try {
    JSON.parse(text);
    return false;
  } catch (error) {
    return messageOf(error).startsWith('Unexpected token');
  }
}
