import type { CodePage } from '../../base/codec/code-page.ts';
import type { KeyEvent } from '../../dc/events/events.ts';
import { isDefaultMid } from '../../dc/mfs/default-formats.ts';
import type { Device } from '../../dc/terminal/connection.ts';
import { DataStreamError } from '../../dc/terminal/data-stream.ts';
import { type Inbound, parseInbound } from '../../dc/terminal/inbound.ts';
import { ALTERNATE_SIZES } from '../../dc/terminal/screen-size.ts';
import { withoutPasswords } from '../../operations/operator/language/command-text.ts';
import type { TerminalScreen } from './terminal-screen.ts';

/** The event for a record from a terminal. Undefined if it is malformed, or no key sent it. */
export function keyEventOf(
  lterm: string,
  record: Buffer,
  { codePage, model }: Device,
  screen: TerminalScreen,
): KeyEvent | undefined {
  try {
    const inbound = parseInbound(Buffer.from(record), ALTERNATE_SIZES[model]);
    if (inbound.aid === 'structuredField' || inbound.aid === 'none') return undefined;
    const format = screen.mfs.describe();
    const isFreeText = format?.mid === undefined || isDefaultMid(format.mid);
    const kept = isFreeText ? lessPasswords(inbound, codePage) : inbound;
    return {
      kind: 'key',
      lterm,
      ...kept,
      codePage: codePage.name,
      model,
      format,
      isForDialog: screen.dialog !== undefined,
    };
  } catch (error) {
    if (error instanceof DataStreamError) return undefined;
    throw error;
  }
}

function lessPasswords(inbound: Inbound, codePage: CodePage): Inbound {
  const parts = [inbound.unformatted, ...inbound.fields.map(({ data }) => data)];
  const typed = parts.filter((data) => codePage.decode(data).trim() !== '');
  const kept = withoutPasswords(typed.map((data) => codePage.decode(data)));
  const edited = (data: Buffer): Buffer =>
    typed.includes(data) ? codePage.encode(kept[typed.indexOf(data)] ?? '') : data;
  const fields = inbound.fields.map(({ address, data }) => ({ address, data: edited(data) }));
  return { ...inbound, fields, unformatted: edited(inbound.unformatted) };
}
