import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { read } from '../../libs/gnss/formats/src/reading.fixture';
import { damages } from '../fuzz/damage';
import { checkAnyBytes, cutCheck } from '../fuzz/properties';
import { simulatedSamples } from '../fuzz/samples';

const SEED = 20_130_401;
/** Every cut is tried in the last records, and every so many before them. */
const LAST_BYTES = 250;
const STRIDE_BYTES = 37;

describe.each(simulatedSamples())('$name', (sample) => {
  it('keeps only true values wherever it is cut, and loses little to a late cut', async () => {
    const { valueCount, check } = await cutCheck(sample);
    const size = sample.bytes.length;
    let kept = 0;
    for (let length = 0; length < size; length += length < size - LAST_BYTES ? STRIDE_BYTES : 1) {
      kept = Math.max(kept, await check(length));
    }
    expect(kept).toBeGreaterThan(0.7 * valueCount);
  });

  it('gives sound data or a message however it is damaged, in chunks of any size', async () => {
    const property = fc.asyncProperty(damages, fc.nat(500), async (damage, chunkBytes) => {
      await checkAnyBytes(sample, damage(sample.bytes), 30 + chunkBytes);
    });
    await fc.assert(property, { seed: SEED, numRuns: 60 });
  });

  it('is sound to begin with', async () => {
    expect((await read(sample.bytes, sample)).codes).toEqual([]);
  });
});
