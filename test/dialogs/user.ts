import { DEFAULT_CODE_PAGE } from '../../src/base/codec/code-page.ts';
import { Terminal } from '../../src/dc/terminal/terminal.ts';
import type { TestSystem } from '../support/system.ts';

/** Someone at a terminal, who finds fields by their labels and waits for each answer. */
export class User {
  constructor(
    readonly terminal: Terminal,
    private readonly test: TestSystem,
  ) {}

  static async at(test: TestSystem, request = {}) {
    const device = { model: 2, extended: true, codePage: DEFAULT_CODE_PAGE } as const;
    return new User(await Terminal.connect(test.system, { device, ...request }), test);
  }

  get text() {
    return this.terminal.screen.text;
  }

  /** The two rows that a message may take. */
  get message() {
    return this.terminal.screen.rows
      .slice(21, 23)
      .map((row) => row.trim())
      .join(' ')
      .trim();
  }

  get panel() {
    return this.terminal.screen.rows[0].slice(0, 15).trim();
  }

  /** The label of the field that has the cursor. */
  get cursorLabel() {
    const { fields, cursorAddress } = this.terminal.screen;
    return labelOf(fields[fields.findIndex(({ address }) => address === cursorAddress) - 1]);
  }

  valueOf(label: string) {
    return this.#field(label).text.trim();
  }

  fill(values: Record<string, string>) {
    for (const [label, text] of Object.entries(values)) this.#type(this.#field(label), text);
    return this;
  }

  /** Types a line command beside the first row that holds `text`. */
  mark(text: string, command: string) {
    const { fields, rows } = this.terminal.screen;
    const field = fields.find((f) => !f.protected && f.length === 1 && rows[Math.floor(f.address / 80)].includes(text));
    if (!field) throw new Error(`No row holds ${text}:\n${this.text}`);
    this.#type(field, command);
    return this;
  }

  enter(values: Record<string, string> = {}) {
    return this.fill(values).press({ name: 'enter' });
  }

  pf(number: number) {
    return this.press({ name: 'pf', number });
  }

  /** Enters each in turn on the command line. */
  async command(...commands: string[]) {
    for (const text of commands)
      await this.enter({ [this.text.includes('Option  ===>') ? 'Option' : 'Command']: text });
    return this.text;
  }

  confirm() {
    return this.enter({ 'Go ahead': 'YES' });
  }

  /** All of a scrolling panel, page after page. */
  async allPages() {
    let text = this.text;
    while (text.includes('PF8=Down') && !(await this.pf(8)).includes('This is the bottom')) text += `\n${this.text}`;
    return text;
  }

  async press(action) {
    this.terminal.perform(action);
    await this.test.quiet();
    return this.text;
  }

  #field(label: string) {
    const { fields } = this.terminal.screen;
    const field = fields.find((field, i) => !field.protected && labelOf(fields[i - 1]) === label);
    if (!field) throw new Error(`No field is labelled ${label}:\n${this.text}`);
    return field;
  }

  #type({ row, column }, text: string) {
    for (const action of [{ name: 'moveCursor', row, column }, { name: 'eraseEof' }, { name: 'type', text }] as const) {
      this.terminal.perform(action);
    }
  }
}

const labelOf = (field) =>
  field?.text
    .replace(/\s*===>\s*$/, '')
    .trim()
    .split(/\s{2,}/)
    .at(-1);
