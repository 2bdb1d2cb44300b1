import { expect, test } from 'vitest';
import { connect } from '@groundshift/runtime';
import { freePort } from '@groundshift/testing';
import { outlastingOutages } from './outlast-outages';

const nowhere = `postgresql://127.0.0.1:${await freePort()}/none`;
const never = new AbortController().signal;

test('gives up on an address that has never answered, and names it', async () => {
  await expect(outlastingOutages(never, 300)(() => connect(nowhere))).rejects.toThrow(
    /PostgreSQL at 127.0.0.1:\d+ cannot be used .* Check DATABASE_URL/,
  );
});

test('waits without limit for a database that has answered before', async () => {
  const patiently = outlastingOutages(never, -1);
  await patiently(() => Promise.resolve());
  let tries = 0;
  expect(await patiently(async () => (++tries < 3 ? connect(nowhere) : 'up'))).toBe('up');
});

test('does not repeat a step that failed for another reason', async () => {
  let tries = 0;
  const step = () => Promise.reject(new Error(`try ${++tries}`));
  await expect(outlastingOutages(never)(step)).rejects.toThrow('try 1');
});

test('stops waiting when the process is told to stop', async () => {
  const stopping = AbortSignal.abort();
  await expect(outlastingOutages(stopping)(() => connect(nowhere))).rejects.toBe(stopping.reason);
});
