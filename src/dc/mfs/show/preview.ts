import { DEFAULT_CODE_PAGE } from '../../../base/codec/code-page.ts';
import { didYouMean } from '../../../base/errors/did-you-mean.ts';
import { UserError } from '../../../base/errors/user-error.ts';
import type { Clock } from '../../../base/events/clock.ts';
import type { MessageDescriptor } from '../../../base/gen/mfs/definition.ts';
import type { Device, Host, Model } from '../../terminal/connection.ts';
import type { ScreenView } from '../../terminal/screen-view.ts';
import { Terminal } from '../../terminal/terminal.ts';
import { describeScreen, type ScreenDescription } from '../describe-screen.ts';
import { Display } from '../display.ts';
import type { FormatLibrary } from '../format-library.ts';
import { PagedMessage } from '../paged-message.ts';

/** One physical page of a MOD, as a terminal shows it with no message. */
export interface Preview {
  readonly screen: ScreenView;
  readonly description: ScreenDescription;
}

const MODELS: readonly Model[] = [2, 3, 4, 5];
const LTERM = 'PREVIEW';
const MAX_NAMES_LISTED = 40;

/** Throws a `UserError` that says what the name is, or what might have been meant. */
export function requireMod(library: FormatLibrary, name: string): MessageDescriptor {
  const mod = library.findMod(name);
  if (mod) return mod;
  const names = library.modNames();
  const format = library.findMid(name)?.format ?? name;
  const users = names.filter((candidate) => library.findMod(candidate)?.format === format);
  if (users.length > 0) {
    throw new UserError(`${name} is a ${library.findMid(name) ? 'MID' : 'FMT'}, not a MOD. Try ${users.join(', ')}.`);
  }
  const listed = names.slice(0, MAX_NAMES_LISTED).join(', ') + (names.length > MAX_NAMES_LISTED ? ' and more' : '');
  throw new UserError(`There is no MOD named ${name}. ${didYouMean(name, names) ?? `The MODs are ${listed}.`}`);
}

/** Every physical page of every LPAGE, on `model` or else on the smallest that can show them. */
export async function previewMod(
  library: FormatLibrary,
  name: string,
  clock: Clock,
  model?: Model,
): Promise<Preview[]> {
  const { format } = requireMod(library, name);
  const chosen = model ?? MODELS.find((candidate) => library.bind(name, candidate));
  const mod = chosen && library.bind(name, chosen);
  if (!mod) {
    const fault = library.findFormat(format)
      ? `has no DEV for ${model ? `model ${model}` : 'a 3270 display'}`
      : undefined;
    throw new UserError(`The format ${format} of ${name} ${fault ?? 'is missing or has errors'}.`);
  }
  const device: Device = { model: chosen, extended: true, codePage: DEFAULT_CODE_PAGE };
  const previews: Preview[] = [];
  for (const page of mod.pages) {
    const message = new PagedMessage({ ...mod, pages: [page] }, { mod: name, segments: [], codePage: device.codePage });
    do previews.push(...(await previewPage(message, device, clock)));
    while (message.advance());
  }
  return previews;
}

async function previewPage(message: PagedMessage, device: Device, clock: Clock): Promise<Preview[]> {
  const host: Host = {
    attach: async () => ({ lterm: LTERM, receive() {}, explainWait: () => undefined, disconnect() {} }),
  };
  const terminal = await Terminal.connect(host, { device });
  const display = new Display({ device, lterm: LTERM, clock });
  terminal.receive(display.draw(message, 1));
  return display.shown ? [{ screen: terminal.screen, description: describeScreen(display.shown) }] : [];
}
