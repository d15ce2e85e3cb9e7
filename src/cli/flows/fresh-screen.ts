import type { Command } from 'commander';
import { UserError } from '../../base/errors/index.ts';
import { type Driver, localDriver } from '../../clients/driver/index.ts';
import { casesOf, explanationOf, FlowRun, faultsOf, tryFlow } from '../../clients/flow/index.ts';
import { Playback, runFullScreen } from '../../clients/full-screen/index.ts';
import type { Host } from '../../dc/terminal/index.ts';
import { loadSite } from '../application-options.ts';
import { type CliContext, EXIT_FAILED } from '../context.ts';
import { deviceOf, type TerminalOptions } from '../options.ts';
import { applicationsOfFlows, driverOptionsOf } from './flow-settings.ts';
import { runRecordingScreen } from './recording-screen.ts';

export function record(command: Command, context: CliContext): Promise<void> {
  return onFreshSystem([], command, context, (driver, signal) => {
    const { system } = driver.requireLocal('Recording');
    const screen = { host: system, device: deviceOf(command.opts()), tabs: [{}, { master: true }], signal };
    return runRecordingScreen({ ...screen, title: 'imslab, on fresh data', system, startsAtOnce: true }, context);
  });
}

export async function play(file: string, row: number, command: Command, context: CliContext): Promise<void> {
  const testCase = casesOf(file)[row - 1];
  if (!testCase) throw new UserError(`${file} has no row ${row}.`);
  const { flow, name, values } = testCase;
  if (flow.faults.length > 0) throw new UserError(faultsOf(flow));
  await onFreshSystem([file], command, context, async (driver, signal) => {
    const { stdin: input, stdout: output, env } = context;
    const local = driver.requireLocal('Playback');
    const run = new FlowRun(driver, flow.steps, { env, values });
    const playback = new Playback(run);
    // There must be a terminal to show, and it should be the flow's own.
    const early = run.nextStep?.verb.words[0] === 'terminal' ? await run.advance() : undefined;
    // A restart replaces the system.
    const host: Host = { attach: (request, terminal) => local.system.attach(request, terminal) };
    if (!early) {
      const tabs = [{ lterm: (await run.terminal()).name }];
      const screen = { host, device: deviceOf(command.opts()), tabs, title: name, signal };
      await runFullScreen({ ...screen, input, output, env, playback, system: local.system });
    }
    const failure = early ?? playback.failure;
    if (!failure) return;
    output.write(`${explanationOf({ flow, failure })}\n`);
    context.fail(EXIT_FAILED);
  });
}

async function onFreshSystem(
  flows: readonly string[],
  command: Command,
  context: CliContext,
  use: (driver: Driver, signal: AbortSignal) => Promise<void>,
): Promise<void> {
  const { installation } = await loadSite(command, context, applicationsOfFlows(flows));
  const signal = context.stopSignal();
  const driver = await localDriver({ installation, tryFlow }, driverOptionsOf(command.opts<TerminalOptions>()));
  await use(driver, signal).finally(() => driver.stop());
}
