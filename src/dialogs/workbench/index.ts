// The DL/I workbench: panels that make calls and browse databases.
export { workbench } from './workbench.ts';
