import { times } from '../support/client.ts';
import { accountOperations, partOperations } from './chaos-belongings.ts';
import { bookOperations, taskOperations } from './chaos-books.ts';
import { chaosClient } from './chaos-client.ts';
import { followerOperations } from './chaos-followers.ts';
import { listOperations } from './chaos-lists.ts';
import { positionOperations } from './chaos-positions.ts';
import { stocktakeOperations } from './chaos-stocktakes.ts';
import { tidyingOperations } from './chaos-tidying.ts';

/** Out of about 400. An operation that is not named has 4. A task is many writes, and a password slow by design. */
const SHARES = {
  ...{ create: 30, replace: 30, read: 30, shelve: 30, append: 20, list: 16, copy: 16, editCopy: 16, key: 16 },
  ...{ chapter: 12, editChapter: 12, translate: 12, readShelf: 12, changeUser: 12, remove: 12, search: 8, raceKey: 6 },
  ...{ editList: 16, cover: 8, upload: 6, clearShelf: 2, cancel: 2, replaceInBulk: 2, deleteInBulk: 2, passingUser: 1 },
  ...{ abandonStocktake: 1, closeStocktake: 1, restore: 16, goBack: 6, emptyBin: 1, rename: 2, reverse: 2 },
  ...{ enrich: 2, uploadDirectly: 2, countUp: 20, glance: 10, passingHook: 1, place: 24, sync: 8 },
};
/** So that a client's own lists fit one page, however long the run. */
const MOST_OWN = 40;

/** One client of a fault run. */
export function operationsOf(run, random, username) {
  const client = chaosClient(run, random, username);
  const operations = {
    ...bookOperations(client),
    ...taskOperations(client, run.api),
    ...partOperations(client),
    ...accountOperations(client),
    ...listOperations(client),
    ...stocktakeOperations(client, run.api),
    ...tidyingOperations(client, run.api, run.source),
    ...followerOperations(client, run.api, run.receiver),
    ...positionOperations(client, run.api, partOperations(client).chapter),
    follow: run.follow,
  };
  const kinds = Object.keys(operations);
  const mix = kinds.flatMap((kind) => times(SHARES[kind] ?? 4, () => kind));
  return {
    account: client.account,
    operations,
    /** The first operations of a client are one of each kind. */
    async perform(n, name) {
      if (client.own.length === 0) await operations.create(name.replace('n', 'n9'));
      const kind = kinds[n] ?? (client.own.length > MOST_OWN ? 'remove' : random.pick(mix));
      await operations[kind](name, random.pick(client.own));
    },
  };
}
