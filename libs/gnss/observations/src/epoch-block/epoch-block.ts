// The stream of bits is described, written and read in the kernels' `packing/epoch-block.ts`.
import { kernels } from '@groundshift/kernels';
import type { Observations, Track } from '../observations';
import { frequencyHz, isSolvedSystem, systemOf } from '../signals';
import { openEnvelope, sealEnvelope } from './envelope';

const SATELLITE_LENGTH = 3;
/** Added to a frequency number, so that 0 can stand for none. */
const FREQUENCY_NUMBER_OFFSET = 8;

type Unpacked = ReturnType<typeof kernels.unpackBlock>['tracks'][number];

function headingOf({ satellite, signal, frequencyNumber }: Track): Unpacked['heading'] {
  return {
    name: satellite + signal,
    khz: Math.round((frequencyHz(systemOf(satellite), signal, frequencyNumber ?? 0) ?? 0) / 1000),
    storedNumber: frequencyNumber === undefined ? 0 : frequencyNumber + FREQUENCY_NUMBER_OFFSET,
  };
}

function trackOf(unpacked: Unpacked): Track {
  const { heading, epoch, codeM, phaseCycles, lossOfLock, strengthDbHz } = unpacked;
  const satellite = heading.name.slice(0, SATELLITE_LENGTH);
  const signal = heading.name.slice(SATELLITE_LENGTH);
  const track: Track = { satellite, signal, epoch, codeM, phaseCycles, lossOfLock };
  if (heading.storedNumber > 0)
    track.frequencyNumber = heading.storedNumber - FREQUENCY_NUMBER_OFFSET;
  if (strengthDbHz) track.strengthDbHz = strengthDbHz;
  return track;
}

/**
 * The stored form of what solutions need: the stored systems, without Doppler, with tags to 0.1 µs,
 * code to 1 mm, phase to 0.001 cycle and strength to 1 dB-Hz. RINEX values come back bit for bit.
 */
export function encodeEpochBlock({ origin, epochS, tracks }: Observations): Uint8Array {
  const stored = tracks
    .filter(({ satellite }) => isSolvedSystem(systemOf(satellite)))
    .map((track) => ({ heading: headingOf(track), track }));
  return sealEnvelope(kernels.packBlock(origin, epochS, stored));
}

/** Throws if the block is damaged, or of a later version. */
export function decodeEpochBlock(bytes: Uint8Array): Observations {
  const { origin, epochS, tracks } = kernels.unpackBlock(openEnvelope(bytes), true);
  return { origin, epochS, tracks: tracks.map(trackOf) };
}

/** A block's epochs without its tracks, at a small part of the cost. */
export function decodeEpochTags(bytes: Uint8Array): Observations {
  const { origin, epochS } = kernels.unpackBlock(openEnvelope(bytes), false);
  return { origin, epochS, tracks: [] };
}
