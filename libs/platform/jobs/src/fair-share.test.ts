import { expect, test } from 'vitest';
import { Priority, type ReadyTask } from '@groundshift/store';
import { FairShare } from './fair-share';

let ids = 0;
function tasks(count: number, fields: Partial<ReadyTask>): ReadyTask[] {
  const plain = { tenantId: 'a', networkId: 'a1', kind: 'session', start: 0, priority: 0 };
  return Array.from({ length: count }, () => ({
    id: `${ids++}`,
    attempts: 0,
    traceparent: null,
    ...plain,
    ...fields,
  }));
}

test("a tenant's backlog takes turns with another tenant's work, however many networks it has", () => {
  const crowd = ['a1', 'a2', 'a3'].flatMap((networkId) => tasks(5, { networkId }));
  const other = tasks(2, { tenantId: 'b', networkId: 'b1', priority: Priority.reprocessing });
  const jobs = new FairShare(1).choose([...crowd, ...other], 5);
  expect(jobs.map(([{ networkId }]) => networkId)).toEqual(['a1', 'b1', 'a2', 'b1', 'a3']);
});

test("fresh data goes ahead of its tenant's reprocessing", () => {
  const old = tasks(3, { priority: Priority.reprocessing });
  const fresh = tasks(2, { networkId: 'a2' });
  expect(new FairShare(1).choose([...old, ...fresh], 3).flat()).toEqual([...fresh, old[0]]);
});

test('a batch keeps to one session, and a task that has had an error goes alone', () => {
  const suspect = tasks(1, { kind: 'solution', attempts: 1 });
  const [today, tomorrow] = [0, 86_400].map((start) => tasks(3, { kind: 'solution', start }));
  const jobs = new FairShare(1).choose([...suspect, ...today, ...tomorrow], 9);
  expect(jobs).toEqual([suspect, today, tomorrow]);
});
