import { UserError } from '../../base/errors/index.ts';

/** The version of every file in a data folder. docs/storage.md describes it. */
export const FORMAT_VERSION = 1;

export function refuseNewerFormat(path: string, version: number): void {
  if (version <= FORMAT_VERSION) return;
  throw new UserError(
    `${path} has format version ${version}, and this imslab reads up to version ${FORMAT_VERSION}. ` +
      'Use a newer imslab. The file has not been changed.',
  );
}

/** The properties of a JSON object, or none if the text is anything else. */
export function parseJsonObject(text: string): Record<string, unknown> {
  try {
    return { ...JSON.parse(text) };
  } catch {
    return {};
  }
}
