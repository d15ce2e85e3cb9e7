// Shows a format without a system: as a screen, a picture or record layouts.

export { layoutDeclaration, moduleOf, recordLayoutsOf } from './record-layouts.ts';
export { type ScreenImage, screenSvg } from './screen-svg.ts';
export { showMod } from './show-mod.ts';
