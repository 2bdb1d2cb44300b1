import { type Command, InvalidArgumentError, Option } from 'commander';
import { isSolvedSystem, type SolvedSystem, SOLVED_SYSTEMS } from '@groundshift/observations';
import { hoursOf, SESSION_LENGTHS, type SolverSettings } from '@groundshift/solutions';

/** Above this, too few satellites are left for any solution. */
const HIGHEST_MASK_DEG = 60;

export interface SolverOptions extends Partial<Omit<SolverSettings, 'elevationMaskDeg'>> {
  /** Hours. */
  session?: number;
  elevationMask?: number;
}

/** Station ids between commas, each once. */
export function parseIds(text: string): string[] {
  const ids = text.split(',').map((id) => id.trim());
  if (ids.includes('')) throw new InvalidArgumentError('Write station ids with commas between.');
  if (new Set(ids.map((id) => id.toUpperCase())).size < ids.length) {
    throw new InvalidArgumentError('It names a station twice.');
  }
  return ids;
}

function parseSession(text: string): number {
  const length = SESSION_LENGTHS.find((known) => known === text.toLowerCase());
  if (length) return hoursOf(length);
  throw new InvalidArgumentError(`Choose among ${SESSION_LENGTHS.join(', ')}.`);
}

function parseSystems(text: string): SolvedSystem[] {
  const letters = [...text.toUpperCase().replace(/[\s,]/g, '')];
  if (letters.length > 0 && letters.every(isSolvedSystem)) {
    return SOLVED_SYSTEMS.filter((system) => letters.includes(system));
  }
  throw new InvalidArgumentError(
    'Choose among G (GPS), E (Galileo), C (BeiDou), J (QZSS) and R (GLONASS).',
  );
}

function parseMask(text: string): number {
  if (/^\d+(\.\d+)?$/.test(text) && Number(text) <= HIGHEST_MASK_DEG) return Number(text);
  throw new InvalidArgumentError(`Give degrees from 0 to ${HIGHEST_MASK_DEG}.`);
}

/** The options that decide a monitor's weights. */
export function withWeightOptions(command: Command): Command {
  return command
    .option(
      '--references <A,B,C>',
      'use only these, master first (default: chosen for each monitor)',
      parseIds,
    )
    .addOption(
      new Option(
        '--interpolation <FORM>',
        'from all references (default), or the best three',
      ).choices(['all', 'three']),
    );
}

export function withSolverOptions(command: Command): Command {
  return withWeightOptions(command)
    .option(
      '--session <LENGTH>',
      `one of ${SESSION_LENGTHS.join(', ')} (default: 24h)`,
      parseSession,
    )
    .option(
      '--systems <G,E,C,J,R>',
      'the satellite systems to use (default: all but R, GLONASS)',
      parseSystems,
    )
    .option('--elevation-mask <DEGREES>', 'leave out lower satellites (default: 15)', parseMask)
    .addOption(
      new Option(
        '--monitor-troposphere <HOW>',
        "a monitor's zenith delay (default: auto, by height difference)",
      ).choices(['auto', 'model', 'estimate']),
    );
}

/** Only what was given, so that a stored network keeps the rest. */
export function settingsFrom(options: SolverOptions): Partial<SolverSettings> {
  const { systems, references, elevationMask, interpolation, monitorTroposphere } = options;
  const settings = { systems, elevationMaskDeg: elevationMask, interpolation, monitorTroposphere };
  return references ? { ...settings, references } : settings;
}
