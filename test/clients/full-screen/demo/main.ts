// The full screen on the demonstration host, started as the command line starts it. Arguments: model, tabs as JSON.
import { DEFAULT_CODE_PAGE } from '../../../../src/base/codec/code-page.ts';
import { messageOf } from '../../../../src/base/errors/index.ts';
import { runFullScreen } from '../../../../src/clients/full-screen/full-screen.ts';
import type { Model } from '../../../../src/dc/terminal/connection.ts';
import { DemoHost } from './host.ts';

const [model = '2', tabs = '[{}, {"master": true}]'] = process.argv.slice(2);
const stop = new AbortController();
process.on('SIGTERM', () => stop.abort());
process.on('SIGUSR2', () => process.exit(3));
process.on('exit', () => stop.abort());

console.log('Before');
const outcome = await runFullScreen({
  host: new DemoHost(),
  device: { model: Number(model) as Model, extended: true, codePage: DEFAULT_CODE_PAGE },
  tabs: JSON.parse(tabs),
  title: 'imslab demo',
  input: process.stdin,
  output: process.stdout,
  env: process.env,
  signal: stop.signal,
}).then(
  () => 'Resolved',
  (error) => `Rejected: ${messageOf(error)}`,
);
console.log(`${outcome} (raw mode ${process.stdin.isRaw ? 'on' : 'off'})`);
