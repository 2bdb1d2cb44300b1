import { alignAntennaType } from '@groundshift/antennas';
import { InputError } from '@groundshift/diagnostics';
import type { GpsTime } from '@groundshift/geodesy';
import {
  isFrequencyNumber,
  type SatelliteId,
  serialNumberOf,
  type StationHeader,
} from '@groundshift/observations';
import type { FileReport } from '../file-report';
import { parseSatellite } from '../satellite-names';
import { decodeName } from '../text/encodings';
import { parseNumber, parseNumbers } from '../text/numbers';
import { quoted } from '../text/quoted';
import { calendarTime, type TimeSystem, timeSystemNamed } from '../time-systems';
import type { HeaderLine } from './header-line';

/** The key of RINEX 2's one list of types, and of a factor that has no list of its own. */
export const ALL = '*';

/** Real receivers list under 50 types for a system. */
const MAX_TYPES = 200;

/** A file of one system keeps that system's time unless it says otherwise. */
const DEFAULT_TIME_SYSTEMS: Record<string, string | undefined> = { R: 'GLO', C: 'BDT' };

/** Everything in a header that bears on the records after it. Plain data, so it can be compared. */
export interface RecordFormat {
  version: number;
  /** Of satellites that are written without a letter. */
  defaultSystem: string;
  station: StationHeader;
  /** By system. */
  types: Record<string, string[] | undefined>;
  /** What values are to be divided by, keyed by system and type: `GL1C`, `G*`, `*L1`. */
  scaleFactors: Record<string, number | undefined>;
  /** RINEX 2's factors for L1 and L2, by satellite; 2 means half cycles. */
  wavelengthFactors: Record<SatelliteId, number[] | undefined>;
  /** Of GLONASS satellites. */
  frequencyNumbers: Record<SatelliteId, number | undefined>;
}

/** The header of an observation file, as changed by the header lines that come later in it. */
export class ObservationHeader {
  timeSystem = timeSystemNamed('GPS', 0);
  /** On the file's own time scale; NaN when not stated. */
  statedLastTime: GpsTime = NaN;
  private readonly format: RecordFormat = {
    version: 0,
    defaultSystem: 'G',
    station: {},
    types: {},
    scaleFactors: {},
    wavelengthFactors: {},
    frequencyNumbers: {},
  };
  private typeList?: { types: string[]; statedCount: number; line: number };
  private scaling = { system: ALL, factor: 1 };

  constructor(
    private readonly report: FileReport,
    version: number,
  ) {
    this.format.version = version;
  }

  get version(): number {
    return this.format.version;
  }

  apply({ label, content, clippedTo }: HeaderLine, line: number): void {
    if (clippedTo) this.report.warn('clipped-label', `"${clippedTo}" is read as ${label}.`, line);
    const { station } = this.format;
    switch (label) {
      case 'RINEX VERSION / TYPE':
        return this.readVersion(content, line);
      case 'MARKER NAME':
        station.markerName =
          printable(decodeName(Buffer.from(content, 'latin1'))).trim() || undefined;
        break;
      case 'REC # / TYPE / VERS':
        station.receiverType = printable(content.slice(20, 40)).trim() || undefined;
        station.receiverSerial = serialNumberOf(printable(content.slice(0, 20)));
        break;
      case 'ANT # / TYPE':
        station.antennaType = alignAntennaType(printable(content.slice(20, 44))) || undefined;
        station.antennaSerial = serialNumberOf(printable(content.slice(0, 20)));
        break;
      case 'ANTENNA: ZERODIR AZI':
        return this.readAzimuth(content, line);
      case 'APPROX POSITION XYZ':
        return this.readPosition(content, line);
      case 'ANTENNA: DELTA H/E/N':
        return this.readEccentricity(content, line);
      case '# / TYPES OF OBSERV':
        return this.readTypes(ALL, content, line);
      case 'SYS / # / OBS TYPES':
        return this.readTypes(content.charAt(0).toUpperCase(), content.slice(1), line);
      case 'OBS SCALE FACTOR':
        return this.readScaleFactor(ALL, content, line);
      case 'SYS / SCALE FACTOR':
        return this.readScaleFactor(content.charAt(0).toUpperCase(), content.slice(1), line);
      case 'WAVELENGTH FACT L1/2':
        return this.readWavelengthFactors(content);
      case 'GLONASS SLOT / FRQ #':
        return this.readFrequencyNumbers(content);
      case 'TIME OF FIRST OBS':
        this.timeSystem = statedTimeSystem(content, line) ?? this.timeSystem;
        break;
      case 'TIME OF LAST OBS':
        this.statedLastTime = calendarTime(parseNumbers(content));
        break;
      case 'SYS / PCVS APPLIED':
        return this.notePhaseCentreCorrection(content, line);
      default:
    }
  }

  /** At a new site, what described the old one no longer holds. */
  leaveSite(): void {
    this.format.station.approximatePosition = undefined;
  }

  /** The format of the records that follow `line`. */
  snapshot(line: number): RecordFormat {
    this.closeTypeList();
    if (Object.values(this.format.types).every((types) => !types?.length)) {
      const label = this.version < 3 ? '# / TYPES OF OBSERV' : 'SYS / # / OBS TYPES';
      const reason = `The header has no ${label} line, so the values cannot be told apart. Restore it.`;
      throw new InputError('no-observation-types', reason, { line });
    }
    return structuredClone(this.format);
  }

  private readVersion(content: string, line: number): void {
    // A Hatanaka file states it only here, after the line by which the file was recognised.
    const version = parseNumber(content.slice(0, 9));
    if (version < 3 === this.version < 3) this.format.version = version || this.version;
    const system = content.charAt(40).toUpperCase();
    if (/[REJCSI]/.test(system)) this.format.defaultSystem = system;
    this.timeSystem = timeSystemNamed(DEFAULT_TIME_SYSTEMS[system] ?? 'GPS', line);
  }

  private readPosition(content: string, line: number): void {
    const [x, y, z] = parseNumbers(content);
    const radiusM = Math.hypot(x, y, z);
    const isOnEarth = radiusM > 6.3e6 && radiusM < 6.4e6;
    this.format.station.approximatePosition = isOnEarth ? [x, y, z] : undefined;
    if (isOnEarth) return;
    const fault = /[1-9]/.test(content) ? 'is not a place on Earth' : 'is zero or blank';
    const message = `APPROX POSITION XYZ ${fault}. The position is found from the code instead.`;
    this.report.warn('no-header-position', message, line);
  }

  private readEccentricity(content: string, line: number): void {
    const values = parseEccentricity(content);
    const [upM, eastM, northM] = values;
    const isReadable = values.length === 3 && !values.some(Number.isNaN);
    this.format.station.eccentricityM = isReadable ? [eastM, northM, upM] : undefined;
    if (isReadable) return;
    const message = `ANTENNA: DELTA H/E/N is unreadable and is ignored. Give antenna_height in the station table.`;
    this.report.leaveOut('unreadable-antenna-height', message, line);
  }

  private readAzimuth(content: string, line: number): void {
    const azimuthDeg = content.trim() === '' ? 0 : parseNumber(content.slice(0, 20));
    const isReadable = Math.abs(azimuthDeg) <= 360;
    this.format.station.antennaAzimuthDeg = (isReadable && azimuthDeg % 360) || undefined;
    if (isReadable) return;
    const message = 'ANTENNA: ZERODIR AZI is unreadable, so the antenna is taken to point north.';
    this.report.warn('unreadable-antenna-azimuth', message, line);
  }

  private readTypes(system: string, content: string, line: number): void {
    const words = content.toUpperCase().match(/\S+/g) ?? [];
    const hasCount = /^\d+$/.test(words[0] ?? '');
    const statedCount = hasCount ? Number(words.shift()) : NaN;
    // Some writers repeat the count on each line of a list.
    const repeatsCount =
      this.typeList?.statedCount === statedCount &&
      this.typeList.types === this.format.types[system] &&
      !this.typeList.types.includes(words[0] ?? '');
    const continues = hasCount ? repeatsCount : system === ALL || system === ' ';
    if (!continues || !this.typeList) {
      this.closeTypeList();
      this.typeList = { types: [], statedCount, line };
      this.format.types[system] = this.typeList.types;
    }
    if (this.typeList.types.push(...words) > MAX_TYPES) {
      const reason = `The header lists more than the limit of ${MAX_TYPES} observation types.`;
      throw new InputError('too-many-types', reason, { line });
    }
  }

  private closeTypeList(): void {
    if (!this.typeList) return;
    const { types, statedCount, line } = this.typeList;
    this.typeList = undefined;
    if (types.length === statedCount) return;
    const message = `The header counts ${statedCount || 'no'} observation types but lists ${types.length}. The list is used.`;
    this.report.warn('wrong-type-count', message, line);
  }

  private readScaleFactor(system: string, content: string, line: number): void {
    const stated = content.slice(0, 6).trim();
    const types: string[] = content.toUpperCase().match(/[A-Z]\w\w?/g) ?? [];
    if (stated) {
      if (!/^10{0,3}$/.test(stated)) {
        const reason = `The scale factor ${quoted(stated)} is none of 1, 10, 100 and 1000. Correct the header.`;
        throw new InputError('bad-scale-factor', reason, { line });
      }
      this.scaling = { system, factor: Number(stated) };
      if (types.length === 0) types.push(ALL);
    }
    for (const type of types) {
      this.format.scaleFactors[this.scaling.system + type] = this.scaling.factor;
    }
  }

  private readWavelengthFactors(content: string): void {
    const factors = [Number(content.slice(0, 6)), Number(content.slice(6, 12))];
    const listed = (content.slice(18).match(/.{6}/g) ?? []).flatMap(
      (field) => parseSatellite(field.slice(3), 'G') ?? [],
    );
    for (const key of listed.length > 0 ? listed : [ALL]) {
      this.format.wavelengthFactors[key] = factors;
    }
  }

  private readFrequencyNumbers(content: string): void {
    for (const [, name, number] of content.matchAll(/(R[ \d]\d) *([+-]?\d+)/gi)) {
      const satellite = parseSatellite(name, 'R');
      if (satellite && isFrequencyNumber(Number(number))) {
        this.format.frequencyNumbers[satellite] = Number(number) || 0;
      }
    }
  }

  private notePhaseCentreCorrection(content: string, line: number): void {
    if (content.slice(1).trim() === '') return;
    const message =
      'The header says that phase centre variations are already applied. ' +
      'A calibration of this antenna would apply them a second time.';
    this.report.warn('phase-centre-applied', message, line);
  }
}

function statedTimeSystem(content: string, line: number): TimeSystem | undefined {
  const name = /[a-z]{3}/i.exec(content)?.[0];
  return name === undefined ? undefined : timeSystemNamed(name, line);
}

/** Three numbers however they are spaced, or else by column, where a blank is zero. */
function parseEccentricity(content: string): number[] {
  const values = parseNumbers(content);
  if (values.length === 3) return values;
  return [0, 14, 28].flatMap((at) => parseNumbers(content.slice(at, at + 14).trim() || '0'));
}

function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}
