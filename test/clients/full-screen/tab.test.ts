import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { DEFAULT_CODE_PAGE } from '../../../src/base/codec/code-page.ts';
import { Tab } from '../../../src/clients/full-screen/tabs.ts';
import { DemoHost } from './demo/host.ts';

const device = { model: 2, extended: true, codePage: DEFAULT_CODE_PAGE } as const;
const newTab = (host = new DemoHost()) => new Tab(host, { device }, { changed: vi.fn(), alarm: vi.fn() });

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

test('a wait is shown only once it has lasted, and closing leaves no timer', async () => {
  const tab = newTab();
  await tab.connect();
  tab.perform({ name: 'pf', number: 5 });
  vi.advanceTimersByTime(200);
  expect(tab.lock?.reason).toBe('waiting');
  expect(tab.shownLock).toBeUndefined();
  vi.advanceTimersByTime(200);
  expect(tab.shownLock?.explanation).toBe('Transaction ENROL is stopped');
  tab.close();
  expect(vi.getTimerCount()).toBe(0);
});

test('keys pressed while connecting are kept', async () => {
  const tab = newTab();
  const connected = tab.connect();
  tab.perform({ name: 'type', text: 'Ann' });
  await connected;
  expect(tab.terminal?.screen.text).toContain('Name     Ann');
});

test('a tab that is closed while connecting gives its LTERM back', async () => {
  const disconnect = vi.fn();
  const host = new DemoHost();
  vi.spyOn(host, 'attach').mockResolvedValue({ lterm: 'A', receive: vi.fn(), explainWait: vi.fn(), disconnect });
  const tab = newTab(host);
  const connected = tab.connect();
  tab.close();
  await connected;
  expect(disconnect).toHaveBeenCalledOnce();
});
