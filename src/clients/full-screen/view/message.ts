import { type KeyboardLock, WAITING } from '../../../dc/terminal/keyboard-lock.ts';
import { TERMINAL_KEYS, WINDOW_KEYS } from '../key-map.ts';
import type { TabSet } from '../tab-set.ts';
import type { Workspace } from '../workspace.ts';
import type { Span } from './canvas.ts';
import { THEME } from './theme.ts';

const PREFIX_CHOICES = 'Ctrl-A, then:  c Clear  1-3 PA  F1-F12 PF13-24  t New tab  w Close  q Quit';
const TELLING_LENGTH = 70;
const KEYPAD_ADVICE = 'Choose with the arrows or a PF number, then Enter. Esc cancels.';

const TRACE_ADVICE = 'The trace has the keys. Esc gives them back.';
const PAUSED: Span = {
  text: 'X Paused in step mode. Press Ctrl-T, then Space for the next call.',
  look: THEME.waiting,
  command: WINDOW_KEYS.trace.command,
};

/** For a wait whose cause the host has put on the screen, and that an operator must end. */
function masterAdvice({ all, active, offersMaster }: TabSet): Span {
  if (!offersMaster || active.request.master) return { text: 'X Waiting', look: THEME.waiting };
  const isNext = all[(all.indexOf(active) + 1) % all.length]?.request.master;
  const keys = isNext ? 'Ctrl-N' : 'Ctrl-A then m';
  const text = `X Waiting. ${keys} goes to the master terminal, where you can mend this.`;
  return { text, look: THEME.waiting, command: WINDOW_KEYS.masterTab.command };
}

/** A long text may be wrapped or cut short on the screen. */
function isOnScreen({ active }: TabSet, text: string): boolean {
  return active.terminal?.screen.text.replace(/\s+/g, ' ').includes(text.slice(0, TELLING_LENGTH)) ?? false;
}

/** `X` is the 3270's own sign for a locked keyboard. */
function lockMessage({ reason, explanation }: KeyboardLock, typedAhead: number): Span {
  const cause = explanation.replace(/\.$/, '');
  if (reason === 'waiting') {
    const kept = typedAhead > 0 ? ` (${typedAhead} typed ahead)` : '';
    const wayOut = `. Esc ${typedAhead > 0 ? 'twice ' : ''}frees the keyboard.`;
    return { text: `X ${cause}${kept}${explanation === WAITING.explanation ? wayOut : ''}`, look: THEME.waiting };
  }
  if (reason === 'disconnected') {
    const text = `X ${cause.startsWith('Disconnected') ? '' : 'Disconnected: '}${cause}. Press Enter to reconnect.`;
    return { text, look: THEME.fault, command: { kind: 'reconnect' } };
  }
  return { text: `X ${cause}. Press Esc to reset.`, look: THEME.fault, command: TERMINAL_KEYS.reset.command };
}

/** What the user most needs to be told just now, if anything. A docked keypad has no border to bear its advice. */
export function messageFor(workspace: Workspace, keypadIsDocked: boolean): Span | undefined {
  const { overlay, notice, tabs, flows, tracing } = workspace;
  if (overlay?.kind === 'prefix') return { text: PREFIX_CHOICES, look: THEME.notice };
  if (overlay?.kind === 'keypad' && keypadIsDocked) return { text: KEYPAD_ADVICE, look: THEME.notice };
  if (notice) return { text: notice, look: THEME.notice };
  if (overlay?.kind === 'trace') return { text: TRACE_ADVICE, look: THEME.notice };
  if (tracing?.isPaused) return PAUSED;
  const prompt = flows.playback?.prompt;
  if (prompt) return { text: prompt, look: THEME.notice };
  const { shownLock, terminal } = tabs.active;
  if (shownLock?.reason === 'waiting' && isOnScreen(tabs, shownLock.explanation)) return masterAdvice(tabs);
  return shownLock && lockMessage(shownLock, terminal?.typeAhead ?? 0);
}
