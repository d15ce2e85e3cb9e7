// The command line's help. Nothing here runs until help is asked for, or a command is misused.

import { Command, type ErrorOptions, type Help } from 'commander';
import { didYouMean } from '../base/errors/index.ts';
import { printable, tableLines } from '../base/text/index.ts';

/** A line for each command, under the headings of `imslab --help`. */
const OVERVIEW = {
  'Use a system': {
    serve: 'run it for TN3270 emulators',
    connect: 'show the full screen on any TN3270 host',
    cmd: 'run master terminal commands',
    user: 'manage the users who may sign on',
  },
  'Write an application': {
    init: 'write a small one to start from',
    check: 'compile source and print every fault',
    mfs: 'draw a screen format, or print its message layouts',
    types: 'print TypeScript layouts for segments and messages',
  },
  'Test it': {
    test: 'run screen flows',
    record: 'record a flow in the full screen',
    play: 'play a flow in the full screen, step by step',
    ddlt0: 'run a DFSDDLT0 script of DL/I calls',
  },
  'Work on the data': {
    run: 'run a batch program',
    db: 'load, unload, dump, verify, copy and recover databases',
    job: 'run a job of utility steps',
    log: 'print the system log',
  },
};
const NAME_WIDTH = 9;

/** A command whose errors point to its own help. */
export class CommandWithHelpHint extends Command {
  override createCommand(name?: string): Command {
    return new CommandWithHelpHint(name);
  }

  override createHelp(): Help {
    const help = super.createHelp();
    return this.parent ? help : Object.assign(help, { commandDescription: overview, visibleCommands: () => [] });
  }

  override error(message: string, options?: ErrorOptions): never {
    this.showHelpAfterError(`(${pathOf(this)} --help says how to use it)`);
    return super.error(message, options);
  }
}

/** Commander answers neither `help` nor a mistyped command for a program that has an action of its own. */
export function handleExtraArguments(program: Command): never {
  if (program.args[0] !== 'help') return refuseUnknown(program, program.args[0] ?? '');
  let command = program;
  for (const word of program.args.slice(1)) {
    command = command.commands.find((each) => each.name() === word) ?? refuseUnknown(command, word);
  }
  return command.help();
}

function refuseUnknown(command: Command, word: string): never {
  const names = command.commands.map((each) => each.name());
  const suggestion = didYouMean(word, names);
  return command.error(`error: unknown command '${printable(word)}'${suggestion ? `\n(${suggestion})` : ''}`);
}

function overview(program: Command): string {
  const groups = Object.entries(OVERVIEW).map(([heading, commands]) => {
    const lines = tableLines(Object.entries(commands), [{ margin: 2, width: NAME_WIDTH }, { margin: 0 }]);
    return [`${heading}:`, ...lines].join('\n');
  });
  const alone = 'With no command, imslab starts the system and shows its terminal.';
  return [program.description(), `${alone}\n"imslab help COMMAND" explains a command.`, ...groups].join('\n\n');
}

function pathOf(command: Command): string {
  return command.parent ? `${pathOf(command.parent)} ${command.name()}` : command.name();
}
