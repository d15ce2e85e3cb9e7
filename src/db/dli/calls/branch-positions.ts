import { atLevel, isSame } from '../view/occurrence.ts';
import type { ViewNode } from '../view/view.ts';
import { depthOf, type Position, positionOn } from './position.ts';

/** Multiple positioning: under each current segment, every type of child keeps a position of its own. */
export class BranchPositions {
  /** For each type, the latest position at or below it. */
  readonly #latest = new Map<ViewNode, Position>();

  clear(): void {
    this.#latest.clear();
  }

  /** Notes the position that a call for `target` has left. */
  record(position: Position, target: ViewNode): void {
    for (const [node, kept] of this.#latest) {
      if (node.parent && !survives(kept, node.parent, position)) this.#latest.delete(node);
    }
    const reached = position.current?.node.level ?? 0;
    for (const node of target.path.slice(0, reached + 1)) this.#latest.set(node, position);
  }

  positionFor(target: ViewNode, current: Position): Position {
    let position = current;
    for (const node of target.path.slice(1)) {
      if (depthOf(position) < node.level - 1) break;
      if (atLevel(position.current, node.level)?.node === node) continue;
      const parent = atLevel(position.current, node.level - 1);
      position = this.#latest.get(node) ?? positionOn(parent);
    }
    return position;
  }
}

/** A position under a parent lasts until that parent, or one above it, is left or retrieved anew. */
function survives(kept: Position, parent: ViewNode, now: Position): boolean {
  for (const node of parent.path) {
    const current = atLevel(now.current, node.level);
    if (!current) return false;
    if (current.node !== node) return true;
    if (!isSame(current, atLevel(kept.current, node.level))) return false;
    if (current === now.current) return current === now.parent && (now.order > 0 || now.from !== undefined);
  }
  return true;
}
