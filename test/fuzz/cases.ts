import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { sharedData } from '../support/prerequisites';
import { damages } from './damage';
import { checkAnyBytes, cutCheck } from './properties';
import { type Sample, simulatedSamples } from './samples';

const FAILURES_FOLDER = '.cache/fuzz';
const MOST_FAILURES = 10;
/** A header and some records. More would only make each case slower. */
const REAL_SAMPLE_BYTES = 24_000;
const CASES_PER_TURN = 10;

function realSamples(): Sample[] {
  const folder = sharedData('formats');
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => !/SOURCE|tenv3|sinex|\.pos$/.test(name))
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile())
    .sort()
    .map((path) => {
      const bytes = path.endsWith('.gz') ? gunzipSync(readFileSync(path)) : readFileSync(path);
      return {
        name: basename(path, '.gz'),
        bytes: Buffer.from(bytes.subarray(0, REAL_SAMPLE_BYTES)),
      };
    });
}

const [seed, seconds] = process.argv.slice(2).map(Number);
const samples = [...simulatedSamples(), ...realSamples()];
const cuts = await Promise.all(samples.map(cutCheck));
const end = performance.now() + 1000 * seconds;
let cases = 0;
let failures = 0;

async function attempt({ name }: Sample, bytes: Buffer, check: () => Promise<unknown>) {
  const label = `${++cases}-${name}`;
  await new Promise((sent) => process.send?.(`case ${label}`, sent));
  try {
    await check();
  } catch (error) {
    failures++;
    mkdirSync(FAILURES_FOLDER, { recursive: true });
    writeFileSync(join(FAILURES_FOLDER, label), bytes);
    console.error(`${join(FAILURES_FOLDER, label)}: ${(error as Error).stack}\n`);
  }
}

for (let turn = 0; performance.now() < end && failures < MOST_FAILURES; turn++) {
  const sample = samples[turn % samples.length];
  const choices = fc.tuple(damages, fc.noBias(fc.nat(sample.bytes.length)), fc.nat(4000));
  for (const [damage, length, chunk] of fc.sample(choices, {
    seed: seed + turn,
    numRuns: CASES_PER_TURN,
  })) {
    const damaged = damage(sample.bytes);
    await attempt(sample, damaged, () => checkAnyBytes(sample, damaged, 50 + chunk));
    await attempt(sample, sample.bytes.subarray(0, length), () =>
      cuts[turn % samples.length].check(length),
    );
  }
}
console.log(`${cases} cases from ${samples.length} samples: ${failures} failures`);
process.exit(failures > 0 ? 1 : 0);
