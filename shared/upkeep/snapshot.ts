import { DatabaseSync, type SQLInputValue, type StatementSync } from 'node:sqlite';
import { decodeItem, encodeItem, type Key, type Row } from '../aws/dynamo.ts';
import type { Item, ItemKinds } from '../aws/item-kinds.ts';
import type { Range } from '../aws/reads.ts';

// These tables are the format of a backup. `kind` and `subject` are an item's owner, and `json` is as DynamoDB gives it.
const SCHEMA = `
  CREATE TABLE IF NOT EXISTS items (
    "table" TEXT, pk TEXT, sk TEXT, kind TEXT, subject TEXT, json TEXT, PRIMARY KEY ("table", pk, sk));
  CREATE INDEX IF NOT EXISTS by_subject ON items (kind, subject);
  CREATE TABLE IF NOT EXISTS objects (key TEXT PRIMARY KEY, size INTEGER, sha256 TEXT, named INTEGER);
  CREATE TABLE IF NOT EXISTS notes (name TEXT PRIMARY KEY, json TEXT);`;

export interface StoredObject {
  key: string;
  size: number;
  sha256?: string;
}

/** A restore that one release has begun, another may finish, so this order is part of the format. */
const FIRST_OWNERS = ['file', 'book', 'shelf'];
/** Until its users are back, nobody can write to a deployment that is being restored. */
const LAST_OWNER = 'user';

const decoded = <T>({ json }: { json: string }): Row<T>[] => [decodeItem<T>(JSON.parse(json))].filter((it) => !!it);

/** A deployment's items and the sizes of its objects, in an SQLite file, so that memory does not grow with them. */
export class Snapshot {
  readonly kinds: ItemKinds;
  readonly #database: DatabaseSync;
  readonly #statements = new Map<string, StatementSync>();

  /** Without a path, the file is a temporary one that no other process can open, and that goes with this one. */
  constructor(kinds: ItemKinds, path = '', { readOnly = false } = {}) {
    this.kinds = kinds;
    this.#database = new DatabaseSync(path, { readOnly });
    // What a backup has dropped, such as a deleted user's hash, must not linger in its free pages.
    if (!readOnly) this.#database.exec(`PRAGMA locking_mode = EXCLUSIVE; PRAGMA secure_delete = ON; ${SCHEMA}`);
  }

  #prepared(sql: string): StatementSync {
    const statement = this.#statements.get(sql) ?? this.#database.prepare(sql);
    this.#statements.set(sql, statement);
    return statement;
  }

  /** The text of `sql` is always ours. */
  all<T>(sql: string, ...values: SQLInputValue[]): T[] {
    return this.#prepared(sql).all(...values) as T[];
  }

  atomically(work: () => void): void {
    this.#database.exec('BEGIN');
    try {
      work();
      this.#database.exec('COMMIT');
    } finally {
      if (this.#database.isTransaction) this.#database.exec('ROLLBACK');
    }
  }

  /** Stores an item, or forgets one that is gone. */
  set(key: Key, item: Item | undefined): void {
    const { table, pk, sk } = key;
    if (!item) {
      this.all('DELETE FROM items WHERE "table" = ? AND pk = ? AND sk = ?', table, pk, sk);
      return;
    }
    const { kind = null, id = null } = this.kinds.ownerOf(table, item) ?? {};
    const json = JSON.stringify(encodeItem(key, item));
    this.all('INSERT OR REPLACE INTO items VALUES (?, ?, ?, ?, ?, ?)', table, pk, sk, kind, id, json);
  }

  get<T>({ table, pk, sk }: Key): Row<T> | undefined {
    const sql = 'SELECT json FROM items WHERE "table" = ? AND pk = ? AND sk = ?';
    return this.all<{ json: string }>(sql, table, pk, sk).flatMap(decoded<T>)[0];
  }

  /** Without `data`, the attribute for bulk such as a chapter's text, of which a range can have more than memory holds. */
  range<T>({ table, pk, from = '', to = '\u{10FFFF}' }: Range): Row<T>[] {
    const sql = `SELECT json_remove(json, '$.data') AS json FROM items
      WHERE "table" = ? AND pk = ? AND sk BETWEEN ? AND ? ORDER BY sk`;
    return this.all<{ json: string }>(sql, table, pk, from, to).flatMap(decoded<T>);
  }

  /** The kinds of owner that it has, in the order in which they are checked and restored. */
  ownerKinds(): string[] {
    const sql = 'SELECT DISTINCT kind FROM items WHERE kind NOT NULL ORDER BY kind';
    const kinds = this.all<{ kind: string }>(sql).map(({ kind }) => kind);
    const between = kinds.filter((kind) => kind !== LAST_OWNER && !FIRST_OWNERS.includes(kind));
    return [...FIRST_OWNERS, ...between, LAST_OWNER];
  }

  /** The ids of a kind of owner, in order and in groups. */
  *owners(kind: string, size: number, after = ''): Generator<string[]> {
    const sql = 'SELECT DISTINCT subject FROM items WHERE kind = ? AND subject > ? ORDER BY subject LIMIT ?';
    for (let last: string | undefined = after; last !== undefined; ) {
      const ids: string[] = this.all<{ subject: string }>(sql, kind, last, size).map(({ subject }) => subject);
      if (ids.length > 0) yield ids;
      last = ids.at(-1);
    }
  }

  countOwners(kind: string, upTo = '\u{10FFFF}'): number {
    const sql = 'SELECT count(DISTINCT subject) AS n FROM items WHERE kind = ? AND subject <= ?';
    return this.all<{ n: number }>(sql, kind, upTo)[0]?.n ?? 0;
  }

  /** The main item of each owner that has one, such as every book. */
  *each<T>(kind: string, keyOf: (id: string) => Key): Generator<Row<T>> {
    for (const ids of this.owners(kind, 1000)) yield* ids.flatMap((id) => this.get<T>(keyOf(id)) ?? []);
  }

  /** How many items the largest of some successive owners has. */
  mostItems(kind: string, ids: string[]): number {
    const sql = `SELECT count(*) AS n FROM items WHERE kind = ? AND subject BETWEEN ? AND ?
      GROUP BY subject ORDER BY n DESC LIMIT 1`;
    return this.all<{ n: number }>(sql, kind, ids[0] ?? '', ids.at(-1) ?? '')[0]?.n ?? 1;
  }

  keysOf(kind: string, id: string): Key[] {
    return this.all<Key>('SELECT "table", pk, sk FROM items WHERE kind = ? AND subject = ?', kind, id);
  }

  /** How many of a kind of owner have their main item. */
  countEach(kind: string, keyOf: (id: string) => Key): number {
    const sql = 'SELECT 1 FROM items WHERE "table" = ? AND pk = ? AND sk = ?';
    let count = 0;
    for (const ids of this.owners(kind, 1000))
      for (const { table, pk, sk } of ids.map(keyOf)) count += this.all(sql, table, pk, sk).length;
    return count;
  }

  /** Groups of the catalog's items whose `pk` has a prefix, and that are equal in a text, or in a member of its JSON. */
  sharing(prefix: string, attribute: string, member?: string): Key[][] {
    const value = member ? 'iif(json_valid(json ->> ?2), json ->> ?2 ->> ?3, NULL)' : 'json ->> ?2';
    const sql = `SELECT json_group_array(json_object('table', "table", 'pk', pk, 'sk', sk)) AS keys FROM items
      WHERE "table" = 'catalog' AND pk GLOB ?1 GROUP BY ${value} HAVING ${value} NOT NULL AND count(*) > 1`;
    const paths = [`$.${attribute}.S`, ...(member ? [`$.${member}`] : [])];
    return this.all<{ keys: string }>(sql, `${prefix}*`, ...paths).map(({ keys }) => JSON.parse(keys));
  }

  addObject({ key, size, sha256 }: StoredObject): void {
    this.all('INSERT OR REPLACE INTO objects VALUES (?, ?, ?, 0)', key, size, sha256 ?? null);
  }

  object(key: string): StoredObject | undefined {
    return this.all<StoredObject>('SELECT * FROM objects WHERE key = ?', key)[0];
  }

  /** In order and in groups. */
  *objects(after = ''): Generator<StoredObject[]> {
    for (let last: string | undefined = after; last !== undefined; ) {
      const group: StoredObject[] = this.all('SELECT * FROM objects WHERE key > ? ORDER BY key LIMIT 64', last);
      if (group.length > 0) yield group;
      last = group.at(-1)?.key;
    }
  }

  objectBytes(upTo = '\u{10FFFF}'): number {
    return this.all<{ n: number }>('SELECT total(size) AS n FROM objects WHERE key <= ?', upTo)[0]?.n ?? 0;
  }

  note<T>(name: string): T | undefined {
    const [row] = this.all<{ json: string }>('SELECT json FROM notes WHERE name = ?', name);
    return row && JSON.parse(row.json);
  }

  setNote(name: string, value: unknown): void {
    this.all('INSERT OR REPLACE INTO notes VALUES (?, ?)', name, JSON.stringify(value));
  }

  [Symbol.dispose](): void {
    if (this.#database.isOpen) this.#database.close();
  }
}
