import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parse, parseAllDocuments } from 'yaml';
import { readApiConfiguration } from '@groundshift/api';
import { readCasterSettings } from '@groundshift/ingest';
import { SERVICES } from '@groundshift/jobs';
import { readConfiguration, SOFTWARE_VERSION } from '@groundshift/runtime';

// No container engine is needed: these hold the files to the program and to each other.

const text = (name: string) => readFileSync(new URL(name, import.meta.url), 'utf8');
const documents = (name: string) =>
  parseAllDocuments(text(`kubernetes/${name}`)).map((one) => one.toJS());

/** What the cluster tests run as plain processes. */
const COMMANDS = Object.fromEntries([
  ['api', ['api', '--port', '8080']],
  ...SERVICES.map((service) => [service, ['worker', service, '--port', '8080']]),
]);

test('the Dockerfile copies only what exists and is let into its context', () => {
  const allowed = text('Dockerfile.dockerignore').match(/(?<=^!).*/gm);
  const sources = [...text('Dockerfile').matchAll(/^COPY (?!--from)(.*) \S+$/gm)].flatMap(
    ([, list]) => list.split(' '),
  );
  expect(sources.filter((source) => !existsSync(source))).toEqual([]);
  expect(sources.toSorted()).toEqual(allowed!.toSorted());
});

describe('the Compose file', () => {
  const { services } = parse(text('compose.yaml'), { merge: true });

  test.each(Object.keys(COMMANDS))('runs %s of this version with a valid configuration', (name) => {
    const { command, image, environment } = services[name];
    expect({ command, image }).toEqual({
      command: COMMANDS[name],
      image: `groundshift:${SOFTWARE_VERSION}`,
    });
    // Compose leaves a variable without a value unset, unless the host has it.
    const filled = JSON.parse(
      JSON.stringify(environment, (_, value) => value ?? undefined)
        .replace(/\$\{\w+:-\}/g, '')
        .replace(/\$\{.*?\}/g, 'secret'),
    );
    const { databaseUrl, redisUrl } = readConfiguration({}, filled);
    expect([databaseUrl, redisUrl].map((url) => new URL(url!).hostname)).toEqual(
      Object.keys(services[name].depends_on),
    );
    expect(readApiConfiguration({}, filled).adminKey).toBe(name === 'api' ? 'secret' : undefined);
  });

  test('has no default secret, and publishes only the API, on loopback', () => {
    expect(text('compose.yaml').match(/\$\{\w+(PASSWORD|KEY)(?!:\?)/g)).toBeNull();
    const ports = Object.values<{ ports?: string[] }>(services).flatMap(
      (service) => service.ports ?? [],
    );
    expect(ports).toEqual(['127.0.0.1:8080:8080']);
  });
});

test('the optional files publish the port on which the ingest workers then listen', () => {
  const { environment, ports } = parse(text('compose.caster.yaml')).services.ingest;
  const told = { ...environment, GROUNDSHIFT_CASTER_ADDRESS: 'gnss.example.org' };
  const { port, publicHost } = readCasterSettings({}, told);
  expect({ ports, publicHost }).toEqual({
    ports: [`${port}:${port}`],
    publicHost: 'gnss.example.org',
  });
  const [{ spec }] = documents('caster.yaml');
  const ingest = documents('workers.yaml').find(({ metadata }) => metadata.name === 'ingest');
  expect(spec).toMatchObject({
    selector: ingest.spec.selector.matchLabels,
    ports: [{ targetPort: port }],
  });
});

describe('the Kubernetes manifests', () => {
  const [{ resources, images }] = documents('kustomization.yaml');
  const objects = (resources as string[]).flatMap(documents);
  const find = (kind: string, name: string) =>
    objects.find((one) => one.kind === kind && one.metadata.name === name);

  test.each(Object.keys(COMMANDS))('run %s of this version', (name) => {
    const { selector, template } = find('Deployment', name).spec;
    expect(template.metadata.labels).toMatchObject(selector.matchLabels);
    expect(template.spec.containers).toMatchObject([{ name: 'groundshift', args: COMMANDS[name] }]);
    expect(images).toEqual([{ name: template.spec.containers[0].image, newTag: SOFTWARE_VERSION }]);
  });

  test.each(SERVICES)('scale %s on the depth of its own queue', (service) => {
    expect(find('Deployment', service).spec.replicas).toBeUndefined();
    expect(find('ScaledObject', service).spec).toMatchObject({
      scaleTargetRef: { name: service },
      triggers: [
        { metadata: { query: `max(groundshift_queue_jobs{queue="${service}",state="waiting"})` } },
      ],
    });
  });
});
