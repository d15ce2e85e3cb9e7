import type { Command } from 'commander';
import type { Tn3270Server } from '../../network/tn3270/server.ts';
import type { System } from '../../system/lifecycle/system.ts';
import { withAppAndDataOptions } from '../application-options.ts';
import type { CliContext } from '../context.ts';
import { answerStrayWords } from '../help.ts';
import { DEFAULT_PORT, LOOPBACK, restartOption, signOnOption } from '../system-options.ts';
import { deviceOf, requireTerminal, type TerminalOptions, withTerminalOptions } from '../terminal-options.ts';
import { parsePort } from '../value-parsers.ts';

interface FullScreenOptions extends TerminalOptions {
  /** True when the option has no port. */
  readonly serve?: number | true;
}

/** What `imslab` does with no command. */
export function defineFullScreen(program: Command, context: CliContext): void {
  withTerminalOptions(withAppAndDataOptions(program))
    .option('--serve [port]', `also let TN3270 emulators on this machine connect (port ${DEFAULT_PORT})`, parsePort)
    .addOption(signOnOption())
    .addOption(restartOption())
    .allowExcessArguments()
    .action(async (options: FullScreenOptions) => {
      if (program.args.length > 0) answerStrayWords(program);
      requireTerminal(context);
      await showSystem(options, program, context);
    });
}

async function showSystem(options: FullScreenOptions, command: Command, context: CliContext): Promise<void> {
  const { withSystem } = await import('../with-system.ts');
  const { runRecordingScreen } = await import('../flows/recording-screen.ts');
  const { LiveChange } = await import('../../system/lifecycle/live-change.ts');
  await withSystem(command, context, async (system, signal) => {
    const port = options.serve === true ? DEFAULT_PORT : options.serve;
    const server = port === undefined ? undefined : await serveLocally(system, port, options);
    const liveChange = new LiveChange(system);
    try {
      await runRecordingScreen(
        {
          host: system,
          system,
          device: deviceOf(options),
          tabs: [{}, { master: true }],
          title: server ? `imslab, serving on ${server.address}:${server.port}` : 'imslab',
          signal,
        },
        context,
      );
    } finally {
      liveChange.close();
      await server?.close();
    }
  });
}

async function serveLocally(system: System, port: number, { codePage }: TerminalOptions): Promise<Tn3270Server> {
  const { listen } = await import('../listen.ts');
  return listen(system, { port, host: LOOPBACK, codePage });
}
