// An SSA as it is typed: COURSE*D(CRSCODE>=MATH&CRSTITLE='R&D'). The padding that DL/I requires is added here.

import type { CodePage } from '../../base/codec/code-page.ts';
import { UserError } from '../../base/errors/user-error.ts';
import { named } from '../../base/gen/dbd/definition.ts';
import { padded } from '../../db/dli/view/area-format.ts';
import type { View } from '../../db/dli/view/view.ts';
import { NAME_BYTES } from '../../db/dli/view/view.ts';
import { bytesOfHex, encodeField } from '../../db/fields/field-value.ts';
import type { FieldLayout } from '../../db/fields/layout.ts';
import type { SegmentFormat } from '../../db/fields/segment-format.ts';

export interface BuiltSsa {
  readonly segment: string;
  readonly codes: string;
  readonly bytes: Buffer;
}

interface SsaContext {
  readonly view: View;
  formatOf(segment: string): SegmentFormat | undefined;
}

/** A segment's name, its command codes, and the text between the brackets. */
const SSA = /^([\w@#$]{1,8}) *(?:\*([\w-]+))?(?:\(((?:'[^']*'|[^)'])*)\))?(?: +|$)/;
const OPERATOR = />=|<=|=>|=<|[!^¬]=|<>|[=<>]|(?<= )(?:EQ|NE|[GL][TE]) /.source;
const VALUE = /X?'(?:[^']|'')*' *|[^&|#']*/.source;
/** A field, an operator, a value, and the connector to the next comparison. */
const COMPARISON = new RegExp(`^ *([\\w@#$]{1,8}) *(${OPERATOR}) *(${VALUE})([&|#]|$)`, 'i');

/** Reads the SSAs of one line. Unknown names are passed on, so that DL/I can answer with its status. */
export function buildSsas(line: string, context: SsaContext): BuiltSsa[] {
  if (line.trim() === '') return [];
  const [whole, name, typedCodes = '', qualification] = SSA.exec(line.trim()) ?? [];
  if (!whole || !name) throw new UserError('Write an SSA as SEGMENT or SEGMENT(FIELD=value). PF1 shows more forms.');
  const [segment, codes] = [name.toUpperCase(), typedCodes.toUpperCase()];
  const { codePage } = context.view;
  const head = segment.padEnd(NAME_BYTES) + (codes && `*${codes}`);
  const parts =
    qualification === undefined
      ? [codePage.encode(`${head} `)]
      : [codePage.encode(`${head}(`), ...qualified(segment, codes, qualification, context), codePage.encode(')')];
  const rest = line.trim().slice(whole.length);
  return [{ segment, codes, bytes: Buffer.concat(parts) }, ...buildSsas(rest, context)];
}

function qualified(segment: string, codes: string, text: string, context: SsaContext): Buffer[] {
  const { codePage, nodes } = context.view;
  if (codes.includes('C')) {
    const bytes = named(nodes, segment)?.concatenatedKeyLength ?? text.length;
    return [bytesOfValue(text, { name: 'The concatenated key', offset: 0, bytes, type: 'C' }, codePage)];
  }
  const [whole, name, operator = '', value = '', connector = ''] = COMPARISON.exec(text) ?? [];
  if (!whole || !name) throw new UserError(`Cannot read '${text}'. Write FIELD=value, or use > < >= <= or ^=.`);
  const field = fieldOf(segment, name.toUpperCase(), context) ?? { name, offset: 0, bytes: value.length, type: 'C' };
  const relation = /^(?:[!^¬]=|<>)$/.test(operator) ? 'NE' : operator.trim().toUpperCase().padEnd(2);
  return [
    codePage.encode(name.toUpperCase().padEnd(NAME_BYTES) + relation),
    bytesOfValue(value.trim(), field, codePage),
    ...(connector ? [codePage.encode(connector), ...qualified(segment, codes, text.slice(whole.length), context)] : []),
  ];
}

/** An XDFLD is not in the segment's layout, so it is treated as characters. */
function fieldOf(segment: string, name: string, { view, formatOf }: SsaContext): FieldLayout | undefined {
  const searched = named(view.nodes, segment)?.fields.at(view.codePage.encode(name, NAME_BYTES), 0);
  const field = named(formatOf(segment)?.layout.fields ?? [], name);
  return field ?? (searched && { name, offset: 0, bytes: searched.bytes, type: 'C' });
}

/** A value as it is typed: plain, in quotes, or as X'C1C2'. */
export function bytesOfValue(typed: string, field: FieldLayout, codePage: CodePage): Buffer {
  const [, prefix, quoted] = /^(X?)'(.*)' *$/i.exec(typed) ?? [];
  if (prefix) {
    const bytes = bytesOfHex(quoted ?? '', field.name);
    if (bytes.length === field.bytes) return bytes;
    throw new UserError(`${field.name} has ${field.bytes} bytes, but ${typed} has ${bytes.length}.`);
  }
  return padded(encodeField(field, quoted?.replaceAll("''", "'") ?? typed, codePage), field.bytes, codePage);
}
