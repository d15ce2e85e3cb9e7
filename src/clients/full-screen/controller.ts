import { needsReset, type Position } from '../../dc/terminal/index.ts';
import type { InputEvent, MouseButton } from './input.ts';
import type { Command, KeypadChoice } from './key-map.ts';
import { commandOfKey, nextChoice, PREFIX, perform, TERMINAL_KEYS, traceKey, WINDOW_KEYS } from './key-map.ts';
import { legendsIn } from './legends.ts';
import type { DrawnWindow } from './view/window.ts';
import type { Workspace } from './workspace.ts';

const WHEEL_PF = { wheelUp: 7, wheelDown: 8 } as const;
const WHEEL_ARROWS = { wheelUp: 'Up', wheelDown: 'Down' } as const;
/** A wheel reports several steps for one notch, and a touchpad dozens. */
const WHEEL_DEBOUNCE_MS = 200;

/** Colours and the like, and titles and links, as found in text copied from a log. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is the point
const ESCAPE_SEQUENCE = /\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*(?:\x07|\x1b\\)|[ -/]*[0-~])/g;

/** What word processors and web pages put in place of plain characters. */
const PLAIN_FORMS: readonly (readonly [RegExp, string])[] = [
  [/[‘’‚′]/g, "'"],
  [/[“”„″]/g, '"'],
  [/[\u2010-\u2015\u2212]/g, '-'],
  [/…/g, '...'],
  [/\p{Zs}/gu, ' '],
];

/** Turns input into the workspace's commands. */
export class Controller {
  #ignoreWheelUntil = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly view: () => DrawnWindow,
  ) {}

  handle(event: InputEvent): void {
    this.workspace.notice = undefined;
    if (event.kind === 'mouse') this.#mouse(event.button, event);
    else if (event.kind === 'paste') this.workspace.run(perform({ name: 'paste', text: plainText(event.text) }));
    else if (event.kind === 'alt') this.#alt(event.character);
    else if (event.kind === 'key') this.#stroke(event.name, commandOfKey(event.name));
    else this.#stroke(event.character, perform({ name: 'type', text: event.character }));
  }

  /** An Alt key that has no command was Esc and then a character, typed so quickly that they came as one. */
  #alt(character: string): void {
    const name = `Alt-${character.toUpperCase()}`;
    const isBound = commandOfKey(name) !== undefined;
    this.handle({ kind: 'key', name: isBound ? name : 'Esc' });
    if (!isBound) this.handle({ kind: 'character', character });
  }

  /** `command` is what the stroke means with no overlay. The window's own commands work under every overlay. */
  #stroke(stroke: string, command: Command | undefined): void {
    const workspace = this.workspace;
    const { overlay } = workspace;
    if (stroke === PREFIX) workspace.overlay = { kind: 'prefix' };
    else if (command && (!overlay || command.kind !== 'action')) workspace.run(command);
    else if (overlay?.kind === 'prefix') this.#afterPrefix(stroke);
    else if (overlay?.kind === 'keypad') this.#inKeypad(stroke, overlay.choice);
    else if (overlay?.kind === 'trace') workspace.run(traceKey(stroke));
    else workspace.overlay = undefined;
  }

  #afterPrefix(stroke: string): void {
    const command = commandOfKey(`${PREFIX} ${stroke.length === 1 ? stroke.toLowerCase() : stroke}`);
    this.workspace.run(command ?? { kind: 'closeOverlay' });
    if (command || stroke === 'Esc') return;
    this.workspace.notice = `${PREFIX} then ${stroke} is not a key. Ctrl-G lists them.`;
  }

  #inKeypad(stroke: string, current: KeypadChoice): void {
    const choice = nextChoice(current, stroke, this.view().keypadAcross);
    if (choice) this.workspace.overlay = { kind: 'keypad', choice };
    else this.workspace.run(stroke === 'Enter' || stroke === ' ' ? current.binding.command : { kind: 'closeOverlay' });
  }

  #mouse(button: MouseButton, place: Position): void {
    const command = button === 'right' ? WINDOW_KEYS.keypad.command : this.view().canvas.commandAt(place);
    if (button === 'wheelUp' || button === 'wheelDown') {
      if (command?.kind === 'traceKey') this.workspace.run(traceKey(WHEEL_ARROWS[button]));
      else this.#wheel(WHEEL_PF[button]);
    } else if (command?.kind === 'action' && command.action.name === 'moveCursor') this.#point(command);
    else if (command) this.workspace.run(command);
  }

  /** A click also resets a typing error. It is ignored during a wait, since the next screen may differ. */
  #point(moveCursor: Command): void {
    const { lock } = this.workspace.tabs.active;
    if (lock && needsReset(lock)) this.workspace.run(TERMINAL_KEYS.reset.command);
    this.workspace.run(lock?.reason === 'waiting' ? { kind: 'closeOverlay' } : moveCursor);
  }

  /** A wheel is easily moved by accident, so it presses only a key that the screen names, and is never typed ahead. */
  #wheel(number: number): void {
    const { overlay, tabs } = this.workspace;
    const now = performance.now();
    if (overlay || tabs.active.lock || now < this.#ignoreWheelUntil) return;
    const legends = tabs.active.terminal?.screen.rows.flatMap(legendsIn) ?? [];
    if (!legends.some(({ action }) => action.name === 'pf' && action.number === number)) return;
    this.#ignoreWheelUntil = now + WHEEL_DEBOUNCE_MS;
    this.workspace.run(perform({ name: 'pf', number }));
  }
}

/** Pasted text as the user meant it: without escape sequences, and with plain quotes, dashes and blanks. */
export function plainText(pasted: string): string {
  return PLAIN_FORMS.reduce((text, [fancy, plain]) => text.replace(fancy, plain), pasted.replace(ESCAPE_SEQUENCE, ''));
}
