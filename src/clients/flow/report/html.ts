// The HTML report of a test run, with a picture of every screen.

import { escaped } from '../../../base/text/index.ts';
import { screenSvg } from '../../../dc/preview/index.ts';
import type { Cell } from '../../../dc/terminal/index.ts';
import { markedAddresses, type Screenshot } from '../../screen/index.ts';
import { type CoverageCount, coverageLines } from '../coverage.ts';
import type { FlowFailure } from '../flow-run.ts';
import type { FlowStep } from '../language/step.ts';
import { faultsOf, hasPassed, type TestResult } from '../suite.ts';
import { stepLines, stepText, summaryOf } from './text.ts';

const MARKED = { colour: 'red', highlight: 'reverse' } as const;

/** Consecutive steps after which the screen looked the same. */
interface ScreenWithSteps {
  readonly steps: FlowStep[];
  readonly svg: string;
}

/** One page with no script and no links, on which flows that failed come first and open. */
export function htmlReport(results: readonly TestResult[], coverage: readonly CoverageCount[]): string {
  const failed = results.filter((result) => !hasPassed(result));
  const summary = summaryOf(results);
  return [
    '<!doctype html>',
    '<html lang="en">',
    '<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`,
    `<title>imslab test: ${summary}</title>`,
    `<style>${STYLE}</style>`,
    `<h1>imslab test <span class="${failed.length > 0 ? 'fail' : 'pass'}">${summary}</span></h1>`,
    ...[...failed, ...results.filter(hasPassed)].map(flowSection),
    ...(coverage.length > 0 ? ['<h2>Coverage</h2>'] : []),
    `<pre>${escaped(coverage.flatMap(coverageLines).join('\n'))}</pre>`,
    '</html>\n',
  ].join('\n');
}

function flowSection(result: TestResult): string {
  const { name, flow, failure, milliseconds } = result;
  const outcome = hasPassed(result) ? 'pass' : 'fail';
  const heading = `<b class="${outcome}">${outcome}</b> ${escaped(name)} <small>${Math.round(milliseconds)} ms</small>`;
  const screens = screensOf(result).map(({ steps, svg }) => section(steps.map(stepItem).join(''), svg));
  const faults = flow.faults.length > 0 ? [`<pre class="reason">${escaped(faultsOf(flow))}</pre>`] : [];
  const before = screens.length > 0 ? [details('The steps before it', screens)] : [];
  const steps = failure ? [failureSection(failure), ...before] : screens;
  return details(heading, [...faults, ...steps], outcome === 'fail');
}

function details(summary: string, content: readonly string[], isOpen = false): string {
  return [`<details${isOpen ? ' open' : ''}><summary>${summary}</summary>`, ...content, '</details>'].join('\n');
}

function screensOf({ screenshots }: TestResult): ScreenWithSteps[] {
  const screens: ScreenWithSteps[] = [];
  for (const { step, screenshot } of screenshots) {
    const svg = figureOf(screenshot);
    const last = screens.at(-1);
    if (last?.svg === svg) last.steps.push(step);
    else screens.push({ steps: [step], svg });
  }
  return screens;
}

function failureSection({ step, reason, screenshot, journal }: FlowFailure): string {
  const place = `<pre><b>${escaped(stepLines(step).join('\n'))}</b></pre>`;
  const calls = journal.length > 0 ? `<h3>Messages and calls</h3><pre>${escaped(journal.join('\n'))}</pre>` : '';
  return section(`${place}<pre class="reason">${escaped(reason)}</pre>${calls}`, figureOf(screenshot));
}

const section = (words: string, figure: string): string => `<section><div>${words}</div>${figure}</section>`;

function stepItem(step: FlowStep): string {
  const { file, line } = step.at;
  return `<pre title="${escaped(file)}"><small>${String(line).padStart(3)}</small>  ${escaped(stepText(step))}</pre>`;
}

function figureOf(screenshot: Screenshot | undefined): string {
  if (!screenshot) return '';
  const { terminal, lock } = screenshot;
  const caption = escaped(lock ? `${terminal}, locked: ${lock}` : terminal);
  const svg = screenSvg({ ...screenshot, cells: markedCells(screenshot) }, `The screen of ${terminal}`);
  return `<figure>${svg}<figcaption>${caption}</figcaption></figure>`;
}

function markedCells(screenshot: Screenshot): Cell[] {
  const marked = markedAddresses(screenshot);
  return screenshot.cells.map((cell, address) =>
    marked.has(address) ? { ...cell, look: { ...cell.look, ...MARKED } } : cell,
  );
}

const STYLE = `
:root { color-scheme: light dark; font: 15px/1.45 system-ui, sans-serif; }
body { max-width: 1320px; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.5rem; }
h2 { font-size: 1.2rem; }
h3 { font-size: 1rem; margin: 1rem 0 0.3rem; }
details { border-top: 1px solid #8885; }
details details { margin-left: 1.2rem; }
summary { padding: 0.5rem 0; cursor: pointer; }
summary b { display: inline-block; width: 3em; text-transform: uppercase; }
section { display: flex; flex-wrap: wrap; gap: 1rem; margin: 0.5rem 0 1rem; }
section > div { flex: 1 1 22rem; min-width: 0; }
figure { margin: 0; max-width: 100%; }
svg { display: block; max-width: 100%; height: auto; }
pre { margin: 0; font: 13px/1.5 ui-monospace, Menlo, Consolas, monospace; }
pre { white-space: pre-wrap; overflow-wrap: anywhere; }
small, figcaption { color: #888; font-size: 13px; }
.pass { color: #1a9c45; }
.fail { color: #e03e3e; }
.reason { margin: 0.5rem 0; padding: 0.5rem 0.75rem; border-left: 3px solid #e03e3e; background: #e03e3e18; }
`;
