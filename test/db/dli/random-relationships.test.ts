import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ordersLab } from './orders.ts';

type Side = 'order' | 'part';
type Rules = Record<Side | 'line', string>;

interface Line {
  order: string;
  part: string;
  quantity: string;
  /** The parents under which it is still seen. */
  sides: Set<Side>;
}

const other = (side: Side): Side => (side === 'order' ? 'part' : 'order');

/** The rules of a virtually paired relationship, over plain maps. A deleted parent keeps its text. */
class NaiveOrders {
  readonly live = new Set<string>();
  readonly text = new Map<string, string>();
  #lines: Line[] = [];
  readonly #rules: Rules;

  constructor(rules: Rules) {
    this.#rules = rules;
  }

  insertRoot(key: string, text: string) {
    if (this.live.has(key)) return 'II';
    this.live.add(key);
    this.text.set(key, text);
    return '';
  }

  insertItem(side: Side, near: string, far: string, quantity: string, text: string) {
    const rule = this.#rules[other(side)][0];
    if (!this.live.has(near)) return 'GE';
    if (!this.live.has(far) && rule === 'P') return 'IX';
    if (this.#seen(side, near, far)) return 'II';
    if (this.insertRoot(far, text) === 'II' && rule === 'V') this.text.set(far, text);
    const [order, part] = [near, far].sort();
    this.#lines = this.#lines.filter((line) => line.order !== order || line.part !== part);
    this.#lines.push({ order, part, quantity, sides: new Set(['order', 'part']) });
    return '';
  }

  replaceItem(side: Side, near: string, far: string, quantity: string, text: string) {
    const line = this.#seen(side, near, far);
    const rule = this.#rules[other(side)][2];
    if (!line) return 'GE';
    if (rule === 'P' && text !== this.text.get(far)) return 'RX';
    line.quantity = quantity;
    if (rule === 'V') this.text.set(far, text);
    return '';
  }

  deleteItem(side: Side, near: string, far: string) {
    const line = this.#seen(side, near, far);
    return line ? this.#deleteLines(side, [line]) : 'GE';
  }

  deleteRoot(side: Side, key: string) {
    if (!this.live.has(key)) return 'GE';
    if (side === 'part' && this.#rules.part[1] === 'P' && this.#isOrdered(key)) return 'DX';
    const lines = this.#lines.filter((line) => line[side] === key && line.sides.has(side));
    const status = this.#deleteLines(side, lines);
    if (!status) this.live.delete(key);
    return status;
  }

  view(side: Side) {
    const roots = [...this.live].filter((key) => key[0] === side[0].toUpperCase()).sort();
    return roots.flatMap((key) => {
      const lines = this.#lines.filter((line) => line[side] === key && line.sides.has(side));
      const items = lines.map(({ [other(side)]: far, quantity }) => far + quantity + far + this.text.get(far));
      return [key + this.text.get(key), ...items.sort()];
    });
  }

  #seen(side: Side, near: string, far: string) {
    return this.#lines.find((line) => line[side] === near && line[other(side)] === far && line.sides.has(side));
  }

  #isOrdered(part: string) {
    return this.#lines.some((line) => line.part === part && line.sides.has('order'));
  }

  #deleteLines(side: Side, lines: Line[]) {
    const rule = this.#rules.line[1];
    if (side === 'order' && rule === 'P' && lines.some((line) => line.sides.has('part'))) return 'DX';
    for (const line of lines) {
      line.sides.delete(side);
      if (rule === 'V') line.sides.clear();
      if (this.#rules.part[1] === 'V' && !this.#isOrdered(line.part)) this.#dropPart(line.part);
    }
    return '';
  }

  #dropPart(part: string) {
    this.live.delete(part);
    this.#lines = this.#lines.filter((line) => line.part !== part);
  }
}

const rule = fc.constantFrom(...'PLV');
const three = fc.tuple(rule, rule, rule).map((letters) => letters.join(''));
const rules = fc.record({ order: three, part: three, line: rule.map((letter) => `L${letter}V`) });
const step = fc.record({
  action: fc.constantFrom(
    'insertRoot',
    'insertItem',
    'insertItem',
    'insertItem',
    'replaceItem',
    'deleteItem',
    'deleteRoot',
  ),
  side: fc.constantFrom<Side>('order', 'part'),
  order: fc.constantFrom('O1', 'O2', 'O3'),
  part: fc.constantFrom('P1', 'P2', 'P3'),
  quantity: fc.constantFrom('10', '20'),
  text: fc.constantFrom('ASH', 'ELM', 'OAK'),
});
const steps = fc.array(step, { minLength: 80, maxLength: 80 });

type Step = typeof step extends fc.Arbitrary<infer T> ? T : never;

function program(lab: ReturnType<typeof ordersLab>) {
  const pcbs = { order: lab.pcb('BYORDER'), part: lab.pcb('BYPART') };
  const run = ({ action, side, quantity, text, ...keys }: Step) => {
    const [pcb, near, far] = [pcbs[side], keys[side], keys[other(side)]];
    const [root, item] =
      side === 'order' ? [`ORDER(ONO=${near})`, `ITEM(LINEPNO=${far})`] : [`PART(PNO=${near})`, `ITEM(USEONO=${far})`];
    if (action === 'insertRoot') return pcb.insert(near + text, side.toUpperCase());
    if (action === 'insertItem') return pcb.insert(far + quantity + far + text, root, 'ITEM');
    if (action === 'replaceItem') return pcb.replace(far + quantity + far + text, root, item);
    return action === 'deleteItem' ? pcb.delete(root, item) : pcb.delete(root);
  };
  return { pcbs, run };
}

function predict(model: NaiveOrders, { action, side, quantity, text, ...keys }: Step) {
  const [near, far] = [keys[side], keys[other(side)]];
  return action === 'insertRoot' ? model.insertRoot(near, text) : model[action](side, near, far, quantity, text);
}

const OPTIONS = { seed: 1968, numRuns: 40, endOnFailure: true };

test('random changes under random rules give what the naive model gives', { timeout: 60_000 }, async () => {
  const property = fc.asyncProperty(rules, steps, async (design, sequence) => {
    const lab = ordersLab(design);
    const { pcbs, run } = program(lab);
    const model = new NaiveOrders(design);
    for (const each of sequence) {
      const actual = [await run(each), await pcbs.order.sweep(), await pcbs.part.sweep()];
      expect(actual, JSON.stringify(each)).toEqual([predict(model, each), model.view('order'), model.view('part')]);
    }
    const parts = [...model.live].filter((key) => key.startsWith('P'));
    expect(lab.stored('TEXTIX')).toEqual(parts.map((key) => model.text.get(key) + key).sort());
    expect(lab.faults()).toEqual([]);
  });
  await fc.assert(property, OPTIONS);
});

test('random changes leave physical pairs sound, and under the V rule alike', { timeout: 60_000 }, async () => {
  const property = fc.asyncProperty(rules, steps, async (design, sequence) => {
    const lab = ordersLab({ ...design, pairing: 'physical' });
    const { pcbs, run } = program(lab);
    for (const each of sequence) {
      await run(each);
      expect(lab.faults()).toEqual([]);
    }
    if (design.line[1] === 'V')
      expect((await pcbs.order.sweep('ITEM')).length).toBe((await pcbs.part.sweep('ITEM')).length);
  });
  await fc.assert(property, OPTIONS);
});
