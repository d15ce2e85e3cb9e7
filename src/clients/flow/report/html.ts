import { escaped } from '../../../base/text/text.ts';
import { screenSvg } from '../../../dc/preview/screen-svg.ts';
import type { Cell } from '../../../dc/terminal/screen-view.ts';
import { markedAddresses, type Picture } from '../../driver/picture.ts';
import { type Tally, tallyLines } from '../coverage.ts';
import type { Failure } from '../flow-run.ts';
import type { Step } from '../language/step.ts';
import { faultsOf, hasPassed, type Result } from '../suite.ts';
import { STYLE } from './html-style.ts';
import { stepLines, stepText, summaryOf } from './text.ts';

const MARKED = { colour: 'red', highlight: 'reverse' } as const;

/** Steps, and the one screen that they all left. */
interface Slide {
  readonly steps: Step[];
  readonly svg: string;
}

/** One page with no script and no links, on which flows that failed come first and open. */
export function htmlReport(results: readonly Result[], coverage: readonly Tally[]): string {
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
    `<pre>${escaped(coverage.flatMap(tallyLines).join('\n'))}</pre>`,
    '</html>\n',
  ].join('\n');
}

function flowSection(result: Result): string {
  const { name, flow, failure, milliseconds } = result;
  const outcome = hasPassed(result) ? 'pass' : 'fail';
  const heading = `<b class="${outcome}">${outcome}</b> ${escaped(name)} <small>${Math.round(milliseconds)} ms</small>`;
  const slides = slidesOf(result).map(({ steps, svg }) => section(steps.map(stepItem).join(''), svg));
  const faults = flow.faults.length > 0 ? [`<pre class="reason">${escaped(faultsOf(flow))}</pre>`] : [];
  const before = slides.length > 0 ? [details('The steps before it', slides)] : [];
  const steps = failure ? [failureSection(failure), ...before] : slides;
  return details(heading, [...faults, ...steps], outcome === 'fail');
}

function details(summary: string, content: readonly string[], isOpen = false): string {
  return [`<details${isOpen ? ' open' : ''}><summary>${summary}</summary>`, ...content, '</details>'].join('\n');
}

function slidesOf({ frames }: Result): Slide[] {
  const slides: Slide[] = [];
  for (const { step, picture } of frames) {
    const svg = figureOf(picture);
    const last = slides.at(-1);
    if (last?.svg === svg) last.steps.push(step);
    else slides.push({ steps: [step], svg });
  }
  return slides;
}

function failureSection({ step, reason, picture, journal }: Failure): string {
  const place = `<pre><b>${escaped(stepLines(step).join('\n'))}</b></pre>`;
  const calls = journal.length > 0 ? `<h3>Messages and calls</h3><pre>${escaped(journal.join('\n'))}</pre>` : '';
  return section(`${place}<pre class="reason">${escaped(reason)}</pre>${calls}`, figureOf(picture));
}

const section = (words: string, figure: string): string => `<section><div>${words}</div>${figure}</section>`;

function stepItem(step: Step): string {
  const { at } = step;
  const text = escaped(stepText(step));
  return `<pre title="${escaped(at.file)}"><small>${String(at.line).padStart(3)}</small>  ${text}</pre>`;
}

function figureOf(picture: Picture | undefined): string {
  if (!picture) return '';
  const { terminal, lock } = picture;
  const caption = escaped(lock ? `${terminal}, locked: ${lock}` : terminal);
  const svg = screenSvg({ ...picture, cells: markedCells(picture) }, `The screen of ${terminal}`);
  return `<figure>${svg}<figcaption>${caption}</figcaption></figure>`;
}

function markedCells(picture: Picture): Cell[] {
  const marked = markedAddresses(picture);
  return picture.cells.map((cell, address) =>
    marked.has(address) ? { ...cell, look: { ...cell.look, ...MARKED } } : cell,
  );
}
