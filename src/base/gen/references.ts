import type { Diagnostics, SourceLocation } from '../cards/diagnostic.ts';
import { didYouMean } from '../errors/did-you-mean.ts';
import { type Dbd, type Dbds, named, type SegmentDefinition, type SegmentReference } from './dbd/definition.ts';
import type { Registry } from './registry.ts';

/** Follows names from one definition to another, and reports those that lead nowhere. */
export class References {
  readonly diagnostics: Diagnostics;
  readonly #dbds: Registry<Dbd>;

  constructor(dbds: Registry<Dbd>, diagnostics: Diagnostics) {
    this.#dbds = dbds;
    this.diagnostics = diagnostics;
  }

  get dbds(): Dbds {
    return this.#dbds.sound;
  }

  dbd(name: string, at: SourceLocation): Dbd | undefined {
    return this.#dbds.refer(name, at);
  }

  segment({ segment, dbd }: SegmentReference, at: SourceLocation): SegmentDefinition | undefined {
    const segments = this.dbd(dbd, at)?.segments;
    const found = segments && named(segments, segment);
    // An empty name stands for one that is already reported.
    if (segments && !found && segment !== '') {
      const names = segments.map(({ name }) => name);
      this.diagnostics.error(at, `${dbd} has no segment ${segment}.`, didYouMean(segment, names));
    }
    return found;
  }
}
