import { UserError } from '../../../base/errors/user-error.ts';
import type { Clock } from '../../../base/events/clock.ts';
import type { Model } from '../../terminal/connection.ts';
import type { FormatLibrary } from '../format-library.ts';
import { screenSvg } from '../screen-svg.ts';
import { copybookOf } from './copybook.ts';
import { fieldMapLines } from './field-map.ts';
import { type Preview, previewMod, requireMod } from './preview.ts';
import { recordLayoutsOf } from './record-layouts.ts';
import { screenLines } from './screen-text.ts';
import { typescriptOf } from './typescript-layouts.ts';

export interface ShowOptions {
  readonly as: 'screen' | 'svg' | 'cobol' | 'typescript';
  readonly clock: Clock;
  readonly inColour?: boolean | undefined;
  readonly model?: Model | undefined;
  /** From 1, through the physical pages of every LPAGE. Without it, text has all the pages and SVG the first. */
  readonly page?: number | undefined;
}

/** What `imslab mfs show` prints. Throws a `UserError` if the MOD cannot be shown. */
export async function showMod(library: FormatLibrary, name: string, options: ShowOptions): Promise<string> {
  if (options.as === 'cobol') return copybookOf(recordLayoutsOf(requireMod(library, name), library));
  if (options.as === 'typescript') return typescriptOf(recordLayoutsOf(requireMod(library, name), library));

  const previews = await previewMod(library, name, options.clock, options.model);
  const chosen = previews[(options.page ?? 1) - 1];
  if (!chosen) throw new UserError(`${name} has no page ${options.page}. Its last is ${previews.length}.`);
  if (options.as === 'svg') return screenSvg(chosen.screen, name);
  const pageText = (preview: Preview): string => {
    const lines = [headingOf(preview, previews), ...screenLines(preview, options.inColour ?? false), ''];
    return `${[...lines, ...fieldMapLines(preview.description)].join('\n')}\n`;
  };
  return (options.page === undefined ? previews : [chosen]).map(pageText).join('\n');
}

function headingOf(preview: Preview, all: readonly Preview[]): string {
  const { mod, format, mid } = preview.description;
  const { size, cursor } = preview.screen;
  return [
    `MOD ${mod}`,
    `FMT ${format}`,
    ...(mid ? [`MID ${mid}`] : []),
    `${size.rows}x${size.columns}`,
    `cursor (${cursor.row + 1},${cursor.column + 1})`,
    ...(all.length > 1 ? [`page ${all.indexOf(preview) + 1} of ${all.length}`] : []),
  ].join('  ');
}
