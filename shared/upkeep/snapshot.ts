import { DatabaseSync, type SQLInputValue, type StatementSync } from 'node:sqlite';
import { decodeItem, encodeItem, type Key, type Row } from '../aws/dynamo.ts';
import type { Range } from '../aws/reads.ts';
import { type Item, type SubjectKind, standingOf } from './items.ts';

// These tables are the format of a backup. `json` is an item as DynamoDB gives it.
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

const decoded = <T>({ json }: { json: string }): Row<T>[] => [decodeItem<T>(JSON.parse(json))].filter((it) => !!it);

/** A deployment's items and the sizes of its objects, in an SQLite file, so that memory does not grow with them. */
export class Snapshot {
  readonly #database: DatabaseSync;
  readonly #statements = new Map<string, StatementSync>();

  /** Without a path, the file is a temporary one that no other process can open, and that goes with this one. */
  constructor(path = '', { readOnly = false } = {}) {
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
    const { kind = null, id = null } = standingOf(table, item) ?? {};
    const json = JSON.stringify(encodeItem(key, item));
    this.all('INSERT OR REPLACE INTO items VALUES (?, ?, ?, ?, ?, ?)', table, pk, sk, kind, id, json);
  }

  get<T>({ table, pk, sk }: Key): Row<T> | undefined {
    const sql = 'SELECT json FROM items WHERE "table" = ? AND pk = ? AND sk = ?';
    return this.all<{ json: string }>(sql, table, pk, sk).flatMap(decoded<T>)[0];
  }

  /** Without the text of chapters, of which one book can have more than memory holds. */
  range<T>({ table, pk, from = '', to = '\u{10FFFF}' }: Range): Row<T>[] {
    const sql = `SELECT json_remove(json, '$.data') AS json FROM items
      WHERE "table" = ? AND pk = ? AND sk BETWEEN ? AND ? ORDER BY sk`;
    return this.all<{ json: string }>(sql, table, pk, from, to).flatMap(decoded<T>);
  }

  /** The ids of a kind of subject, in order and in groups. */
  *subjects(kind: SubjectKind, size: number, after = ''): Generator<string[]> {
    const sql = 'SELECT DISTINCT subject FROM items WHERE kind = ? AND subject > ? ORDER BY subject LIMIT ?';
    for (let last: string | undefined = after; last !== undefined; ) {
      const ids: string[] = this.all<{ subject: string }>(sql, kind, last, size).map(({ subject }) => subject);
      if (ids.length > 0) yield ids;
      last = ids.at(-1);
    }
  }

  countSubjects(kind: SubjectKind, upTo = '\u{10FFFF}'): number {
    const sql = 'SELECT count(DISTINCT subject) AS n FROM items WHERE kind = ? AND subject <= ?';
    return this.all<{ n: number }>(sql, kind, upTo)[0]?.n ?? 0;
  }

  /** The main item of each subject that has one, such as every book. */
  *each<T>(kind: SubjectKind, keyOf: (id: string) => Key): Generator<Row<T>> {
    for (const ids of this.subjects(kind, 1000)) yield* ids.flatMap((id) => this.get<T>(keyOf(id)) ?? []);
  }

  keysOf(kind: string, id: string): Key[] {
    return this.all<Key>('SELECT "table", pk, sk FROM items WHERE kind = ? AND subject = ?', kind, id);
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
