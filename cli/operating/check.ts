import { appendFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { encodeItem } from '../../shared/aws/dynamo.ts';
import { timestamp } from '../../shared/time.ts';
import { check as checkDeployment } from '../../shared/upkeep/check/check.ts';
import type { Repairs } from '../../shared/upkeep/check/confirm.ts';
import type { Damage, Report } from '../../shared/upkeep/check/report.ts';
import { finishRollBack } from '../../shared/upkeep/roll-back.ts';
import { CliError, type Command, counted, EXIT, printableLine, printResult } from '../command.ts';
import { STACK_HELP, STACK_OPTIONS } from './deployment.ts';
import { withUpkeep } from './upkeep.ts';

const SHOWN = 3;

function linesOf({ damage, found, left, mendable, examples }: Damage): string[] {
  const state = left === 0 ? 'mended' : mendable ? 'run with --repair' : 'see "Checking" in the runbook';
  return [`${found} × ${damage}: ${state}`, ...examples.slice(0, SHOWN).map((at) => `    ${printableLine(at)}`)];
}

function textOf({ damages, isSound, pending, unnamed, unowned }: Report, kept: string | undefined): string {
  const lines = [
    ...damages.flatMap(linesOf),
    kept && `What nothing could reach any more was removed, and is kept in ${kept}.`,
    pending > 0 && `${counted(pending, 'record')} still had work waiting for the sweeper, and went unchecked.`,
    unnamed.length > 0 && `${counted(unnamed.length, 'object')} in the bucket belonged to nothing; --json lists them.`,
    unowned.count > 0 &&
      `${counted(unowned.count, 'item')} belonged to no room, and stayed; backups take them, and --json lists the first.`,
    isSound ? 'All is sound.' : 'The deployment is damaged.',
  ];
  return lines.filter(Boolean).join('\n');
}

export const check: Command = {
  help: `Usage: shelfstack check [OPTIONS]

Compares lists, counts, claims and indexes with the books, files, shelves and users that they follow from. The service can
go on running. It exits 0 only if all is sound.

  --repair            Mend what is found
  --restored          With --repair, after a point-in-time restore: followers of /changes, and search, start again
${STACK_HELP}`,
  options: { ...STACK_OPTIONS, repair: { type: 'boolean' }, restored: { type: 'boolean' } },
  operands: [0, 0],
  run: async (given) => {
    if (given.flag('restored') && !given.flag('repair')) throw new CliError('--restored needs --repair.', EXIT.usage);
    let kept: string | undefined;
    const repairs: Repairs = {
      keep: (key, item) => {
        kept ??= resolve(`shelfstack-removed-${timestamp().replace(/\W/g, '')}.jsonl`);
        const line = JSON.stringify({ table: key.table, Item: encodeItem(key, item) });
        appendFileSync(kept, `${line}\n`, { mode: 0o600, flush: true });
      },
    };
    const { url, result: report } = await withUpkeep(given, async (model, onProgress) => {
      const result = await checkDeployment(model, onProgress, given.flag('repair') ? repairs : undefined);
      if (given.flag('restored')) await finishRollBack(model);
      return result;
    });
    const { isSound: sound, damages, pending, unnamed, unowned } = report;
    printResult(given, { url, sound, damages, pending, unnamed, unowned, kept }, textOf(report, kept));
    return sound ? EXIT.ok : EXIT.failed;
  },
};
