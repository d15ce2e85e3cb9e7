// What a command means on a panel, whether it was typed, is a key's, or is a step of a jump.
import { didYouMean } from '../../base/errors/did-you-mean.ts';
import { UserError } from '../../base/errors/user-error.ts';
import type { Panel } from './panel.ts';
import type { Form, PanelUse } from './panel-use.ts';
import type { Panels } from './panels.ts';
import type { ScrollArea } from './scroll-area.ts';
import { Unwind } from './unwind.ts';

/** A panel on display, as its commands see it. */
export interface CommandTarget<Item> {
  readonly panels: Panels;
  readonly panel: Panel;
  readonly use: PanelUse<Item>;
  readonly form: Form;
  readonly area: ScrollArea<Item>;
  help(): unknown;
  end(): unknown;
  cancel(): unknown;
}

type Action = () => unknown;

/** The dialog's own commands come before those of every panel. Throws a UserError if the text is neither. */
export function actionFor<Item>(text: string, target: CommandTarget<Item>): Action {
  const action = ownAction(text, target) ?? standardAction(text, target);
  if (action) return action;
  const verb = verbOf(text);
  const what = target.panel.options.length > 0 ? 'an option of this menu' : 'a command of this panel';
  const cure = didYouMean(verb, Object.keys(target.use.commands ?? {})) ?? 'PF1 tells what you can type.';
  throw new UserError(`${verb} is not ${what}. ${cure}`);
}

export function verbOf(command: string): string {
  return command.replace(/\s.*/s, '').toUpperCase();
}

function argumentOf(command: string): string {
  return command.replace(/^\S*\s*/, '');
}

/** A menu's option or a path of them such as 2.1, a command of the dialog, or a line command with its row's name. */
function ownAction<Item>(text: string, target: CommandTarget<Item>): Action | undefined {
  const { panels, panel, use, form, area } = target;
  const { commands = {}, lineCommands = {} } = use;
  const [verb, argument] = [verbOf(text), argumentOf(text)];
  const [step, ...path] = verb.split('.');
  const option = panel.options.find(({ code, name }) => step === code || step === name.toUpperCase());
  const name = option?.name.toUpperCase() ?? verb;
  if (option && path.length > 0) return () => panels.path.push(option.code, ...path);
  if (Object.hasOwn(commands, name)) return () => commands[name]?.(argument, form);
  if (option) return standardAction(name, target);
  if (!Object.hasOwn(lineCommands, verb)) return undefined;
  const row = area.rows.find(({ key }) => key?.toUpperCase() === argument.toUpperCase());
  if (!row) throw new UserError(argument ? `${argument} is not in this list.` : `Type ${verb} beside a row.`);
  return () => lineCommands[verb]?.(row.item);
}

function standardAction<Item>(text: string, target: CommandTarget<Item>): Action | undefined {
  const { panels, area, help, end, cancel } = target;
  if (text.startsWith('=')) return () => jump(text.slice(1));
  if (text.startsWith('/')) return () => panels.command(text);
  const actions: Record<string, Action> = {
    HELP: help,
    END: end,
    CANCEL: cancel,
    RETURN: () => jump(''),
    EXIT: () => jump('X'),
    UP: () => area.turn(-1) || panels.tell('This is the top.'),
    DOWN: () => area.turn(1) || panels.tell('This is the bottom.'),
    LEFT: () => area.shift(-1),
    RIGHT: () => area.shift(1),
    TOP: () => area.toTop(),
    BOTTOM: () => area.toBottom(),
    FIND: () => area.find(argumentOf(text)),
    PROFILE: () => panels.showProfile(),
  };
  return actions[verbOf(text)];
}

function jump(path: string): never {
  throw new Unwind(path.trim().toUpperCase().split('.').filter(Boolean));
}
