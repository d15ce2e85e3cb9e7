import { LLZZ_LENGTH } from '../../../base/codec/message-segment.ts';
import { printable } from '../../../base/text/text.ts';
import type { FormatLibrary } from '../../../dc/mfs/format-library.ts';
import { applyAttributeBytes } from '../../../dc/mfs/page-content.ts';
import { type MessagePage, splitIntoPages } from '../../../dc/mfs/paged-message.ts';
import type { Message } from '../../../dc/tm/queues/message.ts';

/** IMS takes what is in brackets straight after a transaction code for a password. */
const CODE_WITH_PASSWORD = /^(\s*[^\s(]+\()[^)]*/;
const DEFAULT_MOD = /^DFSMO/;
const MODELS = [2, 5, 4, 3] as const;

/** A message's text, less all that a terminal would not show. Where that cannot be told apart, it gives no text. */
export function messageText(formats: FormatLibrary, message: Message): string[] {
  const { role, mod, origin, segments, codePage } = message;
  if (role !== 'transaction' && mod !== undefined && !DEFAULT_MOD.test(mod)) return fieldsShown(formats, mod, message);
  if (origin.hasDarkInput) return ['(not shown: the input had a dark field)'];
  const lines = segments.map((segment) => printable(codePage.decode(segment, LLZZ_LENGTH)).trimEnd());
  return lines.map((line, index) => `'${index === 0 ? line.replace(CODE_WITH_PASSWORD, '$1********') : line}'`);
}

function fieldsShown(formats: FormatLibrary, name: string, message: Message): string[] {
  const mods = MODELS.flatMap((model) => formats.bind(name, model) ?? []);
  const [mod] = mods;
  if (!mod) return [`(not shown: without MOD ${name}, its dark fields are unknown)`];
  const darkNames = mods
    .flatMap(({ pages }) => pages.flatMap(({ screens }) => screens.flatMap(({ fields }) => fields)))
    .filter(({ attributes }) => attributes.intensity === 'dark')
    .map((field) => field.name);
  return splitIntoPages(mod, message).flatMap((page) => fieldsOf(page, message, new Set(darkNames)));
}

function fieldsOf(page: MessagePage, { codePage }: Message, darkNames: ReadonlySet<string | undefined>): string[] {
  const { definition, screens } = page.bound;
  return definition.segments.flatMap(({ fields }, index) =>
    fields.flatMap(({ deviceField, offset, length, attributeBytes }) => {
      const target = screens.map(({ byName }) => byName.get(deviceField)).find(Boolean);
      const bytes = page.segments[index]?.bytesAt(offset, length);
      if (!target || !bytes) return [];
      const data = bytes.subarray(attributeBytes);
      const end = data.indexOf(codePage.substitute);
      const text = printable(codePage.decode(data.subarray(0, end < 0 ? undefined : end)), ' ').trimEnd();
      const { attributes } = applyAttributeBytes(target.attributes, bytes.subarray(0, attributeBytes), codePage);
      const isDark = attributes.intensity === 'dark' || darkNames.has(deviceField);
      return text === '' ? [] : `${deviceField} ${isDark ? '(dark)' : `'${text}'`}`;
    }),
  );
}
