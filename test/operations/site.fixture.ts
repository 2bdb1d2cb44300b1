import { type ApiClient, eventually, networkPath, simulatedFolder } from '@groundshift/testing';

/** Short, so that the tests wait little. Nothing is asserted about time. */
export const SHORT_LEASE = { GROUNDSHIFT_LEASE_SECONDS: 3 };

export const oneDay = () => simulatedFolder('--references 3 --monitors 1 --days 1 --interval 60');
export type Site = Awaited<ReturnType<typeof oneDay>>;

/** It sends again whatever gets 503. The monitor comes last, so that it has no cause to be solved twice. */
export async function feed(client: ApiClient, network: string, { table, files }: Site) {
  const insist = (send: () => Promise<unknown>) =>
    eventually(`the network ${network} to take its data`, () =>
      send().then(
        () => true,
        (error) =>
          /: 503 /.test(error.message)
            ? false
            : /: 409 /.test(error.message) || Promise.reject(error),
      ),
    );
  await insist(() => client.post('/v1/networks', { name: network }));
  await insist(() => client.send('PUT', `${networkPath(network)}/stations`, table));
  for (const file of files.toSorted((a, b) => +/M001_/.test(a) - +/M001_/.test(b)))
    await insist(() => client.upload(network, file));
}

/** Waits until all is worked through without a failure, and the monitor has its one fixed solution. */
export async function solved(client: ApiClient, network: string) {
  await eventually(`the network ${network} to be solved`, async () => {
    const { body } = await client.request('GET', `${networkPath(network)}/status`);
    if (body.failed > 0)
      throw new Error(JSON.stringify(await client.get(`${networkPath(network)}/failed-jobs`)));
    return body.pending === 0;
  });
  return (await client.series(network, 'M001')).map(
    ({ status, revision }) => `${status} ${revision}`,
  );
}

export const readiness = async (url: string) => (await fetch(`${url}/readyz`)).status;
export const becomes = (url: string, status: number) =>
  eventually(`/readyz to be ${status}`, async () => (await readiness(url)) === status);
