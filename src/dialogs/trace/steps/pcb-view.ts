import type { FieldDefinition } from '../../../base/gen/dbd/definition.ts';
import type { DbPcbDefinition, PcbDefinition } from '../../../base/gen/psb/definition.ts';
import { buildView } from '../../../db/dli/view/build-view.ts';
import type { View, ViewNode } from '../../../db/dli/view/view.ts';
import type { Libraries } from '../../../dc/libraries/libraries.ts';

const views = new WeakMap<DbPcbDefinition, View>();

/** A program's PCB as its PSB defines it. The I/O PCB has no definition, and only a database PCB has a view. */
export interface KnownPcb {
  readonly definition?: PcbDefinition | undefined;
  readonly view?: View | undefined;
}

export function pcbOf({ programs }: Libraries, program: string, index: number): KnownPcb {
  const entry = programs.get(program);
  const definition = entry?.psb?.pcbs[index - 1];
  if (!entry || definition?.type !== 'DB') return { definition };
  const view = views.get(definition) ?? buildView(entry.catalog, definition);
  views.set(definition, view);
  return { definition, view };
}

export const nodeNamed = ({ view }: KnownPcb, name: string): ViewNode | undefined =>
  view?.nodes.find((node) => node.name === name);

/** Those of the stored segment that it shows first. */
export const fieldsOf = (node: ViewNode | undefined): readonly FieldDefinition[] =>
  node?.route.shownAs.definition.fields.filter(({ system }) => !system) ?? [];
