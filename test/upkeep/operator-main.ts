import { runCommand } from '../../cli/arguments.ts';
import { backup, restore } from '../../cli/operating/backup.ts';
import { check } from '../../cli/operating/check.ts';

const [name, ...args] = process.argv.slice(2);
await runCommand(args, { backup, restore, check }[name]);
