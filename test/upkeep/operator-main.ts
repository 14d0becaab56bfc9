import { runCommand } from '../../cli/arguments.ts';
import { backup, restore } from '../../cli/operating/backup.ts';
import { check } from '../../cli/operating/check.ts';
import { rollBack } from '../../cli/operating/roll-back.ts';

const [name, ...args] = process.argv.slice(2);
await runCommand(args, { backup, restore, check, 'roll-back': rollBack }[name]);
