const CUT_OFF = 'Matters only if a request times out between two calls to AWS, a moment at which no test can hold it';

/** Guards that no test here can catch, by name, each with the reason. */
export const EXCUSED = {
  'worker/handler.ts handler: !message': 'Narrows a type: without it the next line throws just the same',
  'accounts/tokens.ts checkToken: !key': 'Narrows a type: jose refuses a missing key, with the same result',
  's3/multipart.ts beginMultipart: !UploadId': 'Narrows a type: S3 always gives one',
  's3/multipart.ts putPart: !ETag': 'Narrows a type: S3 always gives one',
  's3/sent-parts.ts beginSentParts: !UploadId': 'Narrows a type: S3 always gives one',
  "import/publication-import.ts openPublication: !content || !('members' in content) || !content.publication":
    'Narrows a type: the reader of a publication gives one or throws',
  "aws/connections.ts newAgent: error.name === 'AbortError'":
    'Spares new connections after a request has been answered',
  'kept/kept-rows.ts correct: books.size === 0': 'Spares a copy of the rows',
  'lists/book-filters.ts criteriaOf: unknown': 'Stops a programming error: requests name only declared filters',
  'tasks/run-task.ts jobOf: !load': 'Narrows a type: without it the next line throws just the same',
  'replica/catch-up.ts updatesOf: checkStillInvoked()': CUT_OFF,
  'replica/own-replica.ts hold: checkStillInvoked()': CUT_OFF,
  'replica/own-replica.ts adoptStored: checkStillInvoked()': CUT_OFF,
  'replica/own-replica.ts withReplica: checkStillInvoked()': CUT_OFF,
  'kept/kept-books.ts KeptBooks: checkStillInvoked()': CUT_OFF,
  'kept/kept-rows.ts KeptRows: checkStillInvoked()': CUT_OFF,
  'kept/kept-catalogue.ts Follower: checkStillInvoked()': CUT_OFF,
  'kept/kept-catalogue.ts catchUp: checkStillInvoked()': CUT_OFF,
  'replica/kept-answers.ts KeptAnswers: checkStillInvoked()': CUT_OFF,
  'replica/catch-up.ts expireHolds: ids.length === 0': 'Spares an update that would be empty',
  'shelves/shelf-index.ts storeIndex: json.length > MOST_BYTES':
    'Spares memory, changes no answer, and needs a shelf whose summaries come to 64 MB',
  'lending/book-state.ts openRecord: !record || record.endedOn':
    'Narrows a type, and spares a transaction that the condition on the circulation would fail',
  'lending/catch-up.ts settleLoss: !chore': 'Narrows a type: whoever removed the chore has closed the loan',
  'lending/commit.ts bookWrites: { key: queueKey(bookId), ...content, expect: unchanged(queue) }':
    'The circulation guards the queue, and for a deleted book, which has none, the hold that is cancelled does',
  'desk/undo.ts removeOldUndos: Date.now() > deadline': 'Spares a time-out, after thousands of acts within ten minutes',
  'notices/mailing.ts deliver: sleep(SECOND)': 'Paces the tries for SES’s rate, and changes no outcome of one',
  'history/history.ts revisionsBack: next === 1': 'Spares a read that would find nothing',
  "writing/bulk-job.ts rehearse: command.type === 'create'": 'Narrows a type: the route of creations has no dry run',
  'writing/erasure.ts erase: { key: choreKey(BOOK_CHORE, id), put: { rev: newRevision() }, expect:':
    'Only a chore to clear a late copy or file can come in between, and the erasure’s own does that too',
  'merging/open-moves.ts moveLoan: !copy?.whereabouts?.loan':
    'Narrows a type: without it the next line throws, and the step is tried again',
  'merging/open-moves.ts copySetAside: copyId && copy?.whereabouts?.hold?.id !== id':
    'Spares a transaction that the condition on the circulation would fail',
  'reading-lists/places.ts followMerge: { key: choreKey(LIST_CHORE, list.id), put, expect: unchanged(chore) }':
    'Whoever else gets on with the chore changes the list, whose condition then fails',
  'reading-lists/places.ts finishListChore: getTogether([choreKey(LIST_CHORE, id), listKey(id)])':
    'Spares a transaction that the condition on the list would fail',
  'files/send-parts.ts sendParts: missing === 0': 'Spares a report of progress: the round then has nothing to send',
  'files/send-parts.ts sendParts: missing === 0 (2)': 'Spares a list that would be empty',
  'files/send-parts.ts sendParts: hasFailed': 'Spares tries on a line that is down, and changes no outcome',
  'files/upload-commit.ts finishUploadChore: getTogether<Upload>([uploadKey(id)])':
    'Spares a wait for the next sweep: an upload that still shows as open is left alone',
  'renames/rename-job.ts renamerOf: !renamer': 'Stops a programming error: each kind that the route takes has a room',
  'reversals/reversal-job.ts begin: sleep(SECOND / 2)': 'Paces the looks at a stopping task, and changes no outcome',
  'shelves/merged-entries.ts moveEntry: !into': 'Narrows a type, for a book that has been erased since the last read',
};
