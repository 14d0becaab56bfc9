import type { VNode } from 'preact';
import { Fault, found } from '../../shared/fault.ts';
import type { Document } from '../../shared/http/document.ts';
import type { CallParameter } from '../islands/call-form.tsx';
import { Island } from '../islands/islands.tsx';
import { Table } from '../parts/table.tsx';
import { urlOf, useView } from '../parts/view.ts';
import { NeedsScript, signInAlone } from './account-pages.tsx';
import { Heading } from './list-parts.tsx';
import type { Drawn, PageContext } from './page-context.ts';

// The explorer is drawn from the published OpenAPI description, of which these are the parts that it reads.

type Content = Record<string, { schema: object; example?: unknown }>;

interface Answer {
  $ref?: string;
  description?: string;
  content?: Content;
}

interface Operation {
  operationId: string;
  tags: [string];
  summary: string;
  description?: string;
  parameters?: CallParameter[];
  requestBody?: { content: Content };
  responses: Record<string, Answer>;
}

interface Description {
  paths: Record<string, Record<string, Operation> & { parameters: CallParameter[] }>;
  components: { responses: Record<string, Answer>; schemas: Record<string, object> };
}

interface Call extends Operation {
  method: string;
  path: string;
  parameters: CallParameter[];
}

function callsIn({ paths }: Description): Call[] {
  return Object.entries(paths).flatMap(([path, { parameters, ...operations }]) =>
    Object.entries(operations).map(([method, operation]) => ({
      ...operation,
      method: method.toUpperCase(),
      path,
      parameters: [...parameters, ...(operation.parameters ?? [])],
    })),
  );
}

const Method = ({ method }: Call): VNode => <span class={`badge method ${method}`}>{method}</span>;

function Index({ calls }: { calls: Call[] }): VNode {
  const view = useView();
  // Every path has the HEAD and OPTIONS that follow from its other methods.
  const declared = calls.filter(({ operationId }) => !/(Head|Options)$/.test(operationId));
  return (
    <>
      <h1>{view.say('explorer')}</h1>
      <p>
        {view.say('explorerHint')} <a href={`${view.base}/v1/openapi.json`}>openapi.json</a>,{' '}
        <a href={`${view.base}/v1/api.raml`}>api.raml</a>
      </p>
      {[...Map.groupBy(declared, ({ tags }) => tags[0])].map(([tag, group]) => (
        <section lang="en">
          <h2>{tag}</h2>
          <ul class="calls">
            {group.map((call) => (
              <li>
                <a href={urlOf(view, '/docs', { call: call.operationId })}>
                  <Method {...call} /> <code>{call.path}</code>
                </a>
                <small>{call.summary}</small>
              </li>
            ))}
          </ul>
        </section>
      ))}
    </>
  );
}

/** The named schemas that these refer to, directly or through one another. */
function schemasBehind(roots: unknown[], { components }: Description): [string, object | undefined][] {
  const namesIn = (part: unknown): string[] => JSON.stringify(part).match(/(?<=#\/components\/schemas\/)\w+/g) ?? [];
  const names = new Set(namesIn(roots));
  for (const name of names) for (const inner of namesIn(components.schemas[name])) names.add(inner);
  return [...names].map((name) => [name, components.schemas[name]]);
}

function OneCall({ call, description }: { call: Call; description: Description }): VNode {
  const view = useView();
  const { say, viewer } = view;
  const taken = call.requestBody?.content ?? {};
  const answers = Object.entries(call.responses).map(([status, answer]) => ({
    status,
    ...(description.components.responses[answer.$ref?.split('/').at(-1) ?? ''] ?? answer),
  }));
  const rows = answers.map(({ status, description: meaning, content = {} }) => ({
    key: status,
    cells: [status, <span lang="en">{meaning}</span>, Number(status) < 400 && Object.keys(content).join(', ')],
  }));
  const schemas = schemasBehind([taken, ...answers.map(({ content }) => content?.['application/json'])], description);
  const bodies = Object.entries(taken).map(([type, { schema, example }]) => ({
    type,
    isFile: 'format' in schema,
    example: example === undefined ? '' : JSON.stringify(example, null, 2),
  }));
  return (
    <>
      <Heading title={`${call.method} ${call.path}`}>
        <a href={urlOf(view, '/docs')}>{say('explorer')}</a>
      </Heading>
      <p lang="en">
        {call.summary}. {call.description}
      </p>
      <section class="panel">
        <p class="notice">{viewer ? say('callIsReal', { name: viewer.username }) : say('callIsAnonymous')}</p>
        <NeedsScript />
        <Island is="CallForm" method={call.method} path={call.path} parameters={call.parameters} bodies={bodies} />
      </section>
      <h2>{say('answers')}</h2>
      <Table label={say('answers')} columns={[say('status'), say('description'), say('format')]} rows={rows} />
      <h2>{say('schemas')}</h2>
      {schemas.map(([name, schema]) => (
        <details lang="en">
          <summary>{name}</summary>
          <pre>{JSON.stringify(schema, null, 2)}</pre>
        </details>
      ))}
    </>
  );
}

export async function explorerPage(context: PageContext, { data }: Document): Promise<Drawn> {
  if (context.isShut) return signInAlone(context);
  const { file } = await context.get('/openapi.json');
  if (!file) throw new Fault('unavailable', 'The description cannot be read just now', { retryAfter: 1 });
  const description: Description = JSON.parse(file.text);
  const calls = callsIn(description);
  const { call: id } = data as { call?: string };
  const call = id === undefined ? undefined : found(calls.find(({ operationId }) => operationId === id));
  const main = (
    <div class="explorer">{call ? <OneCall call={call} description={description} /> : <Index calls={calls} />}</div>
  );
  return { title: call?.operationId ?? context.view.say('explorer'), main, layout: 'narrow' };
}
