import { DEFAULT_CODE_PAGE } from '../../../../src/base/codec/code-page.ts';
import { Terminal } from '../../../../src/dc/terminal/terminal.ts';
import { accountsOf } from '../bank.ts';

const DEVICE = { model: 2, extended: true, codePage: DEFAULT_CODE_PAGE } as const;

function whenFree(terminal: Terminal) {
  return new Promise<boolean>((resolve) => {
    const look = () => {
      if (terminal.lock && terminal.lock.reason !== 'disconnected') return;
      stop();
      resolve(!terminal.lock);
    };
    const stop = terminal.onChange(look);
    look();
  });
}

/**
 * Enters orders until the system goes down, and reports each that IMS acknowledges: by its reply for PAY, and for POST
 * by freeing the keyboard with no message.
 */
export async function teller(system, name: string, code: 'PAY' | 'POST', onAcknowledged: (id: string) => void) {
  const terminal = await Terminal.connect(system, { device: DEVICE, lterm: name });
  for (let serial = 1; await whenFree(terminal); serial++) {
    terminal.perform({ name: 'clear' });
    if (!(await whenFree(terminal))) return;
    const id = `${name}.${serial}`;
    const text = `${code} ${id} ${accountsOf(id).join(' ')} 1`;
    terminal.perform({ name: 'type', text });
    terminal.perform({ name: 'enter' });
    if (!(await whenFree(terminal))) return;
    const shown = terminal.screen.text.trim();
    if (code === 'PAY' ? shown.startsWith(`PAID ${id}`) : shown === text) onAcknowledged(id);
    await new Promise(setImmediate);
  }
}

/** What an operator does after a restart: recovers what is lost, and starts what is stopped. */
export async function putInService({ resources, control, operator }) {
  const enter = async (command: string) => {
    const { lines, accepted, outcome } = await operator.enter([command], { lterm: resources.master });
    if (!accepted || (await outcome) === false)
      throw new Error([command, ...lines, ...control.console.recent].join('\n'));
  };
  for (const name of control.store.databases.names()) {
    if (control.store.databases.state(name) !== 'lost') continue;
    await enter(`/RECOVER ADD DB ${name}`);
    await enter('/RECOVER START');
  }
  await enter('/START DB ALL');
  return enter;
}
