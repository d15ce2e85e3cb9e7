// Finds applications, reads their imslab.json and compiles their source.

export { type Application, readApplication, sampleFolders } from './application.ts';
export { generateTypes } from './generate-types.ts';
export type { Installation } from './installation.ts';
export { forDataFolder, install, overridesFor, overridesIn, reinstall } from './installation.ts';
export { hasManifest, MANIFEST_FILE, type Manifest } from './manifest.ts';
export { writeTemplate } from './template.ts';
