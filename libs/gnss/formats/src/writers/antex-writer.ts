import type { AntennaCalibration, FrequencyCalibration } from '@groundshift/antennas';
import { headerRecord, numberField, textField } from './header-records';

const millimetres = (valuesM: number[], width: number): string =>
  valuesM.map((valueM) => numberField(1000 * valueM, width, 2)).join('');

function azimuthStepDeg({ azimuthVariationM }: FrequencyCalibration): number {
  return azimuthVariationM ? 360 / (azimuthVariationM.length - 1) : 0;
}

function frequencyRecords(calibration: FrequencyCalibration): string[] {
  const { frequency, offsetM, variationM, azimuthVariationM = [] } = calibration;
  const [eastM, northM, upM] = offsetM;
  return [
    headerRecord(`   ${frequency}`, 'START OF FREQUENCY'),
    headerRecord(millimetres([northM, eastM, upM], 10), 'NORTH / EAST / UP'),
    `   NOAZI${millimetres(variationM, 8)}\n`,
    ...azimuthVariationM.map(
      (rowM, row) =>
        `${numberField(row * azimuthStepDeg(calibration), 8, 1)}${millimetres(rowM, 8)}\n`,
    ),
    headerRecord(`   ${frequency}`, 'END OF FREQUENCY'),
  ];
}

function antennaRecords(calibration: AntennaCalibration): string[] {
  const { type, serialNumber = '', firstZenithDeg, zenithStepDeg, frequencies } = calibration;
  const lastZenithDeg = firstZenithDeg + zenithStepDeg * (frequencies[0].variationM.length - 1);
  const degrees = (...values: number[]): string =>
    `  ${values.map((value) => numberField(value, 6, 1)).join('')}`;
  return [
    headerRecord('', 'START OF ANTENNA'),
    headerRecord(textField(type, 20) + serialNumber, 'TYPE / SERIAL NO'),
    headerRecord(textField('', 40) + numberField(0, 6), 'METH / BY / # / DATE'),
    headerRecord(degrees(azimuthStepDeg(frequencies[0])), 'DAZI'),
    headerRecord(degrees(firstZenithDeg, lastZenithDeg, zenithStepDeg), 'ZEN1 / ZEN2 / DZEN'),
    headerRecord(numberField(frequencies.length, 6), '# OF FREQUENCIES'),
    ...frequencies.flatMap(frequencyRecords),
    headerRecord('', 'END OF ANTENNA'),
  ];
}

/** An ANTEX 1.4 file of absolute receiver calibrations. */
export function writeAntex(calibrations: AntennaCalibration[], comments: string[] = []): string {
  return [
    headerRecord('     1.4            M', 'ANTEX VERSION / SYST'),
    headerRecord('A', 'PCV TYPE / REFANT'),
    ...comments.map((comment) => headerRecord(comment, 'COMMENT')),
    headerRecord('', 'END OF HEADER'),
    ...calibrations.flatMap(antennaRecords),
  ].join('');
}
