import type { Box } from '../geometry.ts';
import type { Tab } from '../tab.ts';
import type { TabSet } from '../tab-set.ts';
import { type Canvas, type Span, widthOf } from './canvas.ts';
import { type Indicator, joined, markOf } from './indicators.ts';
import { THEME } from './theme.ts';

const NEW_TAB: Indicator = [{ text: ' + ', look: THEME.tab, command: { kind: 'newTab' } }];

function frontTab(tab: Tab, index: number, canClose: boolean): Indicator {
  const label: Span = { text: ` ${index + 1} ${tab.name} `, look: THEME.selected };
  return [label, { text: canClose ? '× ' : '', look: THEME.selected, command: { kind: 'closeTab' } }];
}

function backTab(tab: Tab, index: number, named: boolean): Indicator {
  const command = { kind: 'selectTab', index } as const;
  const mark = markOf(tab) ?? { text: ' ', look: THEME.tab };
  return [
    { text: named ? ` ${index + 1} ${tab.name} ` : ` ${index + 1}`, look: THEME.tab, command },
    { text: `${mark.text} `, look: { ...mark.look, paper: THEME.tab.paper }, command },
  ];
}

/** When the names do not fit, background tabs show their numbers alone. The title takes what room is left. */
export function drawTabBar(canvas: Canvas, line: Box, { all, active }: TabSet, title: string): void {
  const bar = (named: boolean): Span[] => {
    const tabs = all.map((tab, i) => (tab === active ? frontTab(tab, i, all.length > 1) : backTab(tab, i, named)));
    return joined([...tabs, NEW_TAB], 1);
  };
  const spans = widthOf(bar(true)) <= line.columns ? bar(true) : bar(false);
  canvas.write(line, spans);
  if (widthOf(spans) + title.length < line.columns) canvas.writeRight(line, [{ text: title, look: THEME.muted }]);
}
