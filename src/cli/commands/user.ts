import { type Command, Option } from 'commander';
import { tableLines } from '../../base/text/index.ts';
import { ROLES, type Role } from '../../operations/roles/index.ts';
import { loadSite, withAppAndDataOptions } from '../application-options.ts';
import { type CliContext, print } from '../context.ts';
import { upperCased } from '../options.ts';

interface AddOptions {
  readonly role: Role;
  readonly transactions?: string[];
}

const codes = (list: string): string[] => list.split(',').map((code) => upperCased(code.trim()));
const users = (): Promise<typeof import('../../operations/security/index.ts')> =>
  import('../../operations/security/index.ts');

export function defineUser(program: Command, context: CliContext): void {
  const user = program.command('user').description('manage the users who may sign on');
  const subcommand = (name: string): Command => withAppAndDataOptions(user.command(name));
  const forUser = (name: string): Command => subcommand(name).argument('<id>', 'the user ID', upperCased);
  const fileOf = async (command: Command): Promise<string> =>
    (await users()).usersFileIn((await loadSite(command, context)).dataFolder);
  const ask = async (): Promise<string> => (await import('../read-password.ts')).readPassword(context);

  forUser('add')
    .description('add a user, with the password from a hidden prompt or standard input')
    .addOption(new Option('--role <role>', 'what the user may do').choices(ROLES).default('user'))
    .option('--transactions <codes>', 'the only ones that the user may enter, as in EDULIST,ORD* (default: all)', codes)
    .action(async (id: string, { role, transactions }: AddOptions, command: Command) => {
      await (await users()).addUser(await fileOf(command), { id, role, transactions }, ask);
      print(context, `Added ${id} as ${role}.`);
    });
  forUser('password')
    .description("change a user's password")
    .action(async (id: string, _options: unknown, command: Command) => {
      await (await users()).changePassword(await fileOf(command), id, ask);
      print(context, `Changed the password of ${id}.`);
    });
  forUser('remove')
    .description('remove a user, and end their sessions')
    .action(async (id: string, _options: unknown, command: Command) => {
      (await users()).removeUser(await fileOf(command), id);
      print(context, `Removed ${id}.`);
    });
  subcommand('list')
    .description('list the users, with their roles and transactions')
    .action(async (_options: unknown, command: Command) => {
      const all = (await users()).readUsers(await fileOf(command));
      if (all.length === 0) context.stderr.write('There are no users. imslab user add adds one.\n');
      const rows = all.map(({ id, role, transactions }) => [id, role, transactions?.join(',') ?? '*']);
      print(context, ...tableLines(rows, [{ width: 8 }, { width: 13 }]));
    });
}
