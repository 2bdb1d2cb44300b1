/** What a named product of a public archive stands for. */
export interface OrbitPreset {
  url: string;
  every_hours?: 6;
  login_hosts?: string[];
}

// The long names hold from GPS week 2238, which began on 27 November 2022.
const BROADCAST = 'BRDC00IGS_R_{yyyy}{ddd}0000_01D_MN.rnx.gz';
const ULTRA_RAPID = '{wwww}/IGS0OPSULT_{yyyy}{ddd}{hh}00_02D_15M_ORB.SP3.gz';
const RAPID = '{wwww}/IGS0OPSRAP_{yyyy}{ddd}0000_01D_15M_ORB.SP3.gz';
const FINAL = '{wwww}/IGS0OPSFIN_{yyyy}{ddd}0000_01D_15M_ORB.SP3.gz';

const BKG = 'https://igs.bkg.bund.de/root_ftp/IGS';
const CDDIS = 'https://cddis.nasa.gov/archive/gnss';
const EARTHDATA = { login_hosts: ['urs.earthdata.nasa.gov'] };

const PRESETS = {
  // BKG makes this one from streams, so that it also has the present day.
  'bkg-broadcast': { url: `${BKG}/BRDC/{yyyy}/{ddd}/BRDC00WRD_S_{yyyy}{ddd}0000_01D_MN.rnx.gz` },
  'bkg-ultra-rapid': { url: `${BKG}/products/${ULTRA_RAPID}`, every_hours: 6 },
  'bkg-rapid': { url: `${BKG}/products/${RAPID}` },
  'bkg-final': { url: `${BKG}/products/${FINAL}` },
  'cddis-broadcast': { url: `${CDDIS}/data/daily/{yyyy}/brdc/${BROADCAST}`, ...EARTHDATA },
  'cddis-ultra-rapid': { url: `${CDDIS}/products/${ULTRA_RAPID}`, every_hours: 6, ...EARTHDATA },
  'cddis-rapid': { url: `${CDDIS}/products/${RAPID}`, ...EARTHDATA },
  'cddis-final': { url: `${CDDIS}/products/${FINAL}`, ...EARTHDATA },
  'igs-antex': { url: 'https://files.igs.org/pub/station/general/igs20.atx' },
} satisfies Record<string, OrbitPreset>;

export type OrbitPresetName = keyof typeof PRESETS;
export const ORBIT_PRESETS: Record<OrbitPresetName, OrbitPreset> = PRESETS;
export const ORBIT_PRESET_NAMES = Object.keys(PRESETS) as OrbitPresetName[];
