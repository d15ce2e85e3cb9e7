// Keeps only the declaration files that the public API refers to. The compiler writes one for every module.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';

const NAMED = /^(import|export) (?:type )?\{([^}]*)\} from '(\.[^']+)';$/gm;

const declarationsOf = (file, path) => join(dirname(file), path.replace(/\.ts$/, '.d.ts'));
const namesIn = (list) => list.split(',').flatMap((name) => name.trim().replace(/^type /, '') || []);

/** A part's index would bring in the types of the whole part, so each name is taken from the file that declares it. */
function withoutIndexes(file) {
  return readFileSync(file, 'utf8').replace(NAMED, (statement, verb, list, path) => {
    if (!path.endsWith('/index.ts')) return statement;
    const reexports = [...readFileSync(declarationsOf(file, path), 'utf8').matchAll(NAMED)];
    const pathOf = (name) => {
      const found = reexports.find(([, word, names]) => word === 'export' && namesIn(names).includes(name));
      return found ? posix.join(path, '..', found[3]) : path;
    };
    return namesIn(list)
      .map((name) => `${verb} type { ${name} } from '${pathOf(name.split(' ')[0])}';`)
      .join('\n');
  });
}

const folder = join('dist', 'types');
const needed = new Set([join(folder, 'index.d.ts')]);
for (const file of needed) {
  const text = withoutIndexes(file);
  writeFileSync(file, text);
  for (const [, path] of text.matchAll(/['"](\.[^'"]+\.ts)['"]/g)) needed.add(declarationsOf(file, path));
}
for (const name of readdirSync(folder, { recursive: true })) {
  if (name.endsWith('.d.ts') && !needed.has(join(folder, name))) rmSync(join(folder, name));
}
