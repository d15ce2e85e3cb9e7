import { relative } from 'node:path';
import { afterAll, expect, it, onTestFinished, vi } from 'vitest';
import { localDriver } from '../../../src/clients/driver/driver.ts';
import { FlowRun } from '../../../src/clients/flow/flow-run.ts';
import { SYSTEM_VERBS } from '../../../src/clients/flow/language/verbs.ts';
import { casesOf, findFlowFiles } from '../../../src/clients/flow/suite.ts';
import { serveTn3270 } from '../../../src/network/tn3270/server.ts';
import { Runtimes } from '../../../src/programs/languages/runtimes.ts';
import { sampleFolders } from '../../../src/system/application/application.ts';
import { install } from '../../../src/system/application/installation.ts';
import { describeWith, S3270 } from '../../support/s3270.ts';

const installation = install(sampleFolders());
const blueprint = { installation, runtime: new Runtimes(installation.applications) };
afterAll(() => blueprint.runtime.close());

// From the 3270 Data Stream Programmer's Reference, and not from our own tables.
const COLOURS = { f1: 'blue', f2: 'red', f3: 'pink', f4: 'green', f5: 'turquoise', f6: 'yellow', f7: 'white' };
const HIGHLIGHTS = { f1: 'blink', f2: 'reverse', f4: 'underline' };
const INTENSITIES = ['normal', 'detectable', 'bright', 'dark'];
const BASE_COLOURS = ['green', 'red', 'blue', 'white'];

function fieldLine(address, { protected: isProtected, numeric, intensity, modified, colour, highlight }) {
  return JSON.stringify([address, isProtected, numeric, intensity, modified, colour, highlight]);
}

/** Each system has a temporary folder of its own, which some messages name. */
const withoutFolder = (text: string) => text.replace(/imslab-flow-\w*/g, 'FOLDER');

function seenBy({ screen, lock }) {
  const fields = screen.fields.map((field) => fieldLine(field.address, field));
  return { text: withoutFolder(screen.text), fields, cursor: screen.cursor, locked: lock !== undefined };
}

/** The fields of s3270's `ReadBuffer`, which has a word for each cell. An SA order takes no cell. */
function fieldsIn(rows: string[]) {
  const cells = rows.flatMap((row) => row.split(' ')).filter((word) => !word.startsWith('SA('));
  return cells.flatMap((word, address) => {
    if (!word.startsWith('SF(')) return [];
    const pairs = Object.fromEntries(Array.from(word.matchAll(/(\w\w)=(\w\w)/g), ([, type, value]) => [type, value]));
    const byte = Number.parseInt(pairs.c0, 16);
    const [isProtected, numeric, modified] = [0x20, 0x10, 0x01].map((bit) => (byte & bit) !== 0);
    const intensity = INTENSITIES[(byte >> 2) & 3];
    const colour = COLOURS[pairs[42]] ?? BASE_COLOURS[2 * +isProtected + +(intensity === 'bright')];
    const look = { protected: isProtected, numeric, intensity, modified, colour, highlight: HIGHLIGHTS[pairs[41]] };
    return fieldLine((address + 1) % cells.length, look);
  });
}

async function seenByS3270(s3270: S3270) {
  const [text, buffer] = [await s3270.text(), await s3270.run('ReadBuffer(Ascii)')];
  return {
    text: withoutFolder(text),
    fields: fieldsIn(buffer),
    cursor: s3270.status.cursor,
    locked: s3270.status.locked,
  };
}

/** A second system, on which an s3270 stands in for each terminal of the first. */
async function mirror() {
  const driver = await localDriver(blueprint);
  onTestFinished(() => driver.stop());
  // They attach as local terminals do, so that the master may be one of them.
  const attach = ({ device, lterm }, terminal) => driver.local.system.attach({ device, lterm }, terminal);
  const server = await serveTn3270({ attach }, { port: 0 });
  onTestFinished(server.close);
  const twins = new Map();
  const twinOf = async (terminal): Promise<S3270> => {
    if (!twins.has(terminal)) {
      twins.set(terminal, await new S3270('-clear', 'aidWait').connect(server.port, `${terminal.lterm}@`));
    }
    return twins.get(terminal);
  };
  return { driver, twinOf };
}

describeWith('s3270', 'the sample flows, through our terminal and s3270', () => {
  const cases = findFlowFiles(sampleFolders().map((folder) => relative('.', folder))).flatMap(casesOf);

  it.each(cases.map((one) => [one.name, one]))('%s shows the same after every step', async (_, { flow, values }) => {
    const ours = await localDriver(blueprint);
    onTestFinished(() => ours.stop());
    const theirs = await mirror();
    const keystrokes = [];
    ours.keystrokes.listen((keystroke) => keystrokes.push(keystroke));
    const run = new FlowRun(ours, flow.steps, { values });
    const systemRun = new FlowRun(
      theirs.driver,
      flow.steps.filter(({ verb }) => SYSTEM_VERBS.includes(verb)),
      { values },
    );
    const compared = new WeakSet();

    for (const step of flow.steps) {
      const place = `${step.at.file}:${step.at.line}`;
      expect((await run.advance())?.reason, place).toBeUndefined();
      if (step === systemRun.nextStep) await systemRun.advance();
      for (const { terminal, action } of keystrokes.splice(0)) await (await theirs.twinOf(terminal)).perform(action);
      for (const { terminal } of ours.terminals.filter(({ terminal }) => !compared.has(terminal.screen))) {
        const s3270 = await theirs.twinOf(terminal);
        const agree = async () => expect(await seenByS3270(s3270), place).toEqual(seenBy(terminal));
        await vi.waitFor(agree, { timeout: 10_000, interval: 2 });
        compared.add(terminal.screen);
      }
      await theirs.driver.local.system.whenQuiet();
    }
  });
});
