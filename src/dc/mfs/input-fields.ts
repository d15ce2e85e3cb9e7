import { Buffer } from 'node:buffer';
import type { CodePage } from '../../base/codec/code-page.ts';
import type { MessageField } from '../../base/gen/mfs/definition.ts';
import { fillByte } from './fill.ts';
import { CURSOR_FIELD_LENGTH } from './page-content.ts';
import type { InputValues } from './read-screen.ts';

/** One MFLD of an input message. */
export interface InputField {
  readonly definition: MessageField;
  /** Justified and filled. Under FILL=NULL it is as short as its data. */
  readonly bytes: Buffer;
  /** False if it holds only its literal or its fill. */
  readonly isFromDevice: boolean;
}

const NOTHING = Buffer.alloc(0);

/** `edit` is applied to text, and never to the cursor's position or to fill. */
export function buildField(
  definition: MessageField,
  values: InputValues,
  codePage: CodePage,
  edit: (text: string) => string,
): InputField {
  const value = definition.deviceField === undefined ? undefined : values.get(definition.deviceField);
  if (typeof value === 'object') {
    return { definition, bytes: fitted(cursorBytes(value), definition, codePage), isFromDevice: true };
  }
  const typed = value?.slice(definition.skip);
  const data = codePage.encode(edit(typed || definition.literal || ''));
  return { definition, bytes: fitted(data, definition, codePage), isFromDevice: Boolean(typed) };
}

function cursorBytes([line, column]: readonly [number, number]): Buffer {
  const bytes = Buffer.alloc(CURSOR_FIELD_LENGTH);
  bytes.writeUInt16BE(line, 0);
  bytes.writeUInt16BE(column, 2);
  return bytes;
}

function fitted(data: Buffer, { length, attributeBytes, justify, fill }: MessageField, codePage: CodePage): Buffer {
  const padding = fillByte(fill, codePage);
  if (padding === undefined && data.length === 0) return NOTHING;
  const kept = Math.min(data.length, length - attributeBytes);
  const bytes = Buffer.allocUnsafe(padding === undefined ? attributeBytes + kept : length);
  const [from, to] = justify === 'R' ? [data.length - kept, bytes.length - kept] : [0, attributeBytes];
  // For fields this short, loops are several times as fast as `fill` and `copy`.
  for (let i = 0; i < bytes.length; i++) bytes[i] = i < attributeBytes ? codePage.blank : (padding ?? 0);
  for (let i = 0; i < kept; i++) bytes[to + i] = data[from + i] ?? 0;
  return bytes;
}
