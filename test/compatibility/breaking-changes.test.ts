import { describe, expect, it } from 'vitest';
import { breakingChanges } from './breaking-changes';

function example() {
  const thing = {
    type: 'object',
    required: ['name'],
    properties: { name: { type: 'string' }, state: { type: 'string', enum: ['on', 'off'] } },
  };
  const body = { type: 'object', properties: { name: { type: 'string', maxLength: 64 } } };
  const limit = { name: 'limit', in: 'query', schema: { type: 'integer', default: 10 } };
  const post = {
    'x-role': 'write',
    parameters: [limit],
    requestBody: { content: { 'application/json': { schema: body } } },
    responses: {
      201: { content: { 'application/json': { schema: { $ref: '#/components/schemas/Thing' } } } },
    },
  };
  const document = { paths: { '/things': { post } }, components: { schemas: { Thing: thing } } };
  return { document, post, thing, body, limit };
}

function after(change) {
  const changed = example();
  change(changed);
  return breakingChanges(example().document, changed.document);
}

describe('breakingChanges', () => {
  it.each([
    ['POST /things: is gone', ({ document }) => delete document.paths['/things']],
    ['needs a higher role', ({ post }) => (post['x-role'] = 'admin')],
    ['the status 201 is gone', ({ post }) => (post.responses = { 200: post.responses[201] })],
    ['query.limit: is gone', ({ post }) => (post.parameters = [])],
    ['query.limit: is now required', ({ limit }) => (limit.required = true)],
    ['query.limit: the default changed', ({ limit }) => (limit.schema.default = 20)],
    ['body.name: is now required', ({ body }) => (body.required = ['name'])],
    ['body.name: maxLength is tighter', ({ body }) => (body.properties.name.maxLength = 32)],
    ['201.name: is gone', ({ thing }) => delete thing.properties.name],
    ['201.name: may now be absent', ({ thing }) => (thing.required = [])],
    ['201.name: may now be null', ({ thing }) => (thing.properties.name.nullable = true)],
    ['201.name: was string, is integer', ({ thing }) => (thing.properties.name.type = 'integer')],
    ['the value off is gone', ({ thing }) => thing.properties.state.enum.pop()],
  ])('reports "%s"', (message, change) => {
    expect(after(change)).toEqual([expect.stringContaining(message)]);
  });

  it('lets routes, fields, values and limits grow', () => {
    const changes = after(({ document, post, thing, body }) => {
      document.paths['/others'] = { post };
      post.parameters.push({ name: 'sort', in: 'query', schema: { type: 'string' } });
      thing.properties.size = { type: 'integer' };
      thing.required.push('size');
      thing.properties.state.enum.push('broken');
      body.properties.name.maxLength = 128;
    });
    expect(changes).toEqual([]);
  });
});
