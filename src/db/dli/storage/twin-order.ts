import type { Placement } from '../../../base/gen/dbd/definition.ts';
import { MAX_STORED_KEY_BYTES } from '../../../base/limits/limits.ts';
import type { Table } from '../../store/table.ts';
import { failWith } from '../status-error.ts';
import { isBelow, startsWith } from './key-range.ts';
import { decodeOrder, encodeOrder } from './layout.ts';

/** Where a new twin goes among those that its key does not tell it from. */
export interface Spot {
  readonly placement: Placement;
  /** For HERE, the place of the twin that the PCB is positioned on. */
  readonly current?: Buffer | undefined;
}

export const LAST: Spot = { placement: 'LAST' };

/**
 * The order for a new twin among those whose places start with `prefix`. No other twin is renumbered: `id` is
 * higher than any before it, so a step of `id` goes after all that is there and a step of `-id` before.
 */
export function twinOrder(table: Table, prefix: Buffer, id: number, { placement, current }: Spot): Buffer {
  if (placement === 'LAST') return encodeOrder([id]);
  const isAmongThem = placement === 'HERE' && current && startsWith(current, prefix);
  const previous = isAmongThem ? table.last(prefix, current)?.key : undefined;
  if (!current || !previous) return encodeOrder([-id]);
  const order = orderBetween(previous.subarray(prefix.length), current.subarray(prefix.length), id);
  return prefix.length + order.length > MAX_STORED_KEY_BYTES ? failWith('AO') : order;
}

/** The shortest that fits, so that a run of inserts in either direction does not make orders longer. */
function orderBetween(low: Buffer, high: Buffer, id: number): Buffer {
  const lowSteps = decodeOrder(low);
  const highSteps = decodeOrder(high);
  for (let shared = 1; ; shared++) {
    const afterLow = encodeOrder([...lowSteps.slice(0, shared), id]);
    if (isBelow(afterLow, high)) return afterLow;
    const beforeHigh = encodeOrder([...highSteps.slice(0, shared), -id]);
    if (isBelow(low, beforeHigh)) return beforeHigh;
  }
}
