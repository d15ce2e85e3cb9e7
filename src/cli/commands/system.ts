// The commands that use a system: imslab alone, serve, connect and cmd.

import { once } from 'node:events';
import type { Command } from 'commander';
import { printable } from '../../base/text/index.ts';
import type { Tn3270Server } from '../../network/tn3270/index.ts';
import type { System } from '../../system/lifecycle/index.ts';
import { withAppAndDataOptions } from '../application-options.ts';
import { type CliContext, EXIT_FAILED, print, tell } from '../context.ts';
import { handleExtraArguments } from '../help.ts';
import type { ListenOptions } from '../listen.ts';
import type { Endpoint, TerminalOptions, TlsOptions } from '../options.ts';
import {
  bmpFilesOption,
  codePageOption,
  DEFAULT_PORT,
  deviceOf,
  LOOPBACK,
  parseEndpoint,
  parsePort,
  remoteHostOf,
  requireTerminal,
  restartOption,
  signOnOption,
  withTerminalOptions,
} from '../options.ts';

interface FullScreenFlags extends TerminalOptions {
  /** True when the option has no port. */
  readonly serve?: number | true;
}

interface ConnectFlags extends TerminalOptions, TlsOptions {
  readonly lu?: string;
}

/** What `imslab` does with no command. */
export function defineFullScreen(program: Command, context: CliContext): void {
  withTerminalOptions(withAppAndDataOptions(program))
    .option('--serve [port]', `also let TN3270 emulators on this machine connect (port ${DEFAULT_PORT})`, parsePort)
    .addOption(signOnOption())
    .addOption(restartOption())
    .addOption(bmpFilesOption())
    .allowExcessArguments()
    .action(async (options: FullScreenFlags) => {
      if (program.args.length > 0) handleExtraArguments(program);
      requireTerminal(context);
      await showSystem(options, program, context);
    });
}

async function showSystem(options: FullScreenFlags, command: Command, context: CliContext): Promise<void> {
  const { withSystem } = await import('../with-system.ts');
  const { runRecordingScreen } = await import('../flows/recording-screen.ts');
  const { LiveChange } = await import('../../system/lifecycle/index.ts');
  await withSystem(command, context, async (system, signal) => {
    const port = options.serve === true ? DEFAULT_PORT : options.serve;
    const server = port === undefined ? undefined : await serveLocally(system, port, options);
    const title = server ? `imslab, serving on ${server.address}:${server.port}` : 'imslab';
    const tabs = [{}, { master: true }];
    const liveChange = new LiveChange(system);
    try {
      await runRecordingScreen({ host: system, system, device: deviceOf(options), tabs, title, signal }, context);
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

export function defineServe(program: Command, context: CliContext): void {
  withAppAndDataOptions(program.command('serve'))
    .description('run the system for TN3270 emulators, until it is stopped with Ctrl-C or SIGTERM')
    .option('--port <number>', 'the port to listen on; 0 picks a free one', parsePort, DEFAULT_PORT)
    .option('--host <address>', 'the address to listen on; any but a loopback one needs --sign-on', LOOPBACK)
    .addOption(signOnOption())
    .addOption(restartOption())
    .addOption(bmpFilesOption())
    .option('--tls-cert <file>', "the server's certificate, in PEM form")
    .option('--tls-key <file>', 'its private key')
    .addOption(codePageOption())
    .action(async (options: ListenOptions, command: Command) => {
      const { withSystem } = await import('../with-system.ts');
      const { listen } = await import('../listen.ts');
      const { endpointName } = await import('../../network/tn3270/index.ts');
      const log = (line: string): void => void context.stderr.write(`${printable(line)}\n`);
      await withSystem(command, context, async (system, ending) => {
        const server = await listen(system, options, log);
        context.stdout.write(`listening on ${endpointName(server.address, server.port)}\n`);
        system.control.console.follow(log);
        system.control.jobLog.follow(log);
        if (!ending.aborted) await once(ending, 'abort');
        await system.stop();
        await server.close();
      });
    });
}

export function defineConnect(program: Command, context: CliContext): void {
  withTerminalOptions(program.command('connect'))
    .description('show the full-screen terminal on any TN3270 host')
    .argument('<host[:port]>', 'the port is 23 unless given, or 992 with TLS', parseEndpoint)
    .option('--tls', "use TLS, and check the host's certificate")
    .option('--ca <file>', 'also trust the certificates in this PEM file; implies --tls')
    .option('--lu <name>', 'ask for this LU name')
    .action(async (endpoint: Endpoint, options: ConnectFlags) => {
      requireTerminal(context);
      const { tn3270Host } = await import('../../network/tn3270/index.ts');
      const { runRecordingScreen } = await import('../flows/recording-screen.ts');
      const remote = remoteHostOf(endpoint, options);
      const screen = { host: tn3270Host(remote), device: deviceOf(options), tabs: [{ lterm: options.lu }] };
      const title = `${remote.host}:${remote.port}`;
      await runRecordingScreen({ ...screen, title, signal: context.stopSignal() }, context);
    });
}

export function defineCmd(program: Command, context: CliContext): void {
  withAppAndDataOptions(program.command('cmd'))
    .description('start the system, run master terminal commands in order, print every reply, and stop')
    .argument('<command...>', "an IMS command, in quotes, such as '/DIS DB ALL'")
    .addOption(restartOption())
    .addOption(bmpFilesOption())
    .option('--json', 'print a line of JSON for each command, with its rows and messages')
    .action(async (commands: readonly string[], { json }: { readonly json?: boolean }, command: Command) => {
      const { withSystem } = await import('../with-system.ts');
      const { runCommands } = await import('../../system/lifecycle/index.ts');
      const { renderJson } = await import('../../operations/operator/index.ts');
      await withSystem(command, context, async (system, ending) => {
        const records = await runCommands(system, commands, json ? () => {} : (line) => print(context, line), ending);
        if (json) print(context, ...records.map(renderJson));
        if (records.every(({ succeeded }) => succeeded)) return;
        if (looksUnquoted(commands)) tell(context, "Each argument is a command of its own. Quote it: '/DIS DB ALL'");
        context.fail(EXIT_FAILED);
      });
    });
}

/** Whether the shell seems to have cut one command into its words. */
function looksUnquoted(commands: readonly string[]): boolean {
  return commands.every((word) => !/\s/.test(word)) && commands.slice(1).some((word) => !word.startsWith('/'));
}
