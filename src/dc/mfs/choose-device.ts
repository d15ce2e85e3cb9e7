import type { DeviceFormat } from '../../base/gen/mfs/definition.ts';
import type { Device, Model } from '../terminal/connection.ts';
import { ALTERNATE_SIZES, cellCount, DEFAULT_SIZE, type ScreenSize } from '../terminal/screen-size.ts';

/** Addresses hold on a screen with more rows, but not on one with other columns. */
function fitsOn(format: ScreenSize, screen: ScreenSize): boolean {
  return format.columns === screen.columns && format.rows <= screen.rows;
}

/** The largest DEV that a model can show. Among those of one size, the one whose FEAT agrees with the MOD's SOR. */
export function chooseDevice(
  devices: readonly DeviceFormat[],
  model: Model,
  ignoresFeatures: boolean,
): DeviceFormat | undefined {
  const agrees = (device: DeviceFormat): number => Number(device.ignoresFeatures === ignoresFeatures);
  return devices
    .filter((device) => fitsOn(device, DEFAULT_SIZE) || fitsOn(device, ALTERNATE_SIZES[model]))
    .sort((a, b) => cellCount(b) - cellCount(a) || agrees(b) - agrees(a))[0];
}

export function needsAlternateSize(format: DeviceFormat): boolean {
  return !fitsOn(format, DEFAULT_SIZE);
}

/** The size of a terminal's screen while it shows `format`. */
export function shownSize(format: DeviceFormat, terminal: Device): ScreenSize {
  return needsAlternateSize(format) ? ALTERNATE_SIZES[terminal.model] : DEFAULT_SIZE;
}
