import type { Diagnostics, SourceLocation } from '../cards/diagnostic.ts';
import { didYouMean } from '../errors/did-you-mean.ts';
import { type Dbd, type Dbds, named, type SegmentDefinition, type SegmentReference } from './dbd/definition.ts';
import { warnOfMissing } from './registry.ts';

/** Follows names from one definition to another, and reports those that lead nowhere. */
export class References {
  /** Those that have no errors. */
  readonly dbds: Dbds;
  readonly diagnostics: Diagnostics;
  readonly #isDefined: (name: string) => boolean;

  /** `isDefined` is also true of a DBD that has errors. */
  constructor(dbds: Dbds, diagnostics: Diagnostics, isDefined = (name: string): boolean => dbds.has(name)) {
    this.dbds = dbds;
    this.diagnostics = diagnostics;
    this.#isDefined = isDefined;
  }

  dbd(name: string, at: SourceLocation): Dbd | undefined {
    if (!this.#isDefined(name)) warnOfMissing('DBD', name, at, this.diagnostics);
    return this.dbds.get(name);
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
