import { messageOf } from '../../../base/errors/index.ts';
import { timeDigits } from '../../../base/events/index.ts';
import { printable } from '../../../base/text/index.ts';
import { Abend, IO_PCB, type RegionPort, userAbendCode } from '../../port/index.ts';
import type { CobolModule } from '../build/build-cache.ts';
import { numberIn } from '../calls/arguments.ts';
import { dliCall } from '../calls/dli-calls.ts';
import { PcbList } from '../calls/pcb-list.ts';
import { CommandInterface } from '../exec-dli/execute.ts';
import type { EntryPoint } from '../source/outline.ts';
import { DdFiles, type FileFormat, type OpenMode } from './dd-files.ts';
import { type Argument, pointers, RegionReply, type RegionRequest } from './frames.ts';
import type { RegionProcess } from './region-process.ts';

/** By GnuCOBOL's numbers for them. */
const OPEN_MODES: readonly (OpenMode | undefined)[] = [undefined, 'INPUT', 'OUTPUT', 'I-O', 'EXTEND'];
const ORGANIZATIONS: readonly FileFormat['organization'][] = ['sequential', 'lines'];
/** A user abend code has 12 bits. */
const ABEND_CODE_MASK = 0xfff;
const CLOCK_TOLERANCE_MS = 1000;

const textOf = (argument: Argument | undefined): string => argument?.bytes.toString('latin1') ?? '';

const IO_PCB_NAME = /(?:^|-)(?:I-?O|TP|MSG|L?TERM)-?PCB|PCB-?(?:I-?O|TP)(?:-|$)/;
const DB_PCB_NAME = /(?:^|-)(?:DB|GSAM)-?PCB|PCB-?DB(?:-|$)/;

/** One scheduling of a COBOL program: it answers the region's requests until the program ends. */
export class ProgramRun {
  /** By the file name that cobc was given. */
  readonly #modules = new Map<string, CobolModule>();
  readonly #pcbs: PcbList;
  readonly #commands: CommandInterface;
  readonly #files: DdFiles;
  #unprinted = '';

  constructor(
    private readonly port: RegionPort,
    private readonly main: CobolModule,
    /** Compiles the subprogram of this name. Undefined if the application has none. */
    private readonly loadSubprogram: (name: string) => Promise<CobolModule | undefined>,
  ) {
    this.#modules.set(main.unit.name, main);
    this.#pcbs = new PcbList(port);
    this.#commands = new CommandInterface(this.#pcbs);
    this.#files = new DdFiles(port);
  }

  /** Rejects with an `Abend` that names the place in the source. */
  async runIn(region: RegionProcess): Promise<void> {
    for (;;) {
      const request = await region.nextRequest();
      const reply = new RegionReply();
      try {
        await this.#serve(request, reply);
      } catch (error) {
        throw this.#abendAt(request, error);
      }
      region.answer(reply);
      if (request.name === 'end') return;
    }
  }

  /** Call it after the program, however it ended. */
  finish(): void {
    if (this.#unprinted) this.#display('\n');
    this.#files.close();
  }

  #serve({ name, args, place }: RegionRequest, reply: RegionReply): Promise<void> | void {
    switch (name) {
      case 'CBLTDLI':
      case 'AIBTDLI':
      case 'CEETDLI':
        return dliCall(name, this.#pcbs, args, reply);
      case 'DFHEI1':
        return this.#commands.execute(this.#modules.get(place().module)?.unit.commands ?? [], args, reply);
      case 'start':
        return this.#start(args, reply);
      case 'load':
        return this.#load(args, reply);
      case 'open':
        return this.#open(args, reply);
      case 'accept':
        return reply.fill(args[0], this.#files.accept(args[0]?.bytes.length ?? 0) ?? Buffer.alloc(0));
      case 'display':
        return this.#display(textOf(args[0]));
      case 'end':
        return this.port.setReturnCode(numberIn(args[0]));
      case 'abend':
        // GnuCOBOL starts its own messages with a place, by the compiler's name for the file.
        throw new Abend(textOf(args[0]), textOf(args[1]).replace(/^\S+:\d+: /, ''));
      default:
        throw new Abend(userAbendCode(Math.abs(numberIn(args[0])) & ABEND_CODE_MASK), `The program called ${name}`);
    }
  }

  #start([pcbSpace, parameters, path, name, date]: readonly Argument[], reply: RegionReply): void {
    const { entry, passed } = chooseEntry(this.main.unit.entries, this.port);
    this.#pcbs.build(pcbSpace?.address ?? 0, passed, reply);
    reply.fill(parameters, pointers(passed.map((pcb) => this.#pcbs.addressOf(pcb))));
    reply.fillText(path, this.main.path);
    reply.fillText(name, entry);
    const now = this.port.now();
    if (Math.abs(now.getTime() - Date.now()) < CLOCK_TOLERANCE_MS) return;
    const { yyyy, month, day, hours, minutes, seconds, milliseconds } = timeDigits(now);
    reply.fillText(date, `${yyyy}/${month}/${day} ${hours}:${minutes}:${seconds}.${milliseconds}000000`);
  }

  async #load([called, required, path, entry]: readonly Argument[], reply: RegionReply): Promise<void> {
    const name = textOf(called).trim().toUpperCase();
    const holder = [...this.#modules.values()].find(({ unit }) => unit.hasEntry(name));
    const module = holder ?? (await this.loadSubprogram(name));
    if (!module && !required?.value) return;
    if (!module) throw new Abend('S806', `CALL '${name}': the application has no such COBOL program`);
    const { unit } = module;
    this.#modules.set(unit.name, module);
    reply.fillText(path, module.path);
    reply.fillText(entry, unit.hasEntry(name) ? name : (unit.entries[0]?.name ?? name));
    reply.result = 1;
  }

  #open([name, mode, organization, shortest, longest, path, asLines]: readonly Argument[], reply: RegionReply): void {
    const assignment = this.#files.open(textOf(name), OPEN_MODES[numberIn(mode)] ?? 'INPUT', {
      organization: ORGANIZATIONS[numberIn(organization)] ?? 'keyed',
      shortest: numberIn(shortest),
      longest: numberIn(longest),
    });
    reply.fillText(path, assignment.path);
    reply.fill(asLines, Buffer.of(assignment.asLines ? 1 : 0));
    reply.result = assignment.refusal ?? 0;
  }

  #display(text: string): void {
    const lines = (this.#unprinted + text).split('\n');
    this.#unprinted = lines.pop() ?? '';
    for (const line of lines) this.port.print(printable(line).trimEnd());
  }

  #abendAt({ place }: RegionRequest, error: unknown): Abend {
    const { module, file, line } = place();
    const at = this.#modules.get(module)?.unit.locate(file, line);
    const reason = at ? `${at.file}:${at.line}: ${messageOf(error)}` : messageOf(error);
    return new Abend(error instanceof Abend ? error.code : 'U4038', reason);
  }
}

/** Where the program is entered, and which PCBs it is passed, as indexes in the port's. */
function chooseEntry(entries: readonly EntryPoint[], port: RegionPort): { entry: string; passed: number[] } {
  const listed = [...port.pcbs.keys()].filter((pcb) => pcb !== IO_PCB && port.detailsOf(pcb).listed);
  const { name = '', parameters = [] } = entryFor(entries, listed.length + Number(port.hasIoPcb)) ?? {};
  return { entry: name, passed: port.hasIoPcb || expectsIoPcb(parameters, listed) ? [IO_PCB, ...listed] : listed };
}

/**
 * On z/OS the link-edit decides. Here it is DLITCBL, unless that leaves out PCBs which the procedure division names and
 * the PSB has.
 */
function entryFor(entries: readonly EntryPoint[], pcbCount: number): EntryPoint | undefined {
  const [main] = entries;
  const dli = entries.find(({ name }) => name === 'DLITCBL');
  if (!main || !dli) return main;
  const isFuller =
    main.parameters.length > dli.parameters.length && dli.parameters.every((name) => main.parameters.includes(name));
  return isFuller && main.parameters.length <= pcbCount ? main : dli;
}

/** Without CMPAT=YES only the JCL says whether a batch program runs as a BMP, so this goes by its parameters. */
function expectsIoPcb(parameters: readonly string[], listed: readonly number[]): boolean {
  const [first = ''] = parameters;
  return IO_PCB_NAME.test(first) || (parameters.length > listed.length && !DB_PCB_NAME.test(first));
}
