import { createRequire } from 'node:module';
import { Readable } from 'node:stream';
import { Level } from 'level';
import { StartupError } from '../listening.ts';
import type { Json } from './call.ts';
import { type Parser, rememberParses } from './dynalite-expressions.ts';
import type { Item } from './dynamo-requests.ts';

// dynalite's own validation, expressions and queries, over a store of ours. Its HTTP server keeps its store to itself,
// and a transaction needs to hold writes back and commit them as one batch. These are dynalite's internal modules,
// which is why its version is pinned.
const require = createRequire(import.meta.url);
for (const name of ['condition', 'update']) rememberParses(require(`dynalite/db/${name}Parser`) as Parser);

type Done<T> = (error: unknown, value?: T) => void;
const validations = require('dynalite/validations') as {
  checkTypes: (input: Json, types: unknown) => Json;
  checkValidations: (input: Json, types: unknown, custom: unknown, store: object) => void;
};

interface Action {
  types: unknown;
  custom: unknown;
  perform: (store: object, input: Json, done: Done<Json>) => void;
}

const actions = new Map<string, Action>();

function actionNamed(action: string): Action {
  const name = action.charAt(0).toLowerCase() + action.slice(1);
  if (!actions.has(name))
    actions.set(name, { ...require(`dynalite/validations/${name}`), perform: require(`dynalite/actions/${name}`) });
  return actions.get(name) as Action;
}

/** How dynalite reports what DynamoDB would refuse. */
export interface Refusal {
  statusCode: number;
  body: Json;
}

/** A write that has been worked out but not yet stored. Without `after`, it is a removal. */
export interface Change {
  key: string;
  before?: Item;
  after?: Item;
}

export class DynaliteEngine {
  readonly #level: Level<string, Item>;
  readonly #tables = new Map<string, Json>();

  private constructor(level: Level<string, Item>) {
    this.#level = level;
  }

  /** LevelDB's lock on the folder is also what keeps two stacks from sharing their data. */
  static async open(folder: string): Promise<DynaliteEngine> {
    const level = new Level<string, Item>(folder, {
      valueEncoding: 'json',
      writeBufferSize: 32 * 1024 * 1024,
      cacheSize: 64 * 1024 * 1024,
    });
    try {
      await level.open();
    } catch (error) {
      const { code, message } = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
      throw new StartupError(
        code === 'LEVEL_LOCKED'
          ? 'The data folder is in use by another Shelfstack; choose another with --data.'
          : `Cannot open the data folder: ${message}`,
      );
    }
    return new DynaliteEngine(level);
  }

  addTable(definition: Json & { TableName: string }): void {
    this.#tables.set(definition.TableName, { ...definition, TableStatus: 'ACTIVE' });
  }

  /** Runs one action, and rejects with a `Refusal`. What it would write is added to `changes` instead. */
  run(action: string, input: Json, changes: Change[] = []): Promise<Json> {
    return new Promise((resolve, reject) => {
      const { types, custom, perform } = actionNamed(action);
      const store = this.#store(changes);
      const checked = validations.checkTypes(input, types);
      validations.checkValidations(checked, types, custom, store);
      perform(store, checked, (error, result = {}) => (error ? reject(error) : resolve(result)));
    });
  }

  /** One LevelDB batch, so a kill leaves all of it or none. */
  commit(changes: Change[]): Promise<void> {
    return this.#level.batch(
      changes.map(({ key, after }) => (after ? { type: 'put', key, value: after } : { type: 'del', key })),
    );
  }

  close(): Promise<void> {
    return this.#level.close();
  }

  #store(changes: Change[]): object {
    const notFound = {
      statusCode: 400,
      body: { __type: 'com.amazonaws.dynamodb#ResourceNotFoundException', message: 'Requested resource not found' },
    };
    return {
      options: { maxItemSize: 400 * 1024 },
      getTable: (name: string, done: Done<Json>) =>
        this.#tables.has(name) ? done(null, this.#tables.get(name)) : done(notFound),
      getItemDb: (table: string) => this.#items(`${table}~`, changes),
    };
  }

  #items(prefix: string, changes: Change[]): object {
    const level = this.#level;
    let before: Item | undefined;
    const hold = (key: string, after: Item | undefined, done: Done<void>): void => {
      changes.push({ key: prefix + key, before, after });
      done(null);
    };
    return {
      // Writes are already taken one at a time.
      lock: (_key: string, work: (release: <T>(done: T) => T) => void) => work((done) => done),
      get: (key: string, done: Done<Item>) => {
        before = level.getSync(prefix + key);
        done(null, before);
      },
      put: hold,
      del: (key: string, done: Done<void>) => hold(key, undefined, done),
      createValueStream: (options: Json) => {
        const bounded = Object.entries(options).map(([name, value]) => [
          name,
          /^[gl]te?$/.test(name) ? prefix + value : value,
        ]);
        // A Scan has no bounds of its own. Keys are hexadecimal, and so all come before a tilde.
        const table = { ...(!options.gt && { gte: prefix }), ...(!options.lte && { lt: `${prefix}~` }) };
        return Readable.from(
          level.values({ ...table, ...Object.fromEntries(bounded), highWaterMarkBytes: 256 * 1024 }),
        );
      },
    };
  }
}
