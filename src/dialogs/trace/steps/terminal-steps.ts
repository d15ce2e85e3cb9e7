// What happens at the terminal's end: the key, MFS, and what IMS answers by itself.

import { counted } from '../../../base/text/text.ts';
import { isDefaultMid, isTextMod } from '../../../dc/mfs/default-formats.ts';
import { AID_BYTES } from '../../../dc/terminal/data-stream.ts';
import { DEFAULT_SIZE } from '../../../dc/terminal/screen-size.ts';
import { hexOf, valueIn } from '../cells.ts';
import type { Cells } from '../dark/mask.ts';
import { explanation, type Section, type Step, sourceOf } from '../step.ts';
import type { Recorded } from '../story.ts';
import type { Context } from './context.ts';
import { DARK, gistOf, messageSections } from './message-detail.ts';

/** A dialog's screen is the default one on every model. */
const COLUMNS = DEFAULT_SIZE.columns;

interface SentField {
  readonly name: string;
  readonly cells: Cells | undefined;
}

/** Each part of what was sent, by its DFLD or else its place. A dark one has no cells. */
function sentFields({ key, darkFields, censor }: Context): SentField[] {
  const { fields, unformatted, format, codePage } = key;
  const named = fields.map(({ address, data }) => {
    const field = format?.fields.find((each) => each.address === address);
    const name = field?.name ?? `Row ${Math.floor(address / COLUMNS) + 1}, column ${(address % COLUMNS) + 1}`;
    return { name, cells: darkFields.has(address) ? undefined : censor.mask.cells(data, codePage) };
  });
  const text = { name: 'The cleared screen', cells: censor.mask.cells(unformatted, codePage) };
  return unformatted.length > 0 ? [text, ...named] : named;
}

export function keyStep(context: Context): Step {
  const { aid, codePage, format } = context.key;
  const name = /\d/.test(aid) ? aid.toUpperCase() : aid.charAt(0).toUpperCase() + aid.slice(1);
  const sent = sentFields(context);
  const rows = sent.map(({ name, cells }) => [name, cells ? valueIn(cells, codePage) : DARK]);
  const what = sent.length > 0 ? `that key and ${counted(sent.length, 'field')}` : 'only that key';
  const detail = (): Section[] => [
    explanation(
      `A 3270 sends nothing as you type. ${name} sends its attention identifier (AID), ` +
        `X'${hexOf([AID_BYTES[aid]])}'. ` +
        'Enter and the PF keys add the fields that are marked as modified.',
    ),
    ...(rows.length > 0 ? [{ kind: 'table', title: 'Fields sent', rows } as const] : []),
    ...sent.flatMap(({ name, cells }): Section[] =>
      cells?.length ? [{ kind: 'bytes', title: name, cells, codePage }] : [],
    ),
    ...sourceOf('The format on the screen', format && context.libraries.formats.findFormat(format.format)),
  ];
  return {
    part: 'terminal',
    term: `${name} at ${context.lterm}`,
    sentence: `You pressed ${name}. The terminal sent ${what}.`,
    detail,
  };
}

export function inputStep(event: Recorded<'input'>, context: Context): Step {
  const mid = event.mid && !isDefaultMid(event.mid) ? event.mid : undefined;
  const gist = gistOf(event, context);
  const about = mid
    ? 'Message Format Service (MFS) keeps screens out of programs. A message input descriptor (MID) lists the fields ' +
      'of the message, and where on the screen each comes from.'
    : 'Text that no format maps becomes a message as it is. Its first word names the transaction.';
  return {
    part: 'mfs',
    term: mid ? `MID ${mid}` : 'Input message',
    sentence: mid ? `MFS built a message from the fields: ${gist}.` : `The text became a message: ${gist}.`,
    detail: () => [
      explanation(about),
      ...messageSections(event, context),
      ...sourceOf('The MID', context.libraries.formats.findMid(mid ?? '')),
    ],
  };
}

/** `isRefusal`: it answers an input that was never queued. */
export function outputStep(event: Recorded<'output'>, isRefusal: boolean, context: Context): Step {
  const mod = event.mod?.trimEnd() || undefined;
  const screen = event.lterm === context.lterm ? 'your screen' : `the screen of ${event.lterm}`;
  const detail = (): Section[] => [
    explanation(
      'A message output descriptor (MOD) says which bytes of a message go to which field of a format. Text that ' +
        "names no MOD is shown on one of IMS's own formats.",
    ),
    ...messageSections(event, context),
    ...sourceOf('The MOD', context.libraries.formats.findMod(mod ?? '')),
  ];
  if (!isTextMod(mod))
    return { part: 'mfs', term: `MOD ${mod}`, sentence: `MFS laid the message out on ${screen}.`, detail };
  const gist = gistOf(event, context);
  if (isRefusal)
    return { part: 'mfs', term: 'Refused', sentence: `IMS did not queue it: ${gist}.`, tone: 'fault', detail };
  return { part: 'mfs', term: 'Output message', sentence: `Plain text went to ${screen}: ${gist}.`, detail };
}

const NO_MESSAGE = {
  reply: ['MFS', 'MFS answered by itself, as it does to turn a page. No program ran.'],
  clear: ['Cleared screen', 'The format is gone. What you type next goes to IMS as plain text.'],
  'next-message': ['Next message', "IMS looked on this terminal's queue for more output."],
  empty: ['No input', 'There was nothing to make a message of. No program ran.'],
} as const;

export function noMessageStep({ outcome }: Recorded<'no-message'>): Step {
  const [term, sentence] = NO_MESSAGE[outcome];
  const about = 'Only a message that names a transaction runs a program. MFS deals with every other key itself.';
  return { part: 'mfs', term, sentence, detail: () => [explanation(about)] };
}

export function commandStep(text: string, accepted: boolean, { censor }: Context): Step {
  const about =
    'Input that starts with a slash is a command. The control region carries it out at once, with no queue.';
  return {
    part: 'queue',
    term: censor.mask.text(text).trim(),
    sentence: !accepted
      ? 'IMS refused this command, or part of it.'
      : 'IMS carried out this command itself. No program ran.',
    tone: accepted ? undefined : 'fault',
    detail: () => [explanation(about)],
  };
}

/** `name` is that of a dialog that the key opened. Without one, a dialog had the screen already. */
export function dialogStep(name: string | undefined): Step {
  const about =
    "Menus, panels and the master screen are imslab's own. They read the fields and draw the screen themselves, with " +
    'no MFS, queue or program.';
  return {
    part: 'terminal',
    term: name ? `Dialog ${name}` : 'Dialog',
    sentence: name
      ? "That word opens one of imslab's own dialogs."
      : "This screen is imslab's own, and read the key itself.",
    detail: () => [explanation(about)],
  };
}
