import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { messageOf, UserError } from '../../base/errors/index.ts';
import { packagePath } from '../../base/files/index.ts';

/** Copies a starter application into `folder`, and returns its files. It writes nothing if any of them exists. */
export function writeTemplate(language: 'typescript' | 'cobol', folder: string): string[] {
  const template = packagePath('templates', language);
  const names = readdirSync(template, { recursive: true, encoding: 'utf8' });
  const files = names.filter((name) => statSync(join(template, name)).isFile());
  if (existsSync(folder) && !statSync(folder).isDirectory()) throw new UserError(`${folder} is a file. Name a folder.`);
  const taken = files.find((name) => existsSync(join(folder, name)));
  if (taken) throw new UserError(`${join(folder, taken)} exists already, so nothing was written. Choose a new folder.`);

  const contents = new Map(files.map((name) => [name, readFileSync(join(template, name))]));
  // npm leaves files of this name out of a package, so the template cannot hold it.
  if (!existsSync(join(folder, '.gitignore'))) contents.set('.gitignore', Buffer.from('.imslab/\nnode_modules/\n'));
  try {
    for (const [name, bytes] of contents) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), bytes, { flag: 'wx' });
    }
  } catch (error) {
    throw new UserError(`Cannot write to ${folder}: ${messageOf(error)}`);
  }
  return [...contents.keys()];
}
