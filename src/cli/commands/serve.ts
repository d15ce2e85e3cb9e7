import { once } from 'node:events';
import type { Command } from 'commander';
import { printable } from '../../base/text/text.ts';
import { withAppAndDataOptions } from '../application-options.ts';
import type { CliContext } from '../context.ts';
import type { ListenOptions } from '../listen.ts';
import { DEFAULT_PORT, LOOPBACK, restartOption, signOnOption } from '../system-options.ts';
import { codePageOption } from '../terminal-options.ts';
import { parsePort } from '../value-parsers.ts';

export function defineServe(program: Command, context: CliContext): void {
  withAppAndDataOptions(program.command('serve'))
    .description('run the system for TN3270 emulators, until it is stopped with Ctrl-C or SIGTERM')
    .option('--port <number>', 'the port to listen on; 0 picks a free one', parsePort, DEFAULT_PORT)
    .option('--host <address>', 'the address to listen on; any but a loopback one needs --sign-on', LOOPBACK)
    .addOption(signOnOption())
    .addOption(restartOption())
    .option('--tls-cert <file>', "the server's certificate, in PEM form")
    .option('--tls-key <file>', 'its private key')
    .addOption(codePageOption())
    .action((options: ListenOptions, command: Command) => serve(options, command, context));
}

async function serve(options: ListenOptions, command: Command, context: CliContext): Promise<void> {
  const { withSystem } = await import('../with-system.ts');
  const { listen } = await import('../listen.ts');
  const { endpointName } = await import('../../network/tn3270/network-errors.ts');
  const log = (line: string): void => void context.stderr.write(`${printable(line)}\n`);
  await withSystem(command, context, async (system, ending) => {
    const server = await listen(system, options, log);
    context.stdout.write(`listening on ${endpointName(server.address, server.port)}\n`);
    system.tm.console.follow(log);
    system.tm.jobLog.follow(log);
    if (!ending.aborted) await once(ending, 'abort');
    await system.stop();
    await server.close();
  });
}
