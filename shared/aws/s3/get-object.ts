import { environment } from '../../settings.ts';
import { SECOND } from '../../time.ts';
import { ownEndpoint, regionalHost, send, withRetries } from '../signed-calls.ts';

// Reading an object needs nothing of the SDK, which a cold search would otherwise have to load before it could begin.

/** What S3 has refused. It has the name that S3 gives it. */
class S3Error extends Error {
  readonly status: number;

  constructor(status: number, xml: string) {
    super(/<Message>([^<]*)/.exec(xml)?.[1] ?? `S3 answered ${status}`);
    this.name = /<Code>([^<]*)/.exec(xml)?.[1] ?? 'S3Error';
    this.status = status;
  }
}

/** An operator's command sets BUCKET_URL. Otherwise the bucket is addressed as `s3()` addresses it. */
export function objectUrl(key: string): URL {
  const [bucket, own] = [environment('BUCKET'), ownEndpoint('s3')?.replace(/\/$/, '')];
  const base = process.env.BUCKET_URL || (own ? `${own}/${bucket}` : `https://${bucket}.${regionalHost('s3')}`);
  return new URL(`${base.replace(/\/$/, '')}/${key.split('/').map(encodeURIComponent).join('/')}`);
}

/** An object, or its bytes from `start` up to but without `end`; `undefined` if there is no such object. */
export function getObject(key: string, range?: { start: number; end: number }): Promise<Buffer | undefined> {
  const headers: Record<string, string> = range ? { Range: `bytes=${range.start}-${range.end - 1}` } : {};
  return withRetries(async () => {
    const url = objectUrl(key);
    const { status, body } = await send({ service: 's3', method: 'GET', url, headers, patience: 20 * SECOND });
    if (status === 200 || status === 206) return body;
    const error = new S3Error(status, body.toString());
    if (error.name !== 'NoSuchKey') throw error;
    return undefined;
  });
}
