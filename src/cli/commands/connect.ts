import type { Command } from 'commander';
import type { CliContext } from '../context.ts';
import { deviceOf, requireTerminal, type TerminalOptions, withTerminalOptions } from '../terminal-options.ts';
import type { TlsOptions } from '../tls.ts';
import { type Endpoint, parseEndpoint } from '../value-parsers.ts';

interface ConnectOptions extends TerminalOptions, TlsOptions {
  readonly lu?: string;
}

export function defineConnect(program: Command, context: CliContext): void {
  withTerminalOptions(program.command('connect'))
    .description('show the full-screen terminal on any TN3270 host')
    .argument('<host[:port]>', 'the port is 23 unless given, or 992 with TLS', parseEndpoint)
    .option('--tls', "use TLS, and check the host's certificate")
    .option('--ca <file>', 'also trust the certificates in this PEM file; implies --tls')
    .option('--lu <name>', 'ask for this LU name')
    .action((endpoint: Endpoint, options: ConnectOptions) => connect(endpoint, options, context));
}

async function connect(endpoint: Endpoint, options: ConnectOptions, context: CliContext): Promise<void> {
  requireTerminal(context);
  const { tn3270Host } = await import('../../network/tn3270/client.ts');
  const { runRecordingScreen } = await import('../flows/recording-screen.ts');
  const { remoteHostOf } = await import('../tls.ts');
  const remote = remoteHostOf(endpoint, options);
  await runRecordingScreen(
    {
      host: tn3270Host(remote),
      device: deviceOf(options),
      tabs: [{ lterm: options.lu }],
      title: `${remote.host}:${remote.port}`,
      signal: context.stopSignal(),
    },
    context,
  );
}
