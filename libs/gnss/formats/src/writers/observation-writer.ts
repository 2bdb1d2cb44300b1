import {
  type ObservationPiece,
  type Observations,
  type SatelliteId,
  type StationHeader,
  systemOf,
  type Track,
  withFrequencyNumber,
} from '@groundshift/observations';
import { AsciiBuffer } from './ascii-buffer';
import {
  calendarFields,
  headerRecord,
  numberField,
  type Provenance,
  provenanceRecords,
  textField,
} from './header-records';
import {
  OBSERVATION_LAYOUTS,
  type ObservationLayout,
  type RinexVersion,
} from './observation-layout';
import { measurementsOf, SatelliteRecords } from './observation-records';

const CHUNK_BYTES = 1 << 18;
/** Room for the epoch that crosses the end of a chunk. */
const EPOCH_BYTES = 1 << 15;

export interface ObservationWriterOptions extends Provenance {
  /** Default: 3.04. */
  version?: RinexVersion;
  /** For the optional INTERVAL record. */
  intervalS?: number;
}

/** `hasTurned` keeps the line of the antenna's azimuth, so that a return to north is written too. */
function stationRecords(header: StationHeader, hasTurned: boolean): string[] {
  const { receiverSerial = '', antennaSerial = '', antennaAzimuthDeg = 0 } = header;
  const { markerName = '', receiverType = '', antennaType = '' } = header;
  const [eastM, northM, upM] = header.eccentricityM ?? [0, 0, 0];
  const metres = (values: readonly number[]): string =>
    values.map((value) => numberField(value, 14, 4)).join('');
  return [
    headerRecord(markerName, 'MARKER NAME'),
    headerRecord(
      textField(receiverSerial, 20) + textField(receiverType, 20),
      'REC # / TYPE / VERS',
    ),
    headerRecord(textField(antennaSerial, 20) + textField(antennaType, 20), 'ANT # / TYPE'),
    headerRecord(metres(header.approximatePosition ?? [0, 0, 0]), 'APPROX POSITION XYZ'),
    headerRecord(metres([upM, eastM, northM]), 'ANTENNA: DELTA H/E/N'),
    ...(hasTurned ? [headerRecord(metres([antennaAzimuthDeg]), 'ANTENNA: ZERODIR AZI')] : []),
  ];
}

/**
 * Writes one RINEX observation file from pieces in time order, holding only the piece at hand. A change
 * of header, or a type that was not declared, becomes an event record. Some programs ignore those, so
 * pass every piece to `declare` first where the input can be read twice.
 */
export class RinexObservationWriter {
  private readonly version: RinexVersion;
  private readonly layout: ObservationLayout;
  private readonly typeLists = new Map<string, string[]>();
  private readonly systems = new Set<string>();
  private readonly frequencyNumbers = new Map<SatelliteId, number>();
  private readonly folds = new Map<string, number>();
  private hasTurned = false;
  private written?: { station: string[]; types: string[] };

  constructor(private readonly options: ObservationWriterOptions = {}) {
    this.version = options.version ?? '3.04';
    this.layout = OBSERVATION_LAYOUTS[this.version];
  }

  /** Adds the types that these observations use to the header. */
  declare({ tracks }: Observations): void {
    for (const track of tracks) {
      const { satellite, frequencyNumber } = track;
      if (frequencyNumber !== undefined) this.frequencyNumbers.set(satellite, frequencyNumber);
      for (const [measurement] of measurementsOf(track)) {
        const list = this.layout.listOf(track.satellite);
        const types = this.typeLists.get(list) ?? [];
        const type = this.layout.typeOf(measurement, track);
        if (!types.includes(type)) this.typeLists.set(list, [...types, type]);
        this.systems.add(systemOf(track.satellite));
      }
    }
  }

  /** The file's next bytes, in chunks that the caller may keep. A piece with no epochs gives none. */
  *write({ header, observations }: ObservationPiece): Generator<Uint8Array> {
    const { origin, epochS } = observations;
    if (epochS.length === 0) return;
    this.declare(observations);
    const buffer = new AsciiBuffer(CHUNK_BYTES + EPOCH_BYTES);
    buffer.text(this.headerOrChanges(header, observations).join(''));
    const satellites = this.satelliteRecords(
      observations.tracks.map((track) => this.inTrueCycles(track)),
    );
    for (let epoch = 0; epoch < epochS.length; epoch++) {
      const seen = satellites.filter((records) => records.isSeenAt(epoch));
      const ids = seen.map(({ satellite }) => satellite);
      buffer.text(this.layout.epochRecord(calendarFields(origin, epochS[epoch]), ids));
      for (const records of seen) records.write(epoch, buffer);
      if (buffer.length >= CHUNK_BYTES) yield buffer.take();
    }
    if (buffer.length > 0) yield buffer.take();
  }

  /** A GLONASS phase whose frequency no piece has told has no value in cycles, and is left blank. */
  private inTrueCycles(track: Track): Track {
    if (systemOf(track.satellite) !== 'R') return track;
    const number = this.frequencyNumbers.get(track.satellite);
    return withFrequencyNumber(track, number ?? NaN);
  }

  private satelliteRecords(tracks: Track[]): SatelliteRecords[] {
    const bySatellite = new Map<SatelliteId, Track[]>();
    for (const track of tracks.filter((track) => measurementsOf(track).length > 0)) {
      bySatellite.set(track.satellite, [...(bySatellite.get(track.satellite) ?? []), track]);
    }
    return [...bySatellite].map(([satellite, own]) => {
      const types = this.typeLists.get(this.layout.listOf(satellite)) ?? [];
      return new SatelliteRecords(satellite, own, types, this.layout, this.folds);
    });
  }

  private headerOrChanges(header: StationHeader, observations: Observations): string[] {
    const before = this.written;
    this.hasTurned ||= header.antennaAzimuthDeg !== undefined;
    const station = stationRecords(header, this.hasTurned);
    const types = this.layout.typeRecords(this.typeLists);
    this.written = { station, types };
    if (!before) return this.fileHeader([...station, ...types], observations);
    const changes = [
      ...station.filter((record) => !before.station.includes(record)),
      ...(types.join('') === before.types.join('') ? [] : types),
    ];
    return changes.length === 0 ? [] : [this.layout.eventRecord(changes.length), ...changes];
  }

  private fileHeader(description: string[], { origin, epochS }: Observations): string[] {
    const { intervalS } = this.options;
    const systems = [...this.systems];
    const kind = textField('OBSERVATION DATA', 20) + (systems.length === 1 ? systems[0] : 'M');
    const { parts, second } = calendarFields(origin, epochS[0]);
    const first = parts.map((part) => numberField(part, 6)).join('') + numberField(second, 13, 7);
    return [
      headerRecord(textField(this.version.padStart(9), 20) + kind, 'RINEX VERSION / TYPE'),
      ...provenanceRecords(this.options, origin + epochS[0]),
      headerRecord('', 'OBSERVER / AGENCY'),
      ...description,
      ...this.layout.signalRecords(systems, this.frequencyNumbers),
      ...(intervalS === undefined ? [] : [headerRecord(numberField(intervalS, 10, 3), 'INTERVAL')]),
      headerRecord(`${first}     GPS`, 'TIME OF FIRST OBS'),
      headerRecord('', 'END OF HEADER'),
    ];
  }
}
