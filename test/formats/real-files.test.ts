import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { groundshift, hasSharedData, sharedData } from '@groundshift/testing';
import type { FileSummary } from '../../apps/cli/src/inspection/file-summary';
import { read, type Reading } from '../../libs/gnss/formats/src/reading.fixture';

const KIND_OF_FOLDER = Object.entries({
  'rinex-nav': 'navigation',
  sp3: 'orbit',
  antex: 'antenna',
  rtcm3: 'raw',
  ubx: 'raw',
  crinex: 'observation',
  'rinex-obs-[234]': 'observation',
});

const isInput = (path: string) => path.includes('/') && !/SOURCE|sinex|tenv3|rtklib-pos/.test(path);
const readShared = (path: string) => read(readFileSync(sharedData(path)));

/** Headers, tags, values and flags, as bytes: comparing arrays by element would take minutes. */
const fingerprint = ({ pieces }: Reading) =>
  JSON.stringify(pieces, (_key, value) =>
    ArrayBuffer.isView(value)
      ? Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('base64')
      : value,
  );

describe.runIf(hasSharedData())('real files', () => {
  it('are each read by inspect, or it says why one holds nothing usable', async () => {
    const { stdout } = await groundshift(['inspect', sharedData('formats'), '--json']);
    const summaries = (JSON.parse(stdout) as FileSummary[]).filter(({ file }) => isInput(file));
    const paths = readdirSync(sharedData('formats'), { recursive: true, encoding: 'utf8' });
    expect(summaries).toHaveLength(paths.filter(isInput).length);
    for (const { file, kind, epochs, antennas, warnings } of summaries) {
      const folder = KIND_OF_FOLDER.find(([name]) => new RegExp(`formats/${name}`).test(file));
      expect(kind, file).toMatch(folder?.[1] ?? /observation|navigation/);
      if (kind !== 'raw') expect(warnings.filter((warning) => warning.left_out)).toEqual([]);
      if (epochs > 0 || antennas) continue;
      const reasons = warnings.map(({ message }) => message).join();
      expect(reasons, file).toMatch(kind === 'raw' ? /--date|no usable measurements/ : /GLONASS/);
    }
  });

  it('equal their plain twins when Hatanaka-compressed, in all values and flags', async () => {
    const paths = readdirSync(sharedData(), { recursive: true, encoding: 'utf8' });
    const twinOf = (path: string) =>
      path.replace(/crx$/, 'rnx').replace(/(?<=\.\d\d)d$/i, (d) => (d === 'd' ? 'o' : 'O'));
    const pairs = paths
      .map((path) => [path, twinOf(path)])
      .filter(([path, twin]) => twin !== path && paths.includes(twin));
    pairs.push(['formats/crinex-1/york0440.15d', 'formats/crinex-1/york0440.zip']);
    expect(pairs).toHaveLength(15);
    for (const [path, twin] of pairs) {
      const [compact, plain] = [await readShared(path), await readShared(twin)];
      expect(compact.files[0].format).toContain('Hatanaka');
      expect(compact.times.length).toBeGreaterThan(0);
      expect(fingerprint(compact) === fingerprint(plain), path).toBe(true);
    }
  });

  it('give the same data in every container', async () => {
    const { pieces } = await readShared('formats/compressed/sample.rnx');
    expect(pieces).toHaveLength(1);
    for (const ending of ['rnx.Z', 'rnx.gz', 'crx', 'crx.Z', 'crx.gz', 'crx.bz2', 'crx.zip']) {
      expect((await readShared(`formats/compressed/sample.${ending}`)).pieces).toEqual(pieces);
    }
  });
});
