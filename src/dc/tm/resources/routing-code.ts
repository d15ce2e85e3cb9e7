import type { Libraries } from '../../libraries/libraries.ts';
import { Resource } from './resource.ts';

interface RoutingEntry {
  readonly name: string;
  readonly program: string;
}

/** Leads the messages of the transaction with its name to the IFP regions of a Fast Path program. */
export class RoutingCode extends Resource<RoutingEntry> {
  constructor(entry: RoutingEntry) {
    super('RTCODE', entry.name, entry);
  }
}

export function routingCodesOf({ transactions }: Libraries): Map<string, RoutingEntry> {
  const entries = new Map<string, RoutingEntry>();
  for (const { code: name, routedTo } of transactions.values())
    if (routedTo) entries.set(name, { name, program: routedTo });
  return entries;
}
