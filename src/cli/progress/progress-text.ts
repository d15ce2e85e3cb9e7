import { counted, printable } from '../../base/text/text.ts';
import type { Progress } from '../../operations/databases/progress.ts';

export function progressText({ activity, segments, fraction }: Progress): string {
  const percent = fraction === undefined ? '' : ` (${Math.floor(fraction * 100)}%)`;
  return `${printable(activity)}${segments > 0 ? `: ${counted(segments, 'segment')}` : ''}${percent}`;
}
