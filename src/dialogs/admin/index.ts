// What IMF and IUG share: the system that they administer, its files and its jobs.

export type { AdminHost, InstalledSource, SourceRoot } from './admin-host.ts';
export { type HierarchyNode, hierarchyDiagram, procoptText } from './definition-text.ts';
export { fileFinderOf, fileNameFor, firstFreePath, mayReplace, resolvesInto, saveAs, saveFile } from './files.ts';
export { idOf, JobList, type ListedJob, outcomeOf } from './job-list.ts';
