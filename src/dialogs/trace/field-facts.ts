import type { DeviceAttributes } from '../../base/gen/mfs/definition.ts';
import { counted } from '../../base/text/text.ts';
import type { FieldDescription, MessagePlace, ScreenDescription } from '../../dc/mfs/describe-screen.ts';
import type { ScreenView } from '../../dc/terminal/screen-view.ts';
import { type Section, sourceOf } from './step.ts';

const INTENSITIES = { normal: 'NORM', detectable: 'DET', bright: 'HI', dark: 'NODISP' } as const;

/** The field under the cursor: its DFLD, its attributes and its place in each message. Never its contents. */
export function fieldFacts(screen: ScreenView, format: ScreenDescription | undefined): Section[] {
  const { row, column } = screen.cursor;
  const title = `Row ${row + 1}, column ${column + 1}`;
  const shown = screen.fieldAt(screen.cursorAddress);
  if (!shown) return [{ kind: 'text', title, lines: ['The screen is cleared, so it has no fields.'] }];
  const field = format?.fields.find(({ address }) => address === shown.address);
  if (format && field) return mappedField(field, shown, format);
  if (format)
    return [{ kind: 'text', title, lines: [`Format ${format.format} has no DFLD here. Tab goes to the next field.`] }];
  return [
    { kind: 'text', title, lines: ['MFS did not draw this screen, so the field has no DFLD.'] },
    attributeTable(shown),
  ];
}

function mappedField(field: FieldDescription, shown: DeviceAttributes, format: ScreenDescription): Section[] {
  const { name, literal, line, column, length, input, output } = field;
  const what = literal === undefined ? 'A field' : 'Fixed text';
  const lines = [
    `${what} of format ${format.format}, at row ${line}, column ${column}, with ${counted(length, 'character')}.`,
  ];
  const rows = [
    [`MOD ${format.mod}`, output ? placeOf(output) : 'Does not fill it.'],
    ...(format.mid ? [[`MID ${format.mid}`, input ? placeOf(input) : 'Does not read it.']] : []),
  ];
  return [
    { kind: 'text', title: name ? `DFLD ${name}` : 'A DFLD with no name', lines },
    attributeTable(shown),
    { kind: 'table', title: 'Its place in the messages', rows },
    ...sourceOf('The DFLD', field),
    ...sourceOf('Its MFLD in the MOD', output),
    ...sourceOf('Its MFLD in the MID', input),
  ];
}

function placeOf({ segment, offset, length, attributeBytes }: MessagePlace): string {
  if (length === 0) return 'Fills it by itself, not from the message.';
  const attributes = attributeBytes > 0 ? `, of which ${attributeBytes} set attributes` : '';
  return `Segment ${segment}, offset ${offset}, ${counted(length, 'byte')}${attributes}.`;
}

/** As they are now, so with what the program and the user have changed. */
function attributeTable(attributes: DeviceAttributes): Section {
  const { numeric, intensity, modified, colour, highlight } = attributes;
  const brightness = { normal: 'Normal', detectable: 'Selectable', bright: 'Bright', dark: 'Dark: never shown' };
  const rows = [
    attributes.protected ? ['PROT', 'You cannot type in it.'] : ['NOPROT', 'You can type in it.'],
    numeric ? ['NUM', 'Digits only.'] : ['ALPHA', 'Any character.'],
    [INTENSITIES[intensity], `${brightness[intensity]}.`],
    modified ? ['MOD', 'Enter will send it.'] : ['NOMOD', 'Not sent unless changed.'],
    ...(intensity === 'dark' ? [] : [['Look', [colour, highlight].filter(Boolean).join(', ')]]),
  ];
  return { kind: 'table', title: 'Attributes', rows };
}
