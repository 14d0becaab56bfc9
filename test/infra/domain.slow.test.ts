import { App, Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { RestApi } from 'aws-cdk-lib/aws-apigateway';
import { expect, test } from 'vitest';
import { domainInContext, serveAt } from '../../infra/domain.ts';
import { Shelfstack } from '../../infra/index.ts';
import { useStack } from '../support/stack.ts';
import { appWithBundles } from './bundles.ts';

const certificate = 'arn:aws:acm:us-east-1:000000000000:certificate/books';
const hostedZone = { hostedZoneId: 'ZONE', zoneName: 'example.org' };
const stackWith = (domain) => new Stack(new App({ context: { domain } }), 'Library');

function gatewayAt(domain) {
  const stack = stackWith(domain);
  const restApi = new RestApi(stack, 'Gateway');
  restApi.root.addMethod('ANY');
  serveAt(restApi, domainInContext(stack));
  return Template.fromStack(stack);
}

test('the stage is mapped to the root of the domain, which gets its record and is the API’s URL', () => {
  const domain = { name: 'books.example.org', certificate, hostedZone };
  const stack = new Stack(appWithBundles({ domain }), 'Library');
  const { url } = new Shelfstack(stack, 'Shelfstack', { domain: domainInContext(stack) });
  const template = Template.fromStack(stack);
  const only = (type) => Object.values(template.findResources(`AWS::${type}`)).map(({ Properties }) => Properties);
  const { ApiUrl, DomainTarget } = template.toJSON().Outputs;
  expect([url, ApiUrl.Value]).toEqual(['https://books.example.org/v1', 'https://books.example.org/v1']);
  expect(only('ApiGateway::DomainName')).toEqual([
    {
      DomainName: 'books.example.org',
      EndpointConfiguration: { Types: ['REGIONAL'] },
      RegionalCertificateArn: certificate,
      SecurityPolicy: 'TLS_1_2',
    },
  ]);
  expect(only('ApiGateway::BasePathMapping').map((it) => Object.keys(it).sort())).toEqual([
    ['DomainName', 'RestApiId', 'Stage'],
  ]);
  expect(only('Route53::RecordSet')).toMatchObject([
    { Name: 'books.example.org.', Type: 'A', HostedZoneId: 'ZONE', AliasTarget: { DNSName: DomainTarget.Value } },
  ]);
});

test('without a zone no record is made', () => {
  const template = gatewayAt(JSON.stringify({ name: 'example.org', certificate }));
  expect(template.findResources('AWS::Route53::RecordSet')).toEqual({});
});

test.each([
  [{ name: 'https://books.example.org', certificate }, 'must be a lower-case host'],
  [{ name: 'books.notexample.org', certificate, hostedZone }, 'is not in the zone example.org'],
  ['books.example.org', 'the ARN of a certificate'],
])('the domain %j fails synthesis', (domain, message) => {
  expect(() => gatewayAt(domain)).toThrow(message);
});

const api = useStack({ stage: 'prod' });

test('under a domain, no link, feed, page or description has the stage or the gateway’s host', async () => {
  const { id } = await api.admin.book({ title: 'Linked', authors: ['Some One'] });
  await api.admin.upload(Buffer.from('text'), { filename: 'linked.txt', bookId: id });
  api.stack.gateway.reshape = (event) => ({
    ...event,
    multiValueHeaders: {
      ...event.multiValueHeaders,
      host: [],
      Host: ['books.example.org'],
      'X-Forwarded-Proto': ['https'],
    },
    requestContext: { ...event.requestContext, path: event.path, domainName: 'books.example.org' },
  });
  const asked = [
    ...['', '/books', `/books/${id}`, '/search?q=linked'].flatMap((path) => [
      [path, 'text/html'],
      [path, 'application/hal+json'],
    ]),
    ...['/opds', '/opds/books', '/opds2', '/changes', '/openapi.json', '/api.raml', `${api.origin}/`].map((path) => [
      path,
      '*/*',
    ]),
  ];
  for (const [path, accept] of asked) {
    const { status, headers, text } = await api.admin.get(path, { accept });
    const all = JSON.stringify(headers) + text;
    const found = ['https://books.example.org', '/prod/', api.origin].map((part) => all.includes(part));
    expect([status < 400, ...found], `${path} as ${accept}`).toEqual([true, true, false, false]);
  }
});
