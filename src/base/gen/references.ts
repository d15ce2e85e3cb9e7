import type { Diagnostics, SourceLocation } from '../cards/index.ts';
import { didYouMean } from '../errors/index.ts';
import { type Dbd, type Dbds, named, type SegmentDefinition, type SegmentReference } from './dbd/definition.ts';
import { warnOfMissing } from './registry.ts';

/** Follows names from one definition to another, and reports those that lead nowhere. */
export class References {
  /** `dbds` are those that have no errors. `isDefined` is also true of one that has. */
  constructor(
    readonly dbds: Dbds,
    readonly diagnostics: Diagnostics,
    private readonly isDefined = (name: string): boolean => dbds.has(name),
  ) {}

  dbd(name: string, at: SourceLocation): Dbd | undefined {
    if (!this.isDefined(name)) warnOfMissing('DBD', name, at, this.diagnostics);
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
