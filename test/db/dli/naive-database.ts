// DL/I's rules over a flat list of segments, with no thought for speed. Deleted segments stay in the list, marked,
// so that a position is always a segment.

export interface Type {
  name: string;
  parent?: string;
  /** The first character of the data is the key. */
  key?: 'U' | 'M';
  rule: 'FIRST' | 'LAST' | 'HERE';
}

export interface Test {
  field: 'KEY' | 'VALUE';
  operator: '=' | '>' | '<' | '>=' | '<=' | '¬=';
  value: string;
}

export interface Argument {
  name: string;
  codes: string;
  /** An or of ands. Empty if unqualified. */
  groups: Test[][];
}

interface Row {
  type: Type;
  parent: Row | undefined;
  data: string;
  isGone: boolean;
}

const pathOf = (row: Row | undefined): Row[] => (row ? [...pathOf(row.parent), row] : []);
const isUnder = (row: Row, above: Row) => pathOf(row.parent).includes(above);

function passes(row: Row, groups: Test[][]) {
  const holds = ({ field, operator, value }: Test) => {
    const actual = row.data[field === 'KEY' ? 0 : 1];
    const relation = actual === value ? '=' : actual < value ? '<' : '>';
    return operator === '¬=' ? relation !== '=' : operator.includes(relation);
  };
  return groups.length === 0 || groups.some((group) => group.every(holds));
}

export class NaiveDatabase {
  rows: Row[] = [];
  /** False after a failed search, since the rules do not say exactly where every search stops. */
  knowsPosition = true;
  readonly #types: Type[];
  #current: Row | undefined;
  /** The index in `rows` at which GN goes on. */
  #next = 0;
  #parent: Row | undefined;
  #described: Row | undefined;
  #held: Row[] | undefined;

  constructor(types: Type[]) {
    this.#types = types;
  }

  losePosition() {
    this.#moveTo(undefined, 0);
    this.#parent = undefined;
    this.#held = undefined;
    this.knowsPosition = true;
  }

  /** Answers as a Caller does. */
  call(func: string, area: string, args: Argument[]) {
    const held = this.#held;
    this.#held = undefined;
    if (func === 'ISRT') return this.#insert(area, args);
    if (func === 'REPL' || func === 'DLET') {
      const status = held ? this.#change(func, area, held) : 'DJ';
      if (func === 'REPL' && status === '') this.#held = held;
      return this.#answer(status);
    }
    const answer = args.length > 0 || func.endsWith('U') ? this.#search(func, args) : this.#step(func);
    if (!func.startsWith('GH')) this.#held = undefined;
    return answer;
  }

  #answer(status: string, data = '') {
    const path = pathOf(this.#described);
    const key = path.map((row) => (row.type.key ? row.data[0] : '')).join('');
    return [status, path.length, this.#described?.type.name ?? '', key, ...(data ? [data] : [])].join('|');
  }

  #fail(status: string, described?: Row, data = '') {
    this.#described = described;
    return this.#answer(status, data);
  }

  #moveTo(row: Row | undefined, next: number) {
    this.#current = row;
    this.#next = next;
  }

  #pastSubtree(row: Row) {
    return this.rows.findLastIndex((other) => other === row || isUnder(other, row)) + 1;
  }

  #step(func: string) {
    const parent = func.endsWith('P') ? this.#parent : undefined;
    if (func.endsWith('P') && !parent) return this.#fail('GP');
    const row = this.rows.slice(this.#next).find((other) => !other.isGone && (!parent || isUnder(other, parent)));
    if (row) return this.#found(func, row, [], this.#movement(row));
    if (!parent) return this.#end();
    if (this.#next > this.rows.indexOf(parent) && !parent.isGone) this.#moveTo(parent, this.#pastSubtree(parent));
    else this.knowsPosition = false;
    return this.#fail('GE', parent);
  }

  #movement(row: Row) {
    const [from, to] = [pathOf(this.#described).length, pathOf(row).length];
    if (!this.#current || to > from) return '';
    if (to < from) return 'GA';
    return row.type === this.#described?.type ? '' : 'GK';
  }

  #end() {
    this.losePosition();
    return this.#fail('GB');
  }

  #found(func: string, row: Row, levels: Argument[], status = '') {
    const path = pathOf(row);
    this.#described = row;
    this.#moveTo(row, this.rows.indexOf(row) + 1);
    const marked = path[levels.findLastIndex(({ codes }) => codes.includes('P'))];
    this.#parent = marked ?? (func.endsWith('P') ? this.#parent : row);
    this.#held = path.filter((step, i) => step === row || levels[i]?.codes.includes('D'));
    return this.#answer(status, this.#held.map(({ data }) => data).join(''));
  }

  /** One argument for each level, with U wherever the position is to hold. */
  #levels(args: Argument[], omitted: string): Argument[] {
    const levels: Argument[] = [];
    for (let name = args.at(-1)?.name ?? this.#types[0].name; name; name = this.#type(name).parent) {
      const given = args.find((arg) => arg.name === name) ?? { name, codes: args.length ? omitted : '', groups: [] };
      const isHeld = /[UV]/.test(given.codes) || levels.some(({ codes }) => codes.includes('V'));
      const canHold = given.groups.length === 0 && !/[FL]/.test(given.codes);
      levels.unshift({ ...given, codes: given.codes.replace('U', '') + (isHeld && canHold ? 'U' : '') });
    }
    return levels;
  }

  #type(name: string) {
    return this.#types.find((type) => type.name === name) as Type;
  }

  /** The rows that satisfy their level under parents that satisfy theirs. */
  #satisfying(levels: Argument[], isAllowed: (row: Row) => boolean) {
    const current = pathOf(this.#current);
    const satisfies = (row: Row, i: number) => {
      const level = levels[i];
      if (row.isGone || row.type.name !== level?.name || !passes(row, level.groups) || !isAllowed(row)) return false;
      const isTwin = (other: Row | undefined) => other?.type === row.type && other.parent === row.parent;
      if (level.codes.includes('U') && isTwin(current[i])) return row === current[i];
      const last = () => this.rows.findLast((other) => isTwin(other) && !other.isGone && passes(other, level.groups));
      return !level.codes.includes('L') || row === last();
    };
    return this.rows.filter((row) => pathOf(row).every(satisfies));
  }

  #search(func: string, args: Argument[]) {
    const isUnique = func.endsWith('U');
    const levels = this.#levels(args, isUnique ? 'U' : '');
    const parent = func.endsWith('P') ? this.#parent : undefined;
    if (func.endsWith('P') && (!parent || levels.length <= pathOf(parent).length)) return this.#fail('GP');
    const rows = isUnique ? this.#satisfying(levels, () => true) : this.#ahead(levels, parent);
    const row = rows.find((candidate) => pathOf(candidate).length === levels.length);
    if (row) return this.#found(func, row, levels);
    if (!isUnique && !parent && !this.#isRootBound(levels)) return this.#end();
    this.knowsPosition = false;
    const flagged = pathOf(rows.at(-1)).filter((_, i) => levels[i].codes.includes('D'));
    return this.#fail('GE', rows.at(-1), flagged.map(({ data }) => data).join(''));
  }

  #isRootBound([root, ...below]: Argument[]) {
    const isLimit = ({ field, operator }: Test) => field === 'KEY' && ['=', '<', '<='].includes(operator);
    if (root.codes.includes('U')) return below.length > 0 && this.#current !== undefined;
    return root.groups.length > 0 && root.groups.every((group) => group.some(isLimit));
  }

  #ahead(given: Argument[], parent: Row | undefined) {
    const fixed = pathOf(parent);
    const levels = given.map((level, i) => {
      const ignored = i < fixed.length ? /[FL]/g : i === given.length - 1 ? /U/ : /^$/;
      return { ...level, codes: level.codes.replace(ignored, '') };
    });
    const path = pathOf(this.#current);
    const first = levels.findIndex(
      ({ codes }, i) => i > 0 && codes.includes('F') && path[i - 1]?.type.name === levels[i - 1].name,
    );
    if (first > 0) this.#moveTo(path[first - 1], this.rows.indexOf(path[first - 1]) + 1);
    const current = pathOf(this.#current).slice(0, levels.length - 1);
    const isInReach = (row: Row) => !parent || fixed.includes(row) || isUnder(row, parent);
    return this.#satisfying(
      levels,
      (row) => isInReach(row) && (current.includes(row) || this.rows.indexOf(row) >= this.#next),
    );
  }

  #insert(area: string, args: Argument[]) {
    const levels = this.#levels(args, 'U');
    const added = levels.splice(levels.findIndex(({ codes }) => codes.includes('D')));
    const rows = this.#satisfying(levels, () => true);
    let parent = rows.find((row) => pathOf(row).length === levels.length);
    if (!parent && levels.length > 0) {
      this.knowsPosition = false;
      return this.#fail('GE', rows.at(-1));
    }
    for (const [i, { name, codes }] of added.entries()) {
      const row = { type: this.#type(name), parent, data: area.slice(2 * i, 2 * i + 2), isGone: false };
      const duplicate = row.type.key === 'U' && this.#equals(row)[0];
      if (duplicate) return this.#inserted('II', duplicate, this.rows.indexOf(duplicate));
      this.rows.splice(this.#indexFor(row, codes), 0, row);
      parent = row;
    }
    return this.#inserted('', parent, this.rows.indexOf(parent) + 1);
  }

  #inserted(status: string, row: Row, next: number) {
    this.#moveTo(row, next);
    if (!pathOf(row).includes(this.#parent)) this.#parent = undefined;
    return this.#fail(status, row);
  }

  #rank({ type, data }: Row) {
    return `${this.#types.indexOf(type)}${type.key ? data[0] : ''}`;
  }

  #equals(row: Row) {
    return this.rows.filter(
      (other) => !other.isGone && other.parent === row.parent && this.#rank(other) === this.#rank(row),
    );
  }

  #indexFor(row: Row, codes: string) {
    const rule = codes.includes('L') ? 'LAST' : codes.includes('F') ? 'FIRST' : row.type.rule;
    const siblings = this.rows.filter((other) => other.parent === row.parent);
    const rank = this.#rank(row);
    const here = siblings.find((other) => this.#rank(other) === rank && pathOf(this.#current).includes(other));
    const follower =
      (rule === 'HERE' && here) ||
      siblings.find((other) => this.#rank(other) > rank || (rule !== 'LAST' && this.#rank(other) === rank));
    if (follower) return this.rows.indexOf(follower);
    return row.parent ? this.#pastSubtree(row.parent) : this.rows.length;
  }

  #change(func: string, area: string, held: Row[]) {
    const rows = func === 'REPL' ? held : held.slice(0, 1);
    if (rows.some((row, i) => row.type.key && row.data[0] !== area[2 * i])) return 'DA';
    for (const [i, row] of rows.entries()) row.data = area.slice(2 * i, 2 * i + 2);
    if (func === 'REPL') return '';
    for (const row of this.rows) row.isGone ||= pathOf(row).includes(held[0]);
    this.#moveTo(held[0], this.#pastSubtree(held[0]));
    return '';
  }
}
