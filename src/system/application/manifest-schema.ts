// The settings of imslab.json. imslab.schema.json is generated from this, and a test keeps the two in step.
import * as v from 'valibot';
import { CODE_PAGE_NAMES } from '../../base/codec/code-page.ts';
import { MAX_SEGMENT_LENGTH } from '../../base/limits/limits.ts';

const text = v.pipe(v.string(), v.nonEmpty('must not be empty'));
const name = v.pipe(
  v.string(),
  v.regex(/^[A-Z0-9@#$]{1,8}$/, 'must be a name of up to 8 capital letters, digits, @, # and $'),
);
const range = (least: number, most: number): v.GenericSchema<number> => {
  const rule = `must be a whole number from ${least} to ${most}`;
  return v.pipe(v.number(), v.integer(rule), v.minValue(least, rule), v.maxValue(most, rule));
};

function about<Value>(
  description: string,
  schema: v.GenericSchema<unknown, Value>,
): v.OptionalSchema<v.GenericSchema<unknown, Value>, undefined> {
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
});

/** An application's imslab.json. Its paths are relative to the application's folder. */
export type Manifest = v.InferOutput<typeof MANIFEST>;
export type TransactionSettings = v.InferOutput<typeof TRANSACTION>;
