import { ASSIGN_FORMS } from './commands/assign.ts';
import { CHECKPOINT_FORMS } from './commands/checkpoint.ts';
import { CONVERSATION_FORMS } from './commands/conversations.ts';
import { DATABASE_FORMS } from './commands/databases.ts';
import { DBRC_FORMS } from './commands/dbrc.ts';
import { FAST_PATH_FORMS } from './commands/fast-path.ts';
import { helpForm } from './commands/help.ts';
import { MESSAGE_FORMS } from './commands/messages.ts';
import { MODIFY_FORMS } from './commands/modify.ts';
import { RECOVER_FORMS } from './commands/recover.ts';
import { REGION_FORMS } from './commands/regions.ts';
import { RESTART_FORMS } from './commands/restart.ts';
import { SESSION_FORMS } from './commands/sessions.ts';
import { SIGN_FORMS } from './commands/sign.ts';
import { STATUS_FORMS } from './commands/statuses.ts';
import { STOP_REGION_FORMS } from './commands/stop-region.ts';
import { TERMINAL_FORMS } from './commands/terminal.ts';
import { TRACE_FORMS } from './commands/trace.ts';
import { ACTIVE_DISPLAYS } from './displays/active.ts';
import { DATABASE_DISPLAYS } from './displays/databases.ts';
import { LOG_DISPLAYS } from './displays/logs.ts';
import { PROGRAM_DISPLAYS } from './displays/programs.ts';
import { RECOVERY_DISPLAYS } from './displays/recovery.ts';
import { STATUS_DISPLAYS } from './displays/status.ts';
import { TERMINAL_DISPLAYS } from './displays/terminals.ts';
import { TRANSACTION_DISPLAYS } from './displays/transactions.ts';
import { USER_DISPLAYS } from './displays/users.ts';
import type { Form } from './language/form.ts';

/** Every command, in the order that /HELP and the manual list the forms of a verb. */
export const FORMS: readonly Form[] = [
  ...ACTIVE_DISPLAYS,
  ...STATUS_DISPLAYS,
  ...DATABASE_DISPLAYS,
  ...TRANSACTION_DISPLAYS,
  ...PROGRAM_DISPLAYS,
  ...TERMINAL_DISPLAYS,
  ...USER_DISPLAYS,
  ...LOG_DISPLAYS,
  ...RECOVERY_DISPLAYS,
  ...DATABASE_FORMS,
  ...FAST_PATH_FORMS,
  ...STATUS_FORMS,
  ...ASSIGN_FORMS,
  ...REGION_FORMS,
  ...STOP_REGION_FORMS,
  ...SESSION_FORMS,
  ...MESSAGE_FORMS,
  ...CHECKPOINT_FORMS,
  ...RESTART_FORMS,
  ...RECOVER_FORMS,
  ...DBRC_FORMS,
  ...MODIFY_FORMS,
  ...TRACE_FORMS,
  ...CONVERSATION_FORMS,
  ...TERMINAL_FORMS,
  ...SIGN_FORMS,
  helpForm(() => FORMS),
];
