// Decides from a program's text whether it can share the system's thread. This catches mistakes, but is not a sandbox.
import type { AnyNode, Identifier, Program } from 'acorn';
import { type AncestorVisitors, ancestor } from 'acorn-walk';
import { words } from '../../base/text/index.ts';
import { TYPED_ARRAYS } from './built-ins.ts';

/** Each copy of a program has its own. */
const MODULE_NAMES = new Set(['module', 'exports', 'console', 'arguments']);

/** Globals that cannot block, run code later, make code or reach outside the program. */
const HARMLESS_GLOBALS = new Set([
  ...words('undefined NaN Infinity isFinite isNaN parseFloat parseInt Math JSON Intl Reflect performance'),
  ...words('Object Array String Number Boolean BigInt Symbol Date RegExp Promise Map Set WeakMap WeakSet WeakRef'),
  ...words('Error AggregateError EvalError RangeError ReferenceError SyntaxError TypeError URIError'),
  ...words('decodeURI decodeURIComponent encodeURI encodeURIComponent escape unescape atob btoa'),
  ...words('Buffer ArrayBuffer DataView TextDecoder TextEncoder URL URLSearchParams structuredClone'),
  ...TYPED_ARRAYS,
]);

/** The functions of `Object` and `Reflect` that change their first argument. */
const MUTATORS = /^(?:assign|define\w+|deleteProperty|set|setPrototypeOf|freeze|seal|preventExtensions)$/;
const PATTERN = /^(?:ArrayPattern|ObjectPattern|RestElement|AssignmentPattern)$/;

/** A name where it is used, with its ancestors from the nearest up. */
interface Use {
  readonly name: Identifier;
  readonly ancestors: readonly AnyNode[];
}

/** esbuild renames any local that has the name of a global in use, so a name that is declared nowhere is a global. */
export function needsOwnProcess(tree: Program): boolean {
  const declared = new Set(MODULE_NAMES);
  const uses: Use[] = [];
  let isUnsafe = false;
  const note = (name: Identifier, path: AnyNode[]) => uses.push({ name, ancestors: path.slice(0, -1).reverse() });
  ancestor(tree, {
    Identifier: (name, _state, path) => declared.has(name.name) || note(name, path as AnyNode[]),
    VariablePattern(name: Identifier, _state: unknown, path: AnyNode[]) {
      if (isAssigned(path)) note(name, path);
      else declared.add(name.name);
    },
    MemberExpression(node, _state, path) {
      const [owner, name] = [propertyOf(node.object), propertyOf(node)];
      const isPrototype = name === '__proto__' || (owner === 'constructor' && name === 'prototype');
      const [member, user] = [path.at(-2), path.at(-3)] as AnyNode[];
      if (isPrototype && member?.type === 'MemberExpression' && user && mutates(user, member)) isUnsafe = true;
    },
    ImportExpression: () => (isUnsafe = true),
  } as AncestorVisitors<unknown>);
  return isUnsafe || uses.some((use) => !declared.has(use.name.name) && !isHarmless(use));
}

/** Whether the pattern at the end of `path` is the target of an assignment, and not a declaration. */
function isAssigned(path: readonly AnyNode[]): boolean {
  return path.slice(0, -1).findLast(({ type }) => !PATTERN.test(type))?.type === 'AssignmentExpression';
}

/** A prototype that is passed on or kept in a variable counts as changed, since it cannot be followed. */
function isHarmless({ name, ancestors }: Use): boolean {
  const [call] = ancestors;
  if (name.name === 'require') {
    const [wanted] = call?.type === 'CallExpression' ? call.arguments : [];
    return wanted?.type === 'Literal' && wanted.value === 'imslab';
  }
  if (!HARMLESS_GLOBALS.has(name.name)) return false;
  // `reference` becomes the whole of a chain such as `Array.prototype.last`.
  let reference: AnyNode = name;
  for (const [index, node] of ancestors.entries()) {
    if (node.type === 'MemberExpression' && node.object === reference) reference = node;
    else return propertyOf(reference) !== 'prototype' && !mutates(node, reference, ancestors[index + 1]);
  }
  return false;
}

/** `node` is the parent of `target`, and `grandparent` is the parent of `node`. */
function mutates(node: AnyNode, target: AnyNode, grandparent?: AnyNode): boolean {
  if (node.type === 'CallExpression') return node.arguments[0] === target && MUTATORS.test(propertyOf(node.callee));
  if (node.type === 'UnaryExpression') return node.operator === 'delete';
  if (node.type === 'BinaryExpression' || node.type === 'LogicalExpression') return false;
  if (node.type === 'Property') return grandparent?.type === 'ObjectPattern' && node.value === target;
  return 'left' in node ? node.left === target : node.type === 'UpdateExpression' || PATTERN.test(node.type);
}

function propertyOf(node: AnyNode): string {
  return node.type === 'MemberExpression' && node.property.type === 'Identifier' ? node.property.name : '';
}
