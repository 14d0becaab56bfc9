import { rollBack as rollBackTo } from '../../shared/upkeep/roll-back.ts';
import { type Command, counted, EXIT, printResult } from '../command.ts';
import { STACK_HELP, STACK_OPTIONS } from './deployment.ts';
import { withUpkeep } from './upkeep.ts';

export const rollBack: Command = {
  help: `Usage: shelfstack roll-back TABLE [OPTIONS]

Makes the deployment's catalog, users or sessions table equal to TABLE, which DynamoDB has restored from it to a point in
time. Stop all writes first, and run check --repair --restored afterwards; the runbook has the steps. If it is
interrupted, run it again.

  --confirm           Do it. Without this, it only says how much would change
${STACK_HELP}`,
  options: { ...STACK_OPTIONS, confirm: { type: 'boolean' } },
  operands: [1, 1],
  run: async (given) => {
    const confirmed = given.flag('confirm');
    const { url, result } = await withUpkeep(given, () => rollBackTo(given.operands[0] ?? '', confirmed));
    const { table, written, removed, same } = result;
    const changes = `${counted(written, 'item')} put back, ${removed} removed and ${same} left as they are`;
    const text = confirmed
      ? `The ${table} table is rolled back, with ${changes}.`
      : `The ${table} table would have ${changes}. Nothing was written; add --confirm.`;
    printResult(given, { url, confirmed, ...result }, text);
    return EXIT.ok;
  },
};
