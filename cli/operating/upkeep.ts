import { rooms } from '../../functions/load-rooms.ts';
import { LostRace } from '../../shared/aws/retry.ts';
import { dataModelOf } from '../../shared/rooms/data-model.ts';
import type { OnProgress } from '../../shared/upkeep/progress.ts';
import { Refusal } from '../../shared/upkeep/refusal.ts';
import type { DataModel } from '../../shared/upkeep/room-upkeep.ts';
import { type Arguments, CliError } from '../command.ts';
import { inUnits, Progress } from '../progress.ts';
import { EVERYTHING, onStack } from './deployment.ts';

/** Does work on a whole deployment, with a bar for each of its stages. */
export function withUpkeep<T>(
  given: Arguments,
  work: (model: DataModel, onProgress: OnProgress, deployment: string) => Promise<T>,
): Promise<{ url: string; result: T }> {
  const bars = new Map<string, Progress>();
  const onProgress: OnProgress = (stage, done, of, unit) => {
    const bar = bars.get(stage) ?? new Progress(stage, unit && inUnits);
    bars.set(stage, bar);
    bar.show(done, of);
  };
  return onStack(given, EVERYTHING, (deployment) =>
    new Progress('').during(async () =>
      work(await dataModelOf(rooms), onProgress, deployment).catch((error: unknown) => {
        if (error instanceof LostRace)
          throw new CliError('Someone else changed the deployment at the same moment. Run the command again.');
        // A full disk is no fault of the stack's.
        const isOwn = error instanceof Refusal || 'path' in (error as object) || 'errstr' in (error as object);
        throw isOwn ? new CliError((error as Error).message) : error;
      }),
    ),
  );
}
