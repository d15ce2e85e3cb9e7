import { OUTLINE } from '../../../dc/terminal/attributes.ts';
import { positionOf } from '../../../dc/terminal/screen-size.ts';
import type { ScreenView, Stretch } from '../../../dc/terminal/screen-view.ts';
import { type Command, perform } from '../commands.ts';
import type { Box, Place } from '../geometry.ts';
import { legendsIn } from '../legends.ts';
import type { Look } from '../output/style.ts';
import type { Canvas } from './canvas.ts';

/** For characters, and for attributes. The palette knows a look that it has met by its identity. */
const LOOKS = [new WeakMap<Stretch['look'], Look>(), new WeakMap<Stretch['look'], Look>()] as const;

function lookOf(stretch: Stretch): Look {
  const known = LOOKS[stretch.isAttribute ? 1 : 0];
  const look = known.get(stretch.look) ?? newLook(stretch);
  known.set(stretch.look, look);
  return look;
}

function newLook({ look, isAttribute }: Stretch): Look {
  const isDark = look.intensity === 'dark';
  return {
    ink: look.colour,
    bold: look.intensity === 'bright',
    reverse: look.highlight === 'reverse',
    blink: look.highlight === 'blink' && !isDark,
    underscore: look.highlight === 'underline' || (!isAttribute && (look.outlining & OUTLINE.under) !== 0),
  };
}

/** A click on a protected legend presses its key. Anywhere else it moves the cursor. */
function commandOfClick(screen: ScreenView, { row, column }: Place): Command {
  const isProtected = screen.cells[row * screen.size.columns + column]?.look.protected;
  const legend = legendsIn(screen.rows[row] ?? '').find(({ start, end }) => column >= start && column < end);
  return perform(isProtected && legend ? legend.action : { name: 'moveCursor', row, column });
}

export function drawScreen(canvas: Canvas, box: Box, screen: ScreenView): void {
  const { columns } = screen.size;
  for (const stretch of screen.stretches) {
    for (let done = 0; done < stretch.text.length; ) {
      const { row, column } = positionOf(stretch.address + done, screen.size);
      const text = stretch.text.slice(done, done + columns - column);
      canvas.put(box.row + row, box.column + column, text, lookOf(stretch));
      done += text.length;
    }
  }
  canvas.cursor = { row: box.row + screen.cursor.row, column: box.column + screen.cursor.column };
  canvas.onClick({ ...box, ...screen.size }, ({ row, column }) =>
    commandOfClick(screen, { row: row - box.row, column: column - box.column }),
  );
}
