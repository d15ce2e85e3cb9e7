import { packagePath } from '../../src/base/files/package-folder.ts';
import { forDataFolder, install } from '../../src/system/application/installation.ts';
import { deck, startOn, type TestSystem, temporaryFolder } from '../support/system.ts';
import { User } from './user.ts';

/** A system as the command line starts it, and a user at its local terminal. */
export async function onFolders(folders: string[], options = {}) {
  const dataFolder = temporaryFolder();
  const installed = () => forDataFolder(install(folders), dataFolder, false);
  const test = await startOn(folders, { dataFolder, installation: installed(), ...options });
  const restart = async () => {
    test.options.installation = installed();
    await test.restart();
    return User.at(test);
  };
  return { test, folder: folders[0], dataFolder, restart, user: await User.at(test) };
}

export const onFiles = (files: Record<string, string> = {}, options = {}) =>
  onFolders([temporaryFolder(files)], options);

export const onSample = (name = 'education', options = {}) => onFolders([packagePath('samples', name)], options);

/** A small application with no programs: teams and their players, and a PSB that may do all. */
export const CLUB = {
  'club.dbd': deck(
    'DBD NAME=CLUB,ACCESS=HISAM',
    'SEGM NAME=TEAM,PARENT=0,BYTES=14',
    'FIELD NAME=(TEAMID,SEQ,U),START=1,BYTES=4',
    'FIELD NAME=TEAMNAME,START=5,BYTES=10',
    'SEGM NAME=PLAYER,PARENT=TEAM,BYTES=8',
    'FIELD NAME=(SHIRT,SEQ,U),START=1,BYTES=2',
    'FIELD NAME=GOALS,START=3,BYTES=2,TYPE=P',
    'DBDGEN',
    'END',
  ),
  'cluball.psb': deck(
    'PCB TYPE=DB,DBDNAME=CLUB,PROCOPT=AP,KEYLEN=6',
    'SENSEG NAME=TEAM,PARENT=0',
    'SENSEG NAME=PLAYER,PARENT=TEAM',
    'PSBGEN PSBNAME=CLUBALL',
    'END',
  ),
  'teams.csv': 'TEAMID,TEAMNAME\nBATS,Bats\nOWLS,Owls\n',
  'imslab.json': '{ "load": { "CLUB": "teams.csv" } }',
};

/** The rows of a database as the workbench shows them at a terminal of its own. */
export async function browsed(test: TestSystem, dbd = 'CLUB') {
  const reader = await User.at(test);
  const text = await reader.command('DLI 1', `S ${dbd}`);
  reader.terminal.disconnect();
  return text;
}
