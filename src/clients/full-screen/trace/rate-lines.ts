import type { RateMeter } from '../../../dialogs/trace/rate-meter.ts';
import { THEME } from '../view/theme.ts';
import { type Line, paragraph } from './lines.ts';

const BARS = '▁▂▃▄▅▆▇█';

/** The rate now, and a bar for each second that there is room for. */
export function rateLines({ history, total }: RateMeter, width: number): Line[] {
  const seconds = history.slice(-width);
  const peak = Math.max(...seconds);
  const bars = seconds.map((count) => ({
    text: BARS.charAt(count && Math.ceil((count / peak) * (BARS.length - 1))),
    look: count > 0 ? THEME.traceSync : THEME.traceLine,
  }));
  return [
    [{ text: 'Transactions a second', look: THEME.panelHeading }],
    bars,
    ...paragraph(`${seconds.at(-1)} now, ${peak} at most, ${total} in all`, width, THEME.panel),
  ];
}
