import { onTestFinished } from 'vitest';
import { packagePath } from '../../../src/base/files/package-folder.ts';
import { localDriver } from '../../../src/clients/driver/driver.ts';
import { FlowRun } from '../../../src/clients/flow/flow-run.ts';
import { parseFlow } from '../../../src/clients/flow/language/read-flow.ts';
import { explanationOf } from '../../../src/clients/flow/report/text.ts';
import { tryFlow } from '../../../src/clients/flow/suite.ts';
import { isQuestion } from '../../../src/dialogs/tutor/lesson/lesson.ts';
import { listLessons } from '../../../src/dialogs/tutor/lesson/library.ts';
import { install } from '../../../src/system/application/installation.ts';

export const PRACTICE = packagePath('samples', 'tutor');
export const LESSONS = listLessons([packagePath('screens')]);

const practiceAlone = install([PRACTICE]);

/** A learner who does everything by flow steps, and knows only what the screen shows. */
export class Student {
  current: string | undefined;

  constructor(readonly driver) {}

  static async arrive(folders?: string[]) {
    const driver = await localDriver({ tryFlow, installation: folders ? install(folders) : practiceAlone });
    onTestFinished(() => driver.stop());
    return new Student(driver);
  }

  get control() {
    return this.driver.local.system.control;
  }

  get resources() {
    return this.driver.local.system.resources;
  }

  get scheduler() {
    return this.driver.local.system.scheduler;
  }

  /** Runs steps on the terminal that the last ones ended on, and gives its screen. */
  async does(...steps: string[]) {
    const flow = parseFlow([`terminal ${this.current ?? 'TERM1'}`, ...steps].join('\n'), 'steps');
    const run = new FlowRun(this.driver, flow.steps);
    const failure = await run.finish();
    if (failure || flow.faults.length > 0) throw new Error(explanationOf({ flow, failure }));
    this.current = run.current.name;
    return run.current.text;
  }

  enters(text: string) {
    return this.does(`type "${text}"`, 'enter');
  }

  async starts(lesson: string) {
    await this.does('clear');
    await this.enters('TUTOR');
    return this.enters(lesson);
  }

  /** Reads on to the page with this task, and goes to where it is done. */
  async turnsTo({ lesson }, task) {
    const page = lesson.pages.find((each) => each.task === task);
    let screen = await this.does();
    const isOnPage = () => screen.includes('PF1=Glossary');
    if (!isOnPage() && (page.text.length > 0 || isQuestion(task))) screen = await this.does('pa 3');
    while (isOnPage() && screen.includes('Press Enter to go on')) screen = await this.does('enter');
    return isOnPage() && !isQuestion(task) ? this.does('enter') : screen;
  }
}

/** Text as it reads, whatever its marks and wherever its lines break. */
export const flat = (text: string) => text.replace(/[*`]/g, '').replace(/\s+/g, ' ').trim();
