import type { Aid } from './aid.ts';
import { decodeAttribute } from './attributes.ts';
import { CHARACTER } from './data-stream.ts';
import { setModified } from './fields.ts';
import type { ScreenBuffer } from './screen-buffer.ts';

/** The first character of a detectable field, which says what selecting it does: `?`, `>` and `&`. */
const DESIGNATOR = { unselected: 0x6f, selected: 0x6e, enter: 0x50 } as const;

const AIDS: ReadonlyMap<number, Aid> = new Map([
  [DESIGNATOR.enter, 'enter'],
  [CHARACTER.blank, 'select'],
  [CHARACTER.null, 'select'],
]);

/** The Cursor Select key, which stands in for a light pen. Returns the AID to send, if the field calls for one. */
export function cursorSelect(buffer: ScreenBuffer): Aid | undefined {
  const attribute = buffer.attributeBefore(buffer.cursor);
  if (attribute === undefined) return undefined;
  const { intensity } = decodeAttribute(buffer.byteAt(attribute));
  const first = buffer.step(attribute);
  if ((intensity !== 'detectable' && intensity !== 'bright') || buffer.isAttribute(first)) return undefined;

  const designator = buffer.byteAt(first);
  if (designator === DESIGNATOR.unselected || designator === DESIGNATOR.selected) {
    const selects = designator === DESIGNATOR.unselected;
    buffer.setCharacter(first, selects ? DESIGNATOR.selected : DESIGNATOR.unselected, buffer.renditionAt(first));
    setModified(buffer, attribute, selects);
  }
  const aid = AIDS.get(designator);
  if (aid) setModified(buffer, attribute, true);
  return aid;
}
