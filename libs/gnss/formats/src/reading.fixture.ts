import { mergeObservations } from '@groundshift/observations';
import type { InputItem } from './input-item';
import type { InputLimits } from './limits';
import { readInput } from './read-input';

interface ReadingOptions {
  name?: string;
  chunkBytes?: number;
  limits?: InputLimits;
  approximateTime?: number;
}

export const bytesOf = (content: string | Uint8Array) =>
  typeof content === 'string' ? Buffer.from(content, 'latin1') : Buffer.from(content);

/** Reads a whole input, and sorts what comes of it. */
export async function read(content: string | Uint8Array, options: ReadingOptions = {}) {
  const { name = 'input', chunkBytes = 2 ** 20, limits, approximateTime } = options;
  const bytes = bytesOf(content);
  const chunks = Array.from({ length: Math.ceil(bytes.length / chunkBytes) }, (_, index) =>
    bytes.subarray(index * chunkBytes, (index + 1) * chunkBytes),
  );
  const items: InputItem[] = [];
  for await (const item of readInput({ name, chunks, approximateTime }, limits)) items.push(item);
  const all = <Type extends InputItem['type']>(type: Type) =>
    items.filter((item): item is Extract<InputItem, { type: Type }> => item.type === type);
  const pieces = all('observations').map(({ piece }) => piece);
  const warnings = all('warning').map(({ warning }) => warning);
  const errors = all('error').map(({ error }) => error);
  const observations = mergeObservations(pieces.map((piece) => piece.observations));
  return {
    items,
    files: all('file'),
    pieces,
    observations,
    times: [...observations.epochS].map((epochS) => observations.origin + epochS),
    ephemerides: all('orbits').flatMap(({ orbits }) => orbits.ephemerides),
    precise: all('orbits').flatMap(({ orbits }) => orbits.precise),
    calibrations: all('antennas').flatMap(({ calibrations }) => calibrations),
    warnings,
    errors,
    /** Of warnings and errors. */
    codes: [...warnings, ...errors].map(({ code }) => code),
    isIncomplete: errors.length > 0 || warnings.some(({ leftOut }) => leftOut),
    /** Such as `G01 1C`. */
    trackNames: observations.tracks.map(({ satellite, signal }) => `${satellite} ${signal}`),
    track(name: string) {
      const track = observations.tracks.find((of) => `${of.satellite} ${of.signal}` === name);
      if (!track) throw new Error(`There is no track ${name}`);
      return {
        epoch: [...track.epoch],
        code: [...track.codeM],
        phase: [...track.phaseCycles],
        lossOfLock: [...track.lossOfLock],
        strength: track.strengthDbHz && [...track.strengthDbHz],
      };
    },
  };
}

export type Reading = Awaited<ReturnType<typeof read>>;
