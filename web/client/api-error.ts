import type { ErrorEntry } from '../../shared/fault.ts';

/** A refusal by the API. The status is 0 if there was no answer. */
export class ApiError extends Error {
  readonly status: number;
  readonly errors: ErrorEntry[];
  readonly offset?: number;
  /** In seconds. */
  retryAfter?: number;
  /** Whether an attempt at a write went unanswered, and so may have taken effect. */
  mayBeDone = false;

  constructor(status: number, body: { message?: string; errors?: ErrorEntry[]; offset?: number } = {}) {
    super(body.message);
    this.status = status;
    this.errors = body.errors ?? [];
    this.offset = body.offset;
  }
}

export const hasStatus = (error: unknown, ...statuses: number[]): error is ApiError =>
  error instanceof ApiError && statuses.includes(error.status);

export const hasCode = (error: unknown, code: string): boolean =>
  error instanceof ApiError && error.errors.some((entry) => entry.code === code);

export const isUnclear = (status: number): boolean => status === 0 || status >= 500;

export const asApiError = (error: unknown): ApiError =>
  error instanceof ApiError ? error : new ApiError(400, { message: `${error}` });
