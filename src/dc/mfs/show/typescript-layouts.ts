import { type FieldItem, type Item, plainName, type RecordLayout } from './record-layouts.ts';

const BUILDERS = ['attributed', 'binary', 'bytes', 'char', 'layout', 'occurs', 'packed', 'segment', 'zoned'];
const PAIR_LENGTH = 2;

/** A module with one `layout` for each segment. */
export function typescriptOf(layouts: readonly RecordLayout[]): string {
  return moduleOf(layouts.map(layoutDeclaration));
}

/** Declarations, after the import of the builders that they use. */
export function moduleOf(declarations: readonly string[]): string {
  const body = declarations.join('\n');
  const used = BUILDERS.filter((builder) => body.includes(` ${builder}(`));
  return `import { ${used.join(', ')} } from 'imslab';\n\n${body}`;
}

const identifierOf = (name: string): string => name.toLowerCase().replace(/^\d/, '_$&');
const capitalised = (word: string): string => word.charAt(0) + word.slice(1).toLowerCase();

export function layoutDeclaration({ message, qualifiers, notes, items }: RecordLayout): string {
  const name = identifierOf(plainName(message.name)) + [message.type, ...qualifiers].map(capitalised).join('');
  const title = [message.type === 'INPUT' ? 'MID' : 'MOD', message.name, ...qualifiers].join(' ');
  return `/** ${[`${title}.`, ...notes].join(' ')} */\nexport const ${name} = ${layoutOf(items, '')};\n`;
}

function layoutOf(items: readonly Item[], indent: string): string {
  const lines = items.map((item) => `${indent}  ${identifierOf(item.name)}: ${builderOf(item, `${indent}  `)},\n`);
  return `layout({\n${lines.join('')}${indent}})`;
}

function builderOf(item: Item, indent: string): string {
  if (item.kind === 'loop') return `occurs(${item.count}, ${layoutOf(item.items, indent)})`;
  if (item.kind === 'cursor') return 'layout({ line: binary(2), column: binary(2) })';
  return item.kind === 'binary' ? `bytes(${item.attributeBytes + item.length})` : textBuilderOf(item);
}

function textBuilderOf({ attributeBytes, hasBasicAttributes, length }: FieldItem): string {
  if (attributeBytes === 0) return `char(${length})`;
  if (!hasBasicAttributes) return `attributed(${length}, ${attributeBytes / PAIR_LENGTH}, { basic: false })`;
  const extendedPairs = attributeBytes / PAIR_LENGTH - 1;
  return extendedPairs > 0 ? `attributed(${length}, ${extendedPairs})` : `attributed(${length})`;
}
