import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { inSession, REFUSALS } from '../client/api.ts';
import { ApiError } from '../client/api-error.ts';
import { useAction, useReady } from '../client/hooks.ts';
import { tokenFor } from '../client/session.ts';
import { FilePicker } from '../forms/buttons.tsx';
import { Control } from '../forms/fields.tsx';
import { Problem } from '../forms/problem.tsx';
import { pathWith, useView } from '../parts/view.ts';

/** As OpenAPI has it. */
export interface CallParameter {
  name: string;
  in: 'path' | 'query' | 'header';
  description?: string;
  required?: boolean;
  schema: { enum?: string[] };
}

interface Props {
  method: string;
  path: string;
  parameters: CallParameter[];
  bodies: { type: string; isFile: boolean; example: string }[];
}

interface Outcome {
  url: string;
  /** Absent for a redirect, which a browser hides from a script. */
  text?: string;
}

/** A refusal that is on the screen already, and needs words only if the session or the role is its cause. */
class Shown extends ApiError {}

const ACCEPT: CallParameter = { name: 'Accept', in: 'header', schema: {} };
const MOST_SHOWN = 100_000;

const quoted = (word: string): string => `'${word.replaceAll("'", `'\\''`)}'`;

async function transcript(response: Response): Promise<string> {
  const text = await response.text();
  const isJson = text && /json/.test(response.headers.get('content-type') ?? '');
  const body = isJson ? JSON.stringify(JSON.parse(text), null, 2) : text;
  const headers = [...response.headers].map(([name, value]) => `${name}: ${value}`);
  return [response.status, ...headers, '', body.length > MOST_SHOWN ? `${body.slice(0, MOST_SHOWN)}…` : body].join(
    '\n',
  );
}

/** Makes one call as it is typed, once, and shows the answer whatever its status. */
export function CallForm({ method, path, parameters, bodies }: Props): VNode {
  const { say, base, viewer } = useView();
  const [values, setValues] = useState<Record<string, string>>({});
  const [form, setForm] = useState(bodies[0]);
  const [file, setFile] = useState<File>();
  const [outcome, setOutcome] = useState<Outcome>();
  const { busy, error, run } = useAction();

  const all = [...parameters, ACCEPT];
  const idOf = (parameter: CallParameter): string => `${parameter.in}-${parameter.name}`;
  const given = (place: CallParameter['in']): Record<string, string> =>
    Object.fromEntries(
      all.filter((one) => one.in === place && values[idOf(one)]).map((one) => [one.name, `${values[idOf(one)]}`]),
    );
  const filled = path.replace(/\{(\w+)\}/g, (blank, name: string) => encodeURIComponent(given('path')[name] ?? blank));
  const url = base + pathWith(filled, given('query'));
  const headers = { ...(form && { 'Content-Type': form.type }), ...given('header') };
  const command = [
    `curl ${method === 'HEAD' ? '-I' : `-i -X ${method}`} ${quoted(url)}`,
    ...(viewer ? ['-H "x-access-token: $TOKEN"'] : []),
    ...Object.entries(headers).map(([name, value]) => `-H ${quoted(`${name}: ${value}`)}`),
    ...(form
      ? [form.isFile ? `--data-binary @${quoted(file?.name ?? 'FILE')}` : `--data-raw ${quoted(form.example)}`]
      : []),
  ];

  const [isJudged, setJudged] = useState(false);
  const isLacking = (one: CallParameter): boolean => one.in === 'path' && !values[idOf(one)];

  async function attempt(): Promise<void> {
    setOutcome(undefined);
    const token = tokenFor(base, viewer?.username);
    const request = new Request(url, {
      method,
      headers: { ...headers, ...(token && { 'x-access-token': token }) },
      body: form?.isFile ? file : form?.example,
      cache: 'no-store',
      // Following one would carry the token to the bucket.
      redirect: 'manual',
    });
    const response = await fetch(request).catch(() => Promise.reject(new ApiError(0)));
    setOutcome({ url, text: response.type === 'opaqueredirect' ? undefined : await transcript(response) });
    if (REFUSALS.includes(response.status)) throw new Shown(response.status);
  }
  const send = (event: Event): void => {
    event.preventDefault();
    setJudged(true);
    if (all.some(isLacking)) return;
    void run(() => inSession(attempt).catch((failure: unknown) => failure instanceof Shown || Promise.reject(failure)));
  };

  const controls = (isHeader: boolean): VNode => (
    <div class="fields" lang="en">
      {all
        .filter((one) => (one.in === 'header') === isHeader)
        .map((one) => (
          <Control
            id={idOf(one)}
            label={one.name}
            hint={one.description}
            required={one.required}
            error={isJudged && isLacking(one) ? { resource: 'Request', code: 'field_mandatory' } : undefined}
            options={one.schema.enum && ['', ...one.schema.enum].map((value) => [value, value])}
            value={values[idOf(one)] ?? ''}
            onChange={(value) => setValues({ ...values, [idOf(one)]: value })}
          />
        ))}
    </div>
  );

  return (
    <form aria-label={`${method} ${path}`} onSubmit={send}>
      <fieldset disabled={!useReady()}>
        {controls(false)}
        {form && (
          <Control
            id="type"
            label="Content-Type"
            options={bodies.map(({ type }) => [type, type])}
            value={form.type}
            onChange={(type) => setForm(bodies.find((one) => one.type === type))}
          />
        )}
        {form?.isFile && <FilePicker label={file?.name ?? say('addFile')} take={([chosen]) => setFile(chosen)} />}
        {form && !form.isFile && (
          <Control
            id="body"
            label={say('body')}
            type="lines"
            value={form.example}
            onChange={(example) => setForm({ ...form, example })}
          />
        )}
        <details>
          <summary>{say('headers')}</summary>
          {controls(true)}
        </details>
        <pre class="command">{command.join(' \\\n  ')}</pre>
        <button type="submit" class="primary" aria-disabled={busy}>
          {say('send')}
        </button>
      </fieldset>
      <Problem error={error} />
      <div role="status">
        {outcome?.text && <pre class="answer">{outcome.text}</pre>}
        {outcome && !outcome.text && (
          <p>
            {say('redirected')} {method === 'GET' && <a href={outcome.url}>{say('followIt')}</a>}
          </p>
        )}
      </div>
    </form>
  );
}
