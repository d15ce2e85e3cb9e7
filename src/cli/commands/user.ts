import { type Command, Option } from 'commander';
import { ROLES, type Role } from '../../operations/security/roles.ts';
import { loadSite, withAppAndDataOptions } from '../application-options.ts';
import { type CliContext, print } from '../context.ts';
import { upperCased } from '../options.ts';

interface AddOptions {
  readonly role: Role;
  readonly transactions?: readonly string[];
}

const codesIn = (list: string): string[] => list.split(',').map((code) => upperCased(code.trim()));
const admin = (): Promise<typeof import('../../operations/security/user-admin.ts')> =>
  import('../../operations/security/user-admin.ts');

export function defineUser(program: Command, context: CliContext): void {
  const user = program.command('user').description('manage the users who may sign on');
  const subcommand = (name: string): Command => withAppAndDataOptions(user.command(name));
  const forUser = (name: string): Command => subcommand(name).argument('<id>', 'the user ID', upperCased);
  const ask = async (): Promise<string> => (await import('../read-password.ts')).readPassword(context);

  forUser('add')
    .description('add a user, with the password from a hidden prompt or standard input')
    .addOption(new Option('--role <role>', 'what the user may do').choices(ROLES).default('user'))
    .option(
      '--transactions <codes>',
      'the only ones that the user may enter, as in EDULIST,ORD* (default: all)',
      codesIn,
    )
    .action(async (id: string, { role, transactions }: AddOptions, command: Command) => {
      await (await admin()).addUser(await fileOf(command, context), { id, role, transactions }, ask);
      print(context, `Added ${id} as ${role}.`);
    });
  forUser('password')
    .description("change a user's password")
    .action(async (id: string, _options: unknown, command: Command) => {
      await (await admin()).changePassword(await fileOf(command, context), id, ask);
      print(context, `Changed the password of ${id}.`);
    });
  forUser('remove')
    .description('remove a user, and end their sessions')
    .action(async (id: string, _options: unknown, command: Command) => {
      (await admin()).removeUser(await fileOf(command, context), id);
      print(context, `Removed ${id}.`);
    });
  subcommand('list')
    .description('list the users, with their roles and transactions')
    .action(async (_options: unknown, command: Command) => {
      const { readUsers } = await import('../../operations/security/users-file.ts');
      const users = readUsers(await fileOf(command, context));
      if (users.length === 0) context.stderr.write('There are no users. imslab user add adds one.\n');
      for (const { id, role, transactions } of users)
        print(context, `${id.padEnd(9)} ${role.padEnd(14)} ${transactions?.join(',') ?? '*'}`);
    });
}

async function fileOf(command: Command, context: CliContext): Promise<string> {
  const { usersFileIn } = await import('../../operations/security/users-file.ts');
  return usersFileIn((await loadSite(command, context)).dataFolder);
}
