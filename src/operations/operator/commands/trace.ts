import type { Resource } from '../../../dc/tm/resource.ts';
import type { Form } from '../language/form.ts';
import type { Request } from '../request.ts';

export const TRACE_FORMS: readonly Form[] = [
  {
    verb: 'TRACE',
    syntax: 'SET on|off TRAN name...',
    help: "Writes the transaction's input, scheduling, calls and sync points to the job log.",
    run: (request) => trace(request, request.select('TRAN', request.resources.transactions)),
  },
  ...['PSB', 'PROGRAM'].map(
    (keyword): Form => ({
      verb: 'TRACE',
      syntax: `SET on|off ${keyword} name...`,
      help: "Writes the program's calls to the job log, each with its SSAs, status code and key.",
      run: (request) => trace(request, request.select(keyword, request.resources.programs)),
    }),
  ),
  {
    verb: 'TRACE',
    syntax: 'SET on|off PI',
    help: 'Writes each wait for a lock, with its holder, and each deadlock victim to the job log, until shutdown.',
    run(request) {
      request.operator.tracer.tracesLocks = turnsOn(request);
    },
  },
];

function turnsOn({ args, report }: Request): boolean {
  const isOn = args.choice('SET', ['ON', 'OFF']) === 'ON';
  if (isOn) report.note('/DIS JOBLOG shows the trace.');
  return isOn;
}

function trace(request: Request, resources: readonly Resource[]): void {
  const isOn = turnsOn(request);
  for (const resource of resources)
    request.resources.change(resource, isOn ? { set: ['TRACED'] } : { clear: ['TRACED'] });
  request.operator.tracer.refresh();
}
