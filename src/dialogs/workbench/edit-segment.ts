import { printable } from '../../base/text/index.ts';
import { fieldIn } from '../../db/dli/index.ts';
import { decodeField, encodeField, type FieldLayout, isNumeric, type SegmentFormat } from '../../db/fields/index.ts';
import { CLOSE, type Form, type Panels, readingField, type Values } from '../panels/index.ts';

const PANEL = 'dli/segment';
const SLOT_LENGTH = 50;

/** The new bytes, or `CLOSE` if the user left the panel. */
export type Edited = Buffer | typeof CLOSE;

/** Shows a segment field by field, and gives its new bytes. Only what is overtyped changes. */
export async function editSegment(panels: Panels, format: SegmentFormat, func: string, old?: Buffer): Promise<Edited> {
  const editor = new SegmentEditor(format, panels.fieldNamesOf(PANEL), old);
  const turn = (direction: 1 | -1) => (_argument: string, form: Form) => {
    editor.take(form.values);
    if (!editor.turn(direction)) panels.tell('There are no more fields that way.');
    form.fill(editor.values());
  };
  const isAccepted = await panels.show(PANEL, {
    initial: editor.values(),
    variables: () => ({ func, segment: format.layout.name, ...editor.labels() }),
    lengthOf: (slot) => editor.lengthOf(slot),
    commands: { UP: turn(-1), DOWN: turn(1) },
    enter(values) {
      editor.take(values);
      return CLOSE;
    },
  });
  return isAccepted ? format.finish(editor.data, editor.end) : CLOSE;
}

class SegmentEditor {
  readonly data: Buffer;
  readonly #pieces: readonly FieldLayout[];
  /** How far the data reaches, which is the length of a variable segment. */
  end: number;
  #top = 0;

  constructor(
    private readonly format: SegmentFormat,
    /** The names of the panel's input fields. */
    private readonly slots: readonly string[],
    old: Buffer | undefined,
  ) {
    this.data = format.empty();
    this.end = old?.copy(this.data) ?? format.layout.minBytes ?? 0;
    this.#pieces = [...format.fields, ...gapsIn(format)].flatMap(inPieces);
  }

  values(): Values {
    return Object.fromEntries(this.#page().map(([slot, field]) => [slot, this.#textOf(field)]));
  }

  /** Beside the input field `f1`, the panel has the variables `f1name` and `f1type`. */
  labels(): Values {
    const labels = this.#page().flatMap(([slot, { name, type, bytes, sequence }]) => [
      [`${slot}name`, `${name.padEnd(8)} ===>`],
      [`${slot}type`, `${type}${bytes}${sequence ? ' key' : ''}`],
    ]);
    const more = this.#pieces.length > this.slots.length ? 'PF7 and PF8 show the other fields.' : '';
    return { ...Object.fromEntries(labels), more };
  }

  lengthOf(slot: string): number {
    const field = this.#pieces[this.#top + this.slots.indexOf(slot)];
    if (!field) return 0;
    if (isNumeric(field)) return SLOT_LENGTH;
    return field.type === 'C' ? field.bytes : 2 * field.bytes;
  }

  take(values: Values): void {
    const overtyped = this.#page().filter(([slot, field]) => values[slot] !== this.#textOf(field));
    for (const [slot, field] of overtyped) {
      readingField(slot, () => {
        const bytes = encodeField(field, values[slot] ?? '', this.format.codePage);
        this.format.write(this.data, field, bytes);
        this.end = Math.max(this.end, field.offset + bytes.length);
      });
    }
  }

  turn(direction: 1 | -1): boolean {
    const top = this.#top + direction * this.slots.length;
    if (this.#pieces[top]) this.#top = top;
    return this.#top === top;
  }

  #page(): [slot: string, field: FieldLayout][] {
    const fields = this.#pieces.slice(this.#top, this.#top + this.slots.length);
    return fields.map((field, i) => [this.slots[i] ?? '', field]);
  }

  #textOf(field: FieldLayout): string {
    const { codePage } = this.format;
    return printable(decodeField(field, fieldIn(this.data, field, codePage), codePage) ?? '?');
  }
}

/** The ranges of bytes that no FIELD describes, as characters. */
function gapsIn({ fields, start, layout }: SegmentFormat): FieldLayout[] {
  const inOrder = fields.toSorted((a, b) => a.offset - b.offset);
  const gaps: FieldLayout[] = [];
  let from = start;
  for (const { offset, bytes } of [...inOrder, { offset: layout.bytes, bytes: 0 }]) {
    if (offset > from) gaps.push({ name: `@${from + 1}`, offset: from, bytes: offset - from, type: 'C' });
    from = Math.max(from, offset + bytes);
  }
  return gaps;
}

/** Splits a field that is too long for a line. Each later piece is named by its position, such as @51. */
function inPieces(field: FieldLayout): FieldLayout[] {
  const most = field.type === 'C' ? SLOT_LENGTH : SLOT_LENGTH / 2;
  if (isNumeric(field)) return [field];
  return Array.from({ length: Math.ceil(field.bytes / most) }, (_, i) => {
    const offset = field.offset + i * most;
    const name = i > 0 ? `@${offset + 1}` : field.name;
    return { ...field, name, offset, bytes: Math.min(most, field.bytes - i * most) };
  });
}
