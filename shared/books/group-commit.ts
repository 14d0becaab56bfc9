import { checkStillInvoked, invocationSignal } from '../aws/invocation.ts';
import { MOST_WRITES, transact, type Write } from '../aws/writes.ts';
import { changeRecord, MOST_BOOKS_IN_RECORD } from './changes/change-record.ts';
import { type CountedChange, counterChange, nextShard } from './lists/catalog-state.ts';

// A worker writes many books at once. They share transactions, as many as fit:
// that takes fewer calls, and leaves more counter shards free for other writers. A request's one book goes alone.

/** All of one book's transaction but the counter and the change record. */
export interface BookCommit extends CountedChange {
  id: string;
  epoch: number;
  writes: Write[];
}

interface Waiting {
  commit: BookCommit;
  settle: (outcome: Promise<void>) => void;
}

/** One invocation's commits, so that none waits for what an earlier one left frozen. */
interface Line {
  waiting: Waiting[];
  underWay: number;
}

const lines = new WeakMap<object, Line>();

function commitAll(commits: BookCommit[]): Promise<void> {
  // A reindex commits a book as it was, which is no change.
  const books = commits.filter(({ before, after }) => before !== after).map(({ id }) => id);
  const gone = commits.filter(({ after }) => !after).map(({ id }) => id);
  return transact(async () => {
    const shard = await nextShard();
    return [
      ...commits.flatMap(({ writes }) => writes),
      counterChange(shard, books.length, commits[0]?.epoch ?? 0, commits),
      ...(books.length > 0 ? [changeRecord(shard, { books, ...(gone.length > 0 && { gone }) })] : []),
    ];
  });
}

function canJoin(group: Waiting[], { writes, epoch }: BookCommit): boolean {
  const size = group.reduce((total, { commit }) => total + commit.writes.length, writes.length);
  return size + 2 <= MOST_WRITES && group.length < MOST_BOOKS_IN_RECORD && group[0]?.commit.epoch === epoch;
}

/** While a transaction is under way, a group with room for another book like its last waits for that to end, or to fill. */
function flush(line: Line): void {
  const groups: Waiting[][] = [];
  for (const one of line.waiting) {
    const last = groups.at(-1);
    if (last && canJoin(last, one.commit)) last.push(one);
    else groups.push([one]);
  }
  const [last = [], newest] = [groups.at(-1), line.waiting.at(-1)];
  line.waiting = line.underWay > 0 && newest && canJoin(last, newest.commit) ? (groups.pop() ?? []) : [];
  for (const group of groups) {
    const together = commitAll(group.map(({ commit }) => commit));
    const onEnd = (): void => {
      line.underWay--;
      flush(line);
    };
    line.underWay++;
    together.then(onEnd, onEnd);
    // A failure belongs to one book, so each then tries alone. Every commit is conditional, so none can apply twice.
    for (const { commit, settle } of group)
      settle(group.length === 1 ? together : together.catch(() => commitAll([commit])));
  }
}

export function commitWithOthers(commit: BookCommit): Promise<void> {
  checkStillInvoked();
  const invocation = invocationSignal() ?? lines;
  const line = lines.get(invocation) ?? { waiting: [], underWay: 0 };
  lines.set(invocation, line);
  return new Promise((settle) => {
    line.waiting.push({ commit, settle });
    setImmediate(flush, line);
  });
}
