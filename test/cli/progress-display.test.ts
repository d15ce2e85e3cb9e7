import { afterEach, expect, it, vi } from 'vitest';
import { ProgressDisplay } from '../../src/cli/progress.ts';

afterEach(() => vi.useRealTimers());

it('shows nothing for a quick job, and off a terminal a plain line now and then', () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  const lines: string[] = [];
  const display = new ProgressDisplay({ stderr: { write: (line: string) => lines.push(line) }, env: {} });
  for (let second = 0; second < 4; second++) {
    display.show({ activity: 'Loading SHOP', segments: second * 1000, fraction: second / 4 });
    vi.advanceTimersByTime(1000);
  }
  expect(lines).toEqual(['Loading SHOP: 1,000 segments (25%)\n', 'Loading SHOP: 3,000 segments (75%)\n']);
});
