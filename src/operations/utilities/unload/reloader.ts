import { codePageNamed } from '../../../base/codec/code-page.ts';
import { UserError } from '../../../base/errors/user-error.ts';
import type { PlainSegment } from '../../../db/dli/bulk/walk.ts';
import { SegmentFormat } from '../../../db/fields/segment-format.ts';
import type { SegmentSink } from '../load/segment-sink.ts';
import { type Layout, type SegmentLayout, segmentLayoutOf } from '../stored/layout.ts';
import { type ReshapeOptions, reshaper } from './reshape.ts';

/** Loads one unloaded segment, or throws a UserError. */
export type Reloader = (segment: PlainSegment) => void;

/** Matches the segment types of an unload to those of the DBD, by name. */
export function reloaderFor(layout: Layout, sink: SegmentSink, options: ReshapeOptions): Reloader {
  const { name, root, types, schema } = sink.database;
  const oldRoot = layout.segments[0]?.name;
  if (oldRoot !== root.name) {
    throw new UserError(`this is an unload of ${layout.name} with the root ${oldRoot}, but ${name} has ${root.name}`);
  }

  function reloaderOf(old: SegmentLayout): Reloader {
    const type = types.find((candidate) => candidate.name === old.name);
    if (!type && options.discard) return () => {};
    if (!type) return refusal(`DBD ${name} no longer has segment ${old.name}. To drop its data, add --discard`);
    if (type.parent?.name !== old.parent) {
      const cure = 'To move segments, edit what `imslab db dump --json` prints, and load that';
      const [was, is] = [old.parent, type.parent?.name].map((parent) => (parent ? `under ${parent}` : 'the root'));
      return refusal(`segment ${old.name} was ${was} and is now ${is}. ${cure}`);
    }
    const from = new SegmentFormat(old, codePageNamed(layout.codePage));
    const reshape = reshaper(from, new SegmentFormat(segmentLayoutOf(type.definition), schema.codePage), options);
    return (segment) => sink.append(type, reshape(segment.data), segment);
  }

  const reloaders = new Map(layout.segments.map((old) => [old.name, reloaderOf(old)]));
  const unknown = refusal('the line names no segment type of the unload');
  return (segment) => (reloaders.get(segment.segment) ?? unknown)(segment);
}

/** A type that cannot be reloaded is no fault until it occurs. */
function refusal(message: string): Reloader {
  return () => {
    throw new UserError(message);
  };
}
