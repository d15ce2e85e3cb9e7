// The steps at the terminal's end: the key, MFS and its messages, commands and dialogs.

import { type CodePage, LLZZ_LENGTH } from '../../base/codec/index.ts';
import { counted, hexLiteral, truncated } from '../../base/text/index.ts';
import { isDefaultMid, isTextMod } from '../../dc/mfs/index.ts';
import { AID_BYTES, DEFAULT_SIZE } from '../../dc/terminal/index.ts';
import type { Recorded } from '../trace/index.ts';
import { type MaskedBytes, maskedText, maskedValue, type Redactor, squeezed } from './redaction.ts';
import type { NarrationContext, TraceSection, TraceStep } from './step.ts';
import { explainedBy, explanation, sourceOf, tableOf } from './step.ts';

const MAX_SEGMENTS = 40;
const PREVIEW_LENGTH = 40;
const DARK = '(dark)';

/** Dialogs use the default screen size on every model. */
const COLUMNS = DEFAULT_SIZE.columns;

interface SentField {
  readonly name: string;
  readonly cells: MaskedBytes | undefined;
}

/** The fields that were sent, named by DFLD or else by position. A dark field has no bytes. */
function sentFields({ key, darkFields, redactor }: NarrationContext): SentField[] {
  const { fields, unformatted, format, codePage } = key;
  const named = fields.map(({ address, data }) => {
    const field = format?.fields.find((each) => each.address === address);
    const name = field?.name ?? `Row ${Math.floor(address / COLUMNS) + 1}, column ${(address % COLUMNS) + 1}`;
    return { name, cells: darkFields.has(address) ? undefined : redactor.mask.cells(data, codePage) };
  });
  const text = { name: 'The cleared screen', cells: redactor.mask.cells(unformatted, codePage) };
  return unformatted.length > 0 ? [text, ...named] : named;
}

export function keyStep(context: NarrationContext): TraceStep {
  const { aid, codePage, format } = context.key;
  const name = /\d/.test(aid) ? aid.toUpperCase() : aid.charAt(0).toUpperCase() + aid.slice(1);
  const sent = sentFields(context);
  const rows = sent.map(({ name, cells }) => [name, cells ? maskedValue(cells, codePage) : DARK]);
  const what = sent.length > 0 ? `that key and ${counted(sent.length, 'field')}` : 'only that key';
  const about =
    `A 3270 sends nothing as you type. ${name} sends its attention identifier (AID), ${hexLiteral(AID_BYTES[aid])}. ` +
    'Enter and the PF keys add the fields that are marked as modified.';
  const detail = (): TraceSection[] => [
    explanation(about),
    ...tableOf('Fields sent', rows),
    ...sent.flatMap(({ name, cells }): TraceSection[] =>
      cells?.length ? [{ kind: 'bytes', title: name, cells, codePage }] : [],
    ),
    ...sourceOf('The format on the screen', format && context.libraries.formats.findFormat(format.format)),
  ];
  const sentence = `You pressed ${name}. The terminal sent ${what}.`;
  return { part: 'terminal', term: `${name} at ${context.lterm}`, sentence, detail };
}

export function inputStep(event: Recorded<'input'>, context: NarrationContext): TraceStep {
  const mid = event.mid && !isDefaultMid(event.mid) ? event.mid : undefined;
  const preview = previewOf(event, context);
  const about = mid
    ? 'Message Format Service (MFS) keeps screens out of programs. A message input descriptor (MID) lists the fields ' +
      'of the message, and where on the screen each comes from.'
    : 'Text that no format maps becomes a message as it is. Its first word names the transaction.';
  const detail = (): TraceSection[] => [
    explanation(about),
    ...messageSections(event, context),
    ...sourceOf('The MID', context.libraries.formats.findMid(mid ?? '')),
  ];
  if (!mid) return { part: 'mfs', term: 'Input message', sentence: `The text became a message: ${preview}.`, detail };
  return { part: 'mfs', term: `MID ${mid}`, sentence: `MFS built a message from the fields: ${preview}.`, detail };
}

/** `isRefusal`: it answers an input that was never queued. */
export function outputStep(event: Recorded<'output'>, isRefusal: boolean, context: NarrationContext): TraceStep {
  const mod = event.mod?.trimEnd() || undefined;
  const screen = event.lterm === context.lterm ? 'your screen' : `the screen of ${event.lterm}`;
  const detail = (): TraceSection[] => [
    explanation(
      'A message output descriptor (MOD) says which bytes of a message go to which field of a format. Text that ' +
        "names no MOD is shown on one of IMS's own formats.",
    ),
    ...messageSections(event, context),
    ...sourceOf('The MOD', context.libraries.formats.findMod(mod ?? '')),
  ];
  const step = (term: string, sentence: string): TraceStep => ({ part: 'mfs', term, sentence, detail });
  if (!isTextMod(mod)) return step(`MOD ${mod}`, `MFS laid the message out on ${screen}.`);
  const preview = previewOf(event, context);
  if (isRefusal) return { ...step('Refused', `IMS did not queue it: ${preview}.`), tone: 'fault' };
  return step('Output message', `Plain text went to ${screen}: ${preview}.`);
}

const NO_MESSAGE = {
  reply: ['MFS', 'MFS answered by itself, as it does to turn a page. No program ran.'],
  clear: ['Cleared screen', 'The format is gone. What you type next goes to IMS as plain text.'],
  'next-message': ['Next message', "IMS looked on this terminal's queue for more output."],
  empty: ['No input', 'There was nothing to make a message of. No program ran.'],
} as const;

export function noMessageStep({ outcome }: Recorded<'no-message'>): TraceStep {
  const [term, sentence] = NO_MESSAGE[outcome];
  const about = 'Only a message that names a transaction runs a program. MFS deals with every other key itself.';
  return { part: 'mfs', term, sentence, detail: explainedBy(about) };
}

export function commandStep({ text, accepted }: Recorded<'command'>, { redactor }: NarrationContext): TraceStep {
  const about =
    'Input that starts with a slash is a command. The control region carries it out at once, with no queue.';
  const step = { part: 'queue', term: redactor.mask.text(text).trim(), detail: explainedBy(about) } as const;
  if (accepted) return { ...step, sentence: 'IMS carried out this command itself. No program ran.' };
  return { ...step, sentence: 'IMS refused this command, or part of it.', tone: 'fault' };
}

/** `name` is that of a dialog that the key opened. Without one, a dialog had the screen already. */
export function dialogStep(name: string | undefined): TraceStep {
  const about =
    "Menus, panels and the master screen are imslab's own. They read the fields and draw the screen themselves, with " +
    'no MFS, queue or program.';
  const step = { part: 'terminal', detail: explainedBy(about) } as const;
  if (name) return { ...step, term: `Dialog ${name}`, sentence: "That word opens one of imslab's own dialogs." };
  return { ...step, term: 'Dialog', sentence: "This screen is imslab's own, and read the key itself." };
}

interface Segments {
  readonly segments: readonly Buffer[];
  readonly codePage: CodePage;
}

/** The fields of a message segment, if MFS maps it, and its bytes. */
export function segmentSections(title: string, bytes: Buffer, codePage: CodePage, redactor: Redactor): TraceSection[] {
  const { cells, fields } = redactor.segment(bytes, codePage);
  const rows = fields.map(({ name, offset, length, isDark }) => {
    const value = isDark ? DARK : maskedValue(cells.slice(offset, offset + length), codePage);
    return [name, String(offset), String(length), value];
  });
  return [
    ...tableOf(`${title}: fields`, rows, ['MFLD', 'Offset', 'Bytes', 'Value']),
    { kind: 'bytes', title: `${title}: bytes, of which the first 4 are its length and flags (LLZZ)`, cells, codePage },
  ];
}

export function messageSections({ segments, codePage }: Segments, { redactor }: NarrationContext): TraceSection[] {
  const shown = segments.slice(0, MAX_SEGMENTS);
  const sections = shown.flatMap((bytes, i) => segmentSections(`Segment ${i + 1}`, bytes, codePage, redactor));
  const more = segments.length - shown.length;
  return more > 0 ? [...sections, { kind: 'text', title: counted(more, 'more segment'), lines: [] }] : sections;
}

/** How a message starts, in quotes. */
function previewOf({ segments: [first], codePage }: Segments, { redactor }: NarrationContext): string {
  const cells = first ? redactor.segment(first, codePage).cells.slice(LLZZ_LENGTH) : [];
  const text = squeezed(maskedText(cells, codePage, ' ')).replace(/•{4,}/g, '••••');
  return `'${truncated(text, PREVIEW_LENGTH, '…')}'`;
}
