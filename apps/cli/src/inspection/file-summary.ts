import { extent, groups } from 'd3-array';
import type { FileKind } from '@groundshift/formats';
import { formatGpsTime, type GpsTime } from '@groundshift/geodesy';
import type { ObservationQuality, StationHeader } from '@groundshift/observations';
import type { FileContents } from './file-contents';

export interface HeaderSummary {
  marker: string | null;
  receiver: string | null;
  receiver_serial: string | null;
  antenna: string | null;
  antenna_serial: string | null;
  antenna_height_m: number | null;
  position_m: readonly number[] | null;
}

interface CodeAndStrength {
  multipath_m: number | null;
  signal_strength_dbhz: number | null;
}

export interface SignalSummary extends CodeAndStrength {
  signal: string;
  satellites: number;
  codes: number;
  phases: number;
  slips: number;
}

export interface QualitySummary extends CodeAndStrength {
  interval_s: number | null;
  grid_offset_s: number | null;
  completeness: number;
  gaps: number;
  missing_s: number;
  longest_gaps: { start: string; end: string }[];
  slips: number;
  dual_frequency: boolean;
  systems: { system: string; satellites: number; signals: SignalSummary[] }[];
}

export interface OrbitSummary {
  ephemerides: number;
  unhealthy: number;
  systems: { system: string; satellites: number }[];
}

/** An element of `inspect --json`. The quality figures are there only with observations. */
export interface FileSummary extends Partial<QualitySummary> {
  file: string;
  kind: FileKind;
  format: string;
  station: string | null;
  first: string | null;
  last: string | null;
  epochs: number;
  headers?: HeaderSummary[];
  orbits?: OrbitSummary;
  antennas?: { type: string; serial_number: string | null }[];
  /** Why the file could not be read to its end. It is also the last of `warnings`. */
  error: string | null;
  warnings: { code: string; message: string; file: string; line?: number; left_out: boolean }[];
}

export function summariseFile(contents: FileContents): FileSummary {
  const { file, kind, format, headers, orbitTimes, antennas } = contents;
  const quality = contents.quality.figures();
  const [first, last] = quality ? [quality.first, quality.last] : extent(orbitTimes);
  return {
    file,
    kind,
    format,
    station: headers.find(({ markerName }) => markerName)?.markerName ?? null,
    first: formatTime(first),
    last: formatTime(last),
    epochs: quality?.epochs ?? orbitTimes.size,
    ...(quality && { headers: headers.map(summariseHeader), ...summariseQuality(quality) }),
    ...(orbitTimes.size > 0 && { orbits: summariseOrbits(contents) }),
    ...(antennas.length > 0 && {
      antennas: antennas.map(({ type, serialNumber }) => ({
        type,
        serial_number: serialNumber ?? null,
      })),
    }),
    error: contents.error ?? null,
    warnings: contents.warnings.map(({ code, message, line, leftOut = false }) => ({
      code,
      message,
      file,
      line,
      left_out: leftOut,
    })),
  };
}

function summariseHeader(header: StationHeader): HeaderSummary {
  return {
    marker: header.markerName ?? null,
    receiver: header.receiverType ?? null,
    receiver_serial: header.receiverSerial ?? null,
    antenna: header.antennaType ?? null,
    antenna_serial: header.antennaSerial ?? null,
    antenna_height_m: header.eccentricityM?.[2] ?? null,
    position_m: header.approximatePosition ?? null,
  };
}

function summariseQuality(quality: ObservationQuality): QualitySummary {
  const { grid, gaps } = quality;
  return {
    interval_s: grid?.intervalS ?? null,
    grid_offset_s: grid?.offsetS ?? null,
    completeness: Number(quality.completeness.toFixed(5)),
    gaps: gaps.count,
    missing_s: Number(gaps.missingS.toFixed(1)),
    longest_gaps: gaps.longest.map(({ start, end }) => ({
      start: formatGpsTime(start),
      end: formatGpsTime(end),
    })),
    slips: quality.slips,
    ...codeAndStrength(quality),
    dual_frequency: quality.isDualFrequency,
    systems: quality.systems.map(({ system, satellites, signals }) => ({
      system,
      satellites,
      signals: signals.map(({ multipathM, strengthDbHz, ...counts }) => ({
        ...counts,
        ...codeAndStrength({ multipathM, strengthDbHz }),
      })),
    })),
  };
}

function codeAndStrength(figures: { multipathM?: number; strengthDbHz?: number }): CodeAndStrength {
  const { multipathM, strengthDbHz } = figures;
  return {
    multipath_m: multipathM === undefined ? null : Number(multipathM.toFixed(3)),
    signal_strength_dbhz: strengthDbHz === undefined ? null : Number(strengthDbHz.toFixed(1)),
  };
}

function summariseOrbits(contents: FileContents): OrbitSummary {
  const bySystem = groups(contents.orbitSatellites, (satellite) => satellite[0]);
  return {
    ephemerides: contents.ephemerides,
    unhealthy: contents.unhealthyEphemerides,
    systems: bySystem.map(([system, { length }]) => ({ system, satellites: length })),
  };
}

function formatTime(time?: GpsTime): string | null {
  return time === undefined ? null : formatGpsTime(time);
}
