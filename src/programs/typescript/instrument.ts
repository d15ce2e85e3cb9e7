// Adds marks and guard calls to a bundle. A mark stores the place that the program has reached. The guard's methods
// are in guard.ts. The input is esbuild's output, so every statement has its semicolon and no chain is optional.
import { decode } from '@jridgewell/sourcemap-codec';
import * as acorn from 'acorn';
import { fullAncestor } from 'acorn-walk';
import { GROWING_METHODS, PATTERN_METHODS, SCANNING_METHODS, SIZED_FUNCTIONS } from './built-ins.ts';
import {
  HOOKS,
  lineOffsets,
  PLACE,
  type Place,
  placeAt,
  placeOfOffset,
  type Script,
  type Scripts,
} from './compiled-program.ts';
import { needsOwnProcess } from './own-process.ts';

/** What esbuild makes of a program. */
export interface Bundle {
  readonly code: string;
  /** From its source map. */
  readonly mappings: string;
  readonly sources: readonly string[];
  /** For each source. A package gets no marks, so the place that is named is the program's own call of it. */
  readonly isPackage: readonly boolean[];
}

type Node = acorn.AnyNode;
type Loop = Extract<Node, { type: `${'For' | 'ForIn' | 'ForOf' | 'While' | 'DoWhile'}Statement` }>;

/** Text to insert. At one offset, insertions go in the order of their ranks, so that they nest. */
interface Insertion {
  readonly offset: number;
  readonly text: string;
  readonly rank: number;
  readonly isForGuard: boolean;
}

const COUNT = `--${HOOKS}.countdown<0&&${HOOKS}.check()`;
const COUNT_AND_PAUSE = `--${HOOKS}.asyncCountdown<0&&${HOOKS}.mustPause()&&await ${HOOKS}.pause()`;
const COUNT_STACK = `--${HOOKS}.stackCountdown<0&&${HOOKS}.checkStack()`;
const MAY_REJECT = `${HOOKS}.isRejectionPossible=true`;
const THROW_IF_ENDED = `${HOOKS}.throwIfEnded();`;
const COMMITTING = /\.sync\b|["'`](?:SYNC|CHKP)\b/i;

/** These get a mark if they hold a call, an `await` or a `throw`. Every loop has one in its body. */
const MARKED = /^(?:(?:Expression|Return|Throw|If|Switch|For|ForIn|ForOf|While|DoWhile)Statement|VariableDeclaration)$/;
const USES_AT_ONCE = /^(?:(?:Await|Member|TaggedTemplate)Expression|ForOfStatement|SpreadElement)$/;
const STATEMENT_LIST = /^(?:Program|BlockStatement|StaticBlock|SwitchCase)$/;

const isLoop = (node: Node): node is Loop => /^(?:For|ForIn|ForOf|While|DoWhile)Statement$/.test(node.type);
const isFunction = (node: Node): node is Node & acorn.Function => node.type.includes('Function');

export function instrument(bundle: Bundle): Scripts {
  const original = { code: bundle.code, places: placesOf(bundle) };
  const tree = parse(bundle.code);
  const mayCommit = COMMITTING.test(bundle.code);
  if (!tree) return { marked: original, guarded: undefined, mayCommit };
  const { insertions } = new Instrumenter(bundle, original.places, tree);
  const marks = insertions.filter(({ isForGuard }) => !isForGuard);
  const guarded = needsOwnProcess(tree) ? undefined : insert(original, insertions);
  return { marked: insert(original, marks), guarded, mayCommit };
}

/** Undefined for code that acorn refuses. V8 may yet accept it, or else will say what is wrong. */
function parse(code: string): acorn.Program | undefined {
  try {
    return acorn.parse(code, { ecmaVersion: 'latest', allowReturnOutsideFunction: true });
  } catch {
    return undefined;
  }
}

/** An expression as V8 quotes it in an error. V8 itself would quote the guard's call around it. */
function quoted(node: Node): string {
  if (node.type === 'Identifier') return node.name;
  if (node.type === 'PrivateIdentifier') return `#${node.name}`;
  if (node.type === 'ThisExpression') return 'this';
  if (node.type === 'Literal') return String(node.raw);
  if (node.type === 'CallExpression') return `${quoted(node.callee)}(...)`;
  if (node.type !== 'MemberExpression') return '(intermediate value)';
  return quoted(node.object) + (node.computed ? `[${quoted(node.property)}]` : `.${quoted(node.property)}`);
}

function placesOf({ code, mappings, sources }: Bundle): Script['places'] {
  const offsets = lineOffsets(code);
  const places = decode(mappings).flatMap((segments, row) =>
    segments.map(([column, source, line = 0]) => {
      const place = source === undefined ? 0 : placeAt(sources, source, line + 1);
      return [(offsets[row] ?? 0) + column, place] as const;
    }),
  );
  return places.filter(([, place], index) => place !== places[index - 1]?.[1]);
}

function insert({ code, places }: Script, insertions: readonly Insertion[]): Script {
  const sorted = insertions.toSorted((a, b) => a.offset - b.offset || a.rank - b.rank);
  const parts = sorted.map(({ offset, text }, index) => code.slice(sorted[index - 1]?.offset ?? 0, offset) + text);
  let [passed, shift] = [0, 0];
  const shifted = places.map(([offset, place]) => {
    for (let next = sorted[passed]; next && next.offset < offset; next = sorted[++passed]) shift += next.text.length;
    return [offset + shift, place] as const;
  });
  return { code: parts.join('') + code.slice(sorted.at(-1)?.offset ?? 0), places: shifted };
}

/** Visits each node after its children, so what is put around a node later goes outside what was put earlier. */
class Instrumenter {
  readonly insertions: Insertion[] = [];
  /** Zero in a package, and in the helpers that esbuild puts first. */
  readonly #ownPlaceOf: (node: Pick<Node, 'start'>) => Place;
  readonly #usesBigInt: boolean;
  /** The start of the last call, `await` or `throw` that was visited. */
  #lastAction = -1;

  constructor(bundle: Bundle, places: Script['places'], tree: acorn.Program) {
    this.#ownPlaceOf = ({ start }) => {
      const place = placeOfOffset(places, start);
      return bundle.isPackage[place % bundle.sources.length] ? 0 : place;
    };
    this.#usesBigInt = /BigU?Int|\dn\b/i.test(bundle.code);
    fullAncestor(tree, (node, _state, path) => this.#visit(node as Node, path as Node[]));
  }

  /** `path` runs from the root to the node. */
  #visit(node: Node, path: readonly Node[]): void {
    const parent = path.at(-2);
    if (!parent) return;
    if (/^(?:Call|New|Await|TaggedTemplate|Throw)/.test(node.type)) this.#lastAction = node.start;
    if (isLoop(node)) this.#loop(node, path);
    else if (isFunction(node)) this.#function(node);
    else if (node.type === 'TryStatement') this.#try(node);
    else if (node.type === 'SpreadElement') this.#spread(node, parent);
    else if (node.type === 'MemberExpression') this.#member(node, parent);
    else if (node.type === 'CallExpression' || node.type === 'NewExpression') this.#call(node, parent);
    else if (node.type === 'BinaryExpression' || node.type === 'AssignmentExpression') this.#operator(node);
    if (MARKED.test(node.type) && this.#lastAction >= node.start) this.#statement(node, parent);
  }

  #statement(node: Node, parent: Node): void {
    const mark = this.#markFor(node);
    if (mark && STATEMENT_LIST.test(parent.type)) this.#around(node, mark, '', false);
    else if (mark && parent.type === 'IfStatement') this.#around(node, `{${mark}`, '}', false);
  }

  #loop({ body, ...loop }: Loop, path: readonly Node[]): void {
    const owner = path.findLast((node) => isFunction(node) || node.type === 'StaticBlock');
    const count = owner && isFunction(owner) && owner.async ? COUNT_AND_PAUSE : COUNT;
    const mark = this.#markFor(loop);
    this.#around(body, `{${count};`, '}');
    if (mark) this.#around(body, `{${mark}`, '}', false);
  }

  /** An async function tells the guard when it fails, or on entry if its body cannot be put in a `try` as it is. */
  #function({ body, async }: acorn.Function): void {
    const count = async ? `${COUNT},${COUNT_STACK},${MAY_REJECT}` : COUNT;
    if (body.type !== 'BlockStatement') this.#around(body, `(${count},`, ')');
    else if (!async || body.body.some(({ type }) => type === 'FunctionDeclaration')) this.#inBlock(body, `${count};`);
    else this.#inBlock(body, `${COUNT},${COUNT_STACK};try{`, `}catch(error){${MAY_REJECT};throw error}`);
  }

  #try({ handler, finalizer }: acorn.TryStatement): void {
    for (const block of [handler?.body, finalizer]) if (block) this.#inBlock(block, THROW_IF_ENDED);
  }

  #operator(node: acorn.BinaryExpression | acorn.AssignmentExpression): void {
    if (!this.#usesBigInt || !/^(?:\*|<<)/.test(node.operator)) return;
    if (/^(?:\*\*|<<)/.test(node.operator)) this.#passThrough(node.right, 'exponent');
    this.#passThrough(node, 'product');
  }

  #spread({ argument }: acorn.SpreadElement, parent: Node): void {
    if (parent.type === 'ObjectExpression') this.#passThrough(argument, 'scanned');
    else this.#passThrough(argument, 'spread', quoted(argument));
  }

  #call(node: acorn.CallExpression | acorn.NewExpression, parent: Node): void {
    const { callee } = node;
    const [only] = node.arguments.length === 1 ? node.arguments : [];
    const name = callee.type === 'Identifier' ? callee.name : '';
    if (SIZED_FUNCTIONS.has(name) && only && only.type !== 'SpreadElement') {
      this.#around(only, `${HOOKS}.sized(${SIZED_FUNCTIONS.get(name)},(`, '))');
    }
    if (node.type === 'CallExpression' || name === 'Promise') this.#afterCall(node, parent);
  }

  /** The guard can see the arguments of a built-in method only where that is called by its name. */
  #member(node: acorn.MemberExpression, parent: Node): void {
    const { object, property, computed } = node;
    if (object.type === 'Super') return;
    const name = !computed && property.type === 'Identifier' ? property.name : '';
    const isCalled = parent.type === 'CallExpression' && parent.callee === node;
    if (isCalled && (Object.hasOwn(GROWING_METHODS, name) || SCANNING_METHODS.has(name))) {
      this.#passThrough(object, 'checked', name, quoted(object));
    } else if (PATTERN_METHODS.has(name) || (computed && isCalled)) this.#passThrough(object, 'unwatched');
  }

  /** Puts the mark back, as the callee may have moved it, and shows the guard a promise that nothing may await. */
  #afterCall(node: Node, parent: Node): void {
    const isUsedAtOnce =
      USES_AT_ONCE.test(parent.type) ||
      ('callee' in parent && parent.callee === node) ||
      (parent.type === 'VariableDeclarator' && parent.id.type !== 'Identifier');
    const place = this.#ownPlaceOf(node);
    if (!isUsedAtOnce) this.#around(node, `${HOOKS}.returned(${place || `${PLACE}[0]`},`, ')', !place);
  }

  #passThrough(node: acorn.Node, hook: string, ...texts: string[]): void {
    this.#around(node, `(${HOOKS}.${hook}((`, `)${texts.map((text) => `,${JSON.stringify(text)}`).join('')}))`);
  }

  /** A directive such as "use strict" must stay first. */
  #inBlock(block: acorn.BlockStatement, before: string, after = ''): void {
    const start = block.body.findLast((statement) => 'directive' in statement)?.end ?? block.start + 1;
    if (start === block.end - 1) this.#around({ start, end: start }, before + after, '');
    else this.#around({ start, end: block.end - 1 }, before, after);
  }

  #around({ start, end }: Pick<Node, 'start' | 'end'>, before: string, after: string, isForGuard = true): void {
    const order = this.insertions.length;
    this.insertions.push({ offset: start, text: before, rank: Number.MAX_SAFE_INTEGER - order, isForGuard });
    if (after) this.insertions.push({ offset: end, text: after, rank: order, isForGuard });
  }

  #markFor(node: Pick<Node, 'start'>): string | undefined {
    const place = this.#ownPlaceOf(node);
    return place ? `${PLACE}[0]=${place};` : undefined;
  }
}
