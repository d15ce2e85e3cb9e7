import type { AdminHost } from '../admin/admin-host.ts';
import type { Panels } from '../panels/panels.ts';

/** IUG at one terminal. */
export interface IugSession {
  readonly panels: Panels;
  readonly host: AdminHost;
}
