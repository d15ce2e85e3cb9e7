import type { Section } from '../../../dialogs/trace/step.ts';
import type { Command } from '../commands.ts';
import type { Span } from '../view/canvas.ts';
import { fitted, type Indicator } from '../view/indicators.ts';
import { THEME } from '../view/theme.ts';
import type { PaneKey, TracePane } from './pane.ts';

export const VIEWS = ['steps', 'field', 'live'] as const;
export type View = (typeof VIEWS)[number];

export const press = (key: PaneKey): Command => ({ kind: 'traceKey', key });

export const KEY_SECTIONS: readonly Section[] = [
  {
    kind: 'table',
    title: 'Look',
    rows: [
      ['1, 2, 3, Tab', 'The steps of the last key, the field under the cursor, or the live system'],
      ['↑ ↓, wheel', 'Choose a step, or scroll. PageUp, PageDown, Home and End go further'],
      ['Enter, click', 'Open a step, or unfold a loop'],
      ['← →', 'Earlier and later keys, the neighbours of an open step, or other input fields'],
      ['Esc', 'Back, and then to the terminal'],
      ['Ctrl-T', 'Close the trace, or give it the keys'],
    ],
  },
  {
    kind: 'table',
    title: 'Step mode',
    rows: [
      ['s', "Turn it on or off. This terminal's transactions then pause before each call"],
      ['Space', 'Make the next call'],
      ['r', 'Run on to the reply'],
    ],
  },
];

function keyHint(name: string, label: string, key: PaneKey = name): Indicator {
  const command = press(key);
  return [
    { text: name, look: THEME.panelKeyName, command },
    { text: ` ${label}`, look: THEME.panelMuted, command },
  ];
}

/** The keys that matter most come first, and the last go first where room is short. */
function within(room: number, hints: readonly Indicator[]): Span[] {
  const spans = fitted(hints, hints.toReversed(), 2, room);
  return spans.map((span) => (span.command ? span : { ...span, look: THEME.panel }));
}

export function sheetHints({ sheet }: TracePane, room: number): Span[] {
  const sideways = sheet === 'step' ? [keyHint('←', 'Previous step', 'Left'), keyHint('→', 'Next step', 'Right')] : [];
  return within(room, [keyHint('Esc', 'Back'), keyHint('↑↓', 'Scroll', 'PageDown'), ...sideways]);
}

export function paneHints({ recorder, lterm, view }: TracePane, hasKeys: boolean, room: number): Span[] {
  if (!hasKeys) return within(room, [keyHint('Ctrl-T', 'Look closer', '')]);
  const { stepper } = recorder.tm;
  const [leave, keys] = [keyHint('Esc', 'Leave'), keyHint('?', 'Keys')];
  const mode = keyHint('s', stepper.isOnFor(lterm) ? 'Stop stepping' : 'Step mode');
  if (stepper.heldFor(lterm))
    return within(room, [keyHint('Space', 'Next call', ' '), keyHint('r', 'Run on'), mode, leave, keys]);
  if (view === 'field')
    return within(room, [leave, keyHint('←→', 'Other fields', 'Right'), keys, keyHint('Tab', 'View')]);
  if (view === 'live')
    return within(room, [leave, keys, keyHint('Tab', 'Next view'), keyHint('↑↓', 'Scroll', 'PageDown')]);
  return within(room, [
    keyHint('Enter', 'Open'),
    leave,
    keys,
    mode,
    keyHint('←', 'Earlier', 'Left'),
    keyHint('Tab', 'View'),
  ]);
}
